/**
 * The minimal models of a theory as one decision diagram. The clauses are joined bucket by bucket, and each atom that
 * varies is quantified away as soon as its bucket is whole, the one with the fewest neighbours first.
 *
 * A fixed atom takes two minimised levels, for itself and its negation (de Kleer and Konolige, 1989). So every set has
 * one level for each fixed atom, and sets are in the same order of size as without them.
 */

import type { Cnf } from "../../sat/cnf.js";
import type { Literal } from "../../sat/solver.js";
import { addTo, ascending, range } from "../../support/collections.js";
import type { Watch } from "../../support/watch.js";
import type { Circumscription } from "../theory.js";
import { ALL, Diagrams, NONE, type Node, TooLarge } from "./store.js";

/** The operations recurse through the levels. */
const MOST_VARIABLES = 1500;
/** An operation cannot be paused. */
const MOST_STEPS_AT_ONCE = 2_000_000;
const MOST_STEPS = 8_000_000;

export interface Compiled {
  readonly diagrams: Diagrams;
  readonly minimal: Node;
  /** The literal that each level stands for. */
  readonly literals: readonly Literal[];
  /** The levels that were quantified away, the last one first, each with the two functions that its bucket came to. */
  readonly varying: readonly { readonly level: number; readonly rest: Node; readonly last: Node }[];
}

/** Depth first from the last clause, where an encoding usually has its root. So what interacts lies close. */
function variablesInOrder(cnf: Cnf): number[] {
  const clausesOf = new Map<number, Literal[][]>();
  const clauses = [...cnf].reverse();
  for (const clause of clauses) for (const literal of clause) addTo(clausesOf, Math.abs(literal), clause);
  const order = new Set<number>();
  const visit = (variable: number): void => {
    if (order.has(variable)) return;
    order.add(variable);
    const neighbours = new Set(clausesOf.get(variable)?.flatMap((clause) => clause.map(Math.abs)));
    for (const other of [...neighbours].sort(ascending)) if (other < variable) visit(other);
  };
  for (let variable = cnf.variables; variable > 0; variable--) visit(variable);
  return [...order];
}

interface Factor {
  readonly node: Node;
  readonly levels: ReadonlySet<number>;
}

/** `levels` are signed from 1, as literals are. */
function factorOf(diagrams: Diagrams, levels: readonly number[]): Factor {
  let node = NONE;
  for (const signed of [...new Set(levels)].sort((a, b) => Math.abs(b) - Math.abs(a))) {
    if (levels.includes(-signed)) return { node: ALL, levels: new Set() };
    node = signed > 0 ? diagrams.choice(signed, node, ALL) : diagrams.choice(-signed, ALL, node);
  }
  return { node, levels: new Set(levels.map(Math.abs)) };
}

async function compileWithin(theory: Circumscription, watch: Watch): Promise<Compiled> {
  const diagrams = new Diagrams();
  let left = MOST_STEPS;
  const step = async (operation: () => Node): Promise<Node> => {
    if (watch.due) await watch.pause();
    const allowed = Math.min(left, MOST_STEPS_AT_ONCE);
    diagrams.steps = allowed;
    const node = operation();
    left -= allowed - diagrams.steps;
    return node;
  };
  const joined = async (factors: readonly Factor[]): Promise<Node> => {
    let all = ALL;
    for (const { node } of factors.toSorted((a, b) => diagrams.level(b.node) - diagrams.level(a.node)))
      all = await step(() => diagrams.and(all, node));
    return all;
  };

  const isFixed = new Set(theory.fixed);
  const literals = [0, ...variablesInOrder(theory.cnf).flatMap((atom) => (isFixed.has(atom) ? [atom, -atom] : atom))];
  const levelOf = new Map(literals.map((literal, level) => [literal, level]));
  const signed = (literal: Literal): number => Math.sign(literal) * (levelOf.get(Math.abs(literal)) as number);
  const mirrors = theory.fixed.map(signed).flatMap((level) => [
    [level, level + 1],
    [-level, -level - 1],
  ]);
  const factors = new Set<Factor>();
  const buckets = literals.map(() => new Set<Factor>());
  const widths = new Int32Array(literals.length);
  const add = (factor: Factor): void => {
    factors.add(factor);
    for (const level of factor.levels) buckets[level].add(factor);
  };
  const levelsAround = (level: number): Set<number> => new Set([...buckets[level]].flatMap((own) => [...own.levels]));
  for (const clause of [...[...theory.cnf].map((own) => own.map(signed)), ...mirrors]) add(factorOf(diagrams, clause));

  const isKept = new Set([0, ...theory.minimized, ...theory.fixed]);
  const open = new Set(range(0, literals.length).filter((level) => !isKept.has(Math.abs(literals[level]))));
  for (const level of open) widths[level] = levelsAround(level).size;
  const varying: Compiled["varying"][number][] = [];
  while (open.size > 0) {
    const level = [...open].reduce((best, other) => (widths[other] <= widths[best] ? other : best));
    const [bucket, levels] = [[...buckets[level]], levelsAround(level)];
    for (const factor of bucket) {
      factors.delete(factor);
      for (const own of factor.levels) buckets[own].delete(factor);
    }
    const [rest, last] = [await joined(bucket.slice(0, -1)), bucket.at(-1)?.node ?? ALL];
    varying.unshift({ level, rest, last });
    open.delete(level);
    levels.delete(level);
    add({ node: await step(() => diagrams.someValue(level, rest, last)), levels });
    for (const other of levels) if (open.has(other)) widths[other] = levelsAround(other).size;
  }
  const models = await joined([...factors]);
  return { diagrams, minimal: await step(() => diagrams.minimal(models)), literals, varying };
}

/** Nothing if the diagrams grow too large. */
export async function compile(theory: Circumscription, watch: Watch): Promise<Compiled | undefined> {
  if (theory.cnf.variables + theory.fixed.length > MOST_VARIABLES) return undefined;
  try {
    return await compileWithin(theory, watch);
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

/**
 * Minimal correction subsets, smallest first, as the models of a circumscription (Alviano, 2017): each soft clause
 * gets an atom that excuses it, and those atoms are minimised.
 *
 * With several observations (Ignatiev et al., 2019) a set must correct the formula under each of them. An
 * observation gets its own copy of the formula only once it has refuted a candidate.
 *
 * A formula of few atoms is also searched by branching, in turns with the solver. Whichever is ahead gets most of the time.
 */

import { Cnf, solverFor } from "../sat/cnf.js";
import { type Context, type Literal, negated, type Solver } from "../sat/solver.js";
import { inTurns, type Turn } from "../sat/turns.js";
import { ascending } from "../support/collections.js";
import { SetTrie } from "../support/set-trie.js";
import { CoreGuided } from "./core-guided.js";
import { Falsifier } from "./falsifying.js";

export interface SoftFormula {
  readonly cnf: Cnf;
  /** The indices of the clauses that may be dropped. */
  readonly soft: readonly number[];
  readonly observations: readonly (readonly Literal[])[];
}

const MOST_ATOMS_TO_BRANCH_ON = 300;
/** The solver's effort before branching joins in. Small formulas are done by then. */
const HEAD_START = 30_000;
/** Steps of branching for each unit of that effort, while branching is behind, level and ahead. */
const SHARES = [2, 200, 20_000];

export function relaxed({ cnf, soft }: SoftFormula): { cnf: Cnf; excuses: number[] } {
  const result = new Cnf(cnf.variables);
  const excuses = new Map(soft.map((index) => [index, result.newVariable()]));
  for (let index = 0; index < cnf.size; index++) {
    const excuse = excuses.get(index);
    result.add(excuse ? [...cnf.clause(index), excuse] : cnf.clause(index));
  }
  return { cnf: result, excuses: [...excuses.values()] };
}

/** Adds the formula under one observation, with new atoms for all but the excuses. */
function addCopy(solver: Solver, cnf: Cnf, atoms: number, observation: readonly Literal[]): void {
  const fresh = Array.from({ length: atoms }, () => solver.newVariable());
  const rename = (literal: Literal): Literal =>
    Math.abs(literal) > atoms ? literal : Math.sign(literal) * fresh[Math.abs(literal) - 1];
  for (const literal of observation) solver.add([rename(literal)]);
  for (const clause of cnf) solver.add(clause.map(rename));
}

async function* byCores(formula: SoftFormula, context: Context, maxSize?: number): AsyncGenerator<number[]> {
  const { cnf, excuses } = relaxed(formula);
  const [first = [], ...unchecked] = formula.observations;
  using solver = await solverFor(cnf, context, "listing");
  using checker = unchecked.length > 0 ? await solverFor(cnf, context, "listing") : undefined;
  for (const literal of first) solver.add([literal]);
  const refute = async (excused: readonly number[]): Promise<readonly Literal[] | undefined> => {
    const dropped = new Set(excused);
    const kept = unchecked.length > 0 ? excuses.map((excuse) => (dropped.has(excuse) ? excuse : -excuse)) : [];
    for (const [i, observation] of unchecked.entries()) {
      if (!(await checker?.solve([...kept, ...observation]))) return unchecked.splice(i, 1)[0];
    }
    return undefined;
  };
  const search = new CoreGuided(solver, excuses, { gather: true });
  while (await search.next(maxSize)) {
    const excused = search.trueLiterals();
    const refuting = await refute(excused);
    if (refuting) addCopy(solver, cnf, formula.cnf.variables, refuting);
    else {
      yield excused.map((excuse) => formula.soft[excuse - excuses[0]]).sort(ascending);
      solver.add(negated(excused));
    }
  }
}

function byBranching({ cnf, soft, observations }: SoftFormula, maxSize: number): Generator<Turn<number[]>> {
  const whole = cnf.copy();
  for (const literal of observations[0] ?? []) whole.add([literal]);
  const isSoft = new Uint8Array(whole.size);
  for (const index of soft) isSoft[index] = 1;
  return new Falsifier(whole, isSoft).sets(maxSize);
}

/** Each set as indices of clauses, in order. */
export async function* correctionSubsets(
  formula: SoftFormula,
  context: Context,
  maxSize = Infinity,
): AsyncGenerator<number[]> {
  if (formula.cnf.variables > MOST_ATOMS_TO_BRANCH_ON || formula.observations.length > 1)
    return yield* byCores(formula, context, maxSize);
  // Each method gives all of a size before the next, so together they do too.
  const [given, branching] = [new SetTrie(), byBranching(formula, maxSize)];
  let [credit, lead, effort] = [0, 0, -HEAD_START];
  function* ifNew(set: number[]): Generator<number[]> {
    if (given.hasSubsetOf(set)) return;
    given.add(set);
    yield set;
  }
  for await (const turn of inTurns(context, (own) => byCores(formula, own, maxSize))) {
    if (turn.found) lead--;
    if (turn.found) yield* ifNew(turn.found);
    effort += turn.effort;
    if (effort > 0) credit += turn.effort * SHARES[Math.sign(lead) + 1];
    while (credit > 0) {
      if (context.watch.due) await context.watch.pause();
      const { done, value } = branching.next();
      if (done) return;
      credit -= value.effort;
      if (value.found) lead++;
      if (value.found) yield* ifNew(value.found);
    }
  }
}

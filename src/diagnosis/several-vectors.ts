/** The smallest diagnoses of several vectors, or of one with unknown inputs, by the solver. */

import { ascending } from "../support/collections.js";
import type { Factor, FlatGroup, Group } from "./answer/group.js";
import { anyOf, singleton, tidied } from "./answer/group.js";
import type { Knowledge } from "./answer/knowledge.js";
import type { PartialList } from "./answer/partial-list.js";
import { Expansion } from "./by-simulation/expansion.js";
import { remainingBySize } from "./by-solver/minimal.js";
import { factorGates } from "./by-solver/products.js";
import { Proposer } from "./by-solver/proposer.js";
import type { Goal } from "./question/goal.js";
import { independentParts } from "./question/parts.js";
import type { Problem } from "./question/problem.js";

/** Up to this size, the sets of roots are few enough to list without looking for independent parts. */
const MOST_LISTED_SIZE = 4;
/** Nodes times vectors, up to which a part is encoded whole. */
const MOST_ENCODED = 100_000;

/** Lists the smallest sets of roots, from the one that `roots` has just found, and expands each by simulation. */
async function listRoots(
  problem: Problem,
  roots: Proposer,
  first: number[],
  onFound: (found: number[], groups: FlatGroup[]) => Promise<void>,
): Promise<FlatGroup[]> {
  const expansion = new Expansion(problem);
  const all: FlatGroup[] = [];
  for (let found: number[] | undefined = first; found; found = await roots.any()) {
    const groups = await expansion.groups(found);
    for (const group of groups) all.push(group);
    await onFound(found, groups);
    roots.block(singleton(found));
  }
  return tidied(all);
}

/** The roots that occur in some smallest diagnosis. */
async function involvedRoots(
  roots: Proposer,
  first: number[],
  onFound: (found: number[]) => Promise<void>,
): Promise<number[]> {
  const involved = new Set<number>();
  for (let found: number[] | undefined = first; found; ) {
    await onFound(found);
    for (const root of found) involved.add(root);
    const others = roots.atomsOf([...roots.atoms.keys()].filter((root) => !involved.has(root)));
    found = others.length > 0 ? await roots.any(others) : undefined;
  }
  return [...involved].sort(ascending);
}

/** Solves the independent parts one by one, or gives nothing if one of them is too large for every method. */
async function byParts(
  problem: Problem,
  roots: Proposer,
  first: number[],
  partial: PartialList,
): Promise<Group | undefined> {
  const involved = await involvedRoots(roots, first, (found) => partial.add(found, 0, () => [singleton(found)]));
  const factors: Factor[] = [];
  for (const part of independentParts(problem, involved)) {
    const own = first.filter((root) => part.suspect[root]);
    const others = first.filter((root) => !part.suspect[root]);
    const small = part.nodes.length * part.evidence.count <= MOST_ENCODED;
    if (Expansion.isPossible(part, own.length) && (own.length <= MOST_LISTED_SIZE || !small)) {
      using partRoots = await Proposer.create(part, part.cones.roots);
      const found = (await partRoots.proveSmallest()) as number[];
      factors.push(...anyOf(await listRoots(part, partRoots, found, async () => {})));
    } else if (small) {
      const group = await factorGates(part, (sets, effort) => {
        const gates = [...others, ...sets.map((set) => set[set.length - 1])].sort(ascending);
        return partial.add(gates, effort, () => [singleton(gates)]);
      });
      factors.push(...group);
    } else return undefined;
  }
  return factors;
}

export async function smallestForSeveralVectors(
  problem: Problem,
  goal: Goal,
  known: Knowledge,
  partial: PartialList,
): Promise<Group[] | AsyncIterable<Group>> {
  const { evidence } = problem;
  using roots = await Proposer.create(problem, problem.cones.roots);
  const first = await roots.proveSmallest(goal, known);
  if (!first) return [];
  if (first.length === 0) return [[]];

  if (evidence.closed && first.length <= MOST_LISTED_SIZE) {
    const before = roots.solver.effort;
    return await listRoots(problem, roots, first, (found, groups) =>
      partial.add(found, roots.solver.effort - before, () => groups),
    );
  }
  const product = await byParts(problem, roots, first, partial);
  return product ? [product] : remainingBySize(problem, [], first.length);
}

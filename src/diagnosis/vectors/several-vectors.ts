/** The smallest diagnoses of several vectors, or of one with unknown inputs: by a tree if they are small, else by SAT. */

import { ascending } from "../../support/collections.js";
import { anyOf, type Factor, type FlatGroup, type Group, singleton, tidied } from "../answer/group.js";
import type { PartialList } from "../answer/partial-list.js";
import { remainingBySize } from "../by-solver/minimal.js";
import { Proposer } from "../by-solver/proposer.js";
import { netsOf } from "../question/problem.js";
import { deepen } from "./by-simulation/deepening.js";
import { Expansion } from "./by-simulation/expansion.js";
import { independentParts } from "./parts.js";
import type { VectorProblem } from "./problem.js";
import { factorGates } from "./products.js";
import { type Answer, boundsOf, type Search } from "./search.js";
import { STEPS_PER_EFFORT } from "./upper-bound.js";

/** Up to this size, the sets of roots are few enough to list without looking for independent parts. */
const MOST_LISTED_SIZE = 4;
/** Nodes times vectors, up to which a part is encoded whole. */
const MOST_ENCODED = 100_000;

/** The tree's steps for each node of the circuit, before it asks for an upper bound and in all. Two gates it always settles. */
const TREE_STEPS = { alone: 30, most: 500 };
const FIRST_SEARCH_STEPS = 60;

/** Gives nothing if the solver is likely to be faster. */
export async function severalVectorsByTree(search: Search): Promise<Group[] | undefined> {
  const { problem, goal, known, partial, upper } = search;
  const { nodes, cones } = problem;
  const expansion = new Expansion(problem);
  const tree = deepen(problem, cones.roots, goal.maxSize, known);
  const listed = new Map<string, FlatGroup[]>();
  const keep = async (roots: number[]): Promise<void> => {
    const groups = listed.get(roots.join()) ?? (await expansion.groups(roots));
    listed.set(roots.join(), groups);
    partial.add(roots, () => groups);
  };
  try {
    for (let spent = 0; ; ) {
      const { done, value: turn } = await tree.next();
      if (done) return turn ? tidied([...listed.values()].flat()) : undefined;
      spent += turn.steps;
      if (turn.found) await keep(turn.found);
      const size = known.size ?? known.lowerBound;
      if (size > MOST_LISTED_SIZE) return undefined;
      if (spent < TREE_STEPS.alone * nodes.length) continue;
      if (!upper.found && known.size === null) await upper.work(FIRST_SEARCH_STEPS * nodes.length);
      if (upper.found?.length === size) {
        known.size = size;
        await keep(upper.found);
      }
      await partial.spend(turn.steps / STEPS_PER_EFFORT);
      const isFar = known.size === null && upper.found && Math.min(upper.size, goal.maxSize) > MOST_LISTED_SIZE;
      if (size > 2 && (isFar || spent > TREE_STEPS.most * nodes.length)) return undefined;
    }
  } finally {
    await tree.return(false);
  }
}

/** Lists the smallest sets of roots, from the one that `roots` has just found, and expands each by simulation. */
async function listRoots(
  problem: VectorProblem,
  roots: Proposer,
  first: number[],
  partial?: PartialList,
): Promise<FlatGroup[]> {
  const expansion = new Expansion(problem);
  const all: FlatGroup[] = [];
  for await (const found of roots.allAsSmall(first)) {
    const groups = await expansion.groups(found);
    for (const group of groups) all.push(group);
    partial?.add(found, () => groups);
  }
  return tidied(all);
}

/** Solves the independent parts one by one, or gives nothing if one of them is too large for every method. */
async function byParts(
  problem: VectorProblem,
  roots: Proposer,
  first: number[],
  keep: (gates: readonly number[]) => void,
): Promise<Group | undefined> {
  const involved = new Set(await roots.involved(first, keep));
  const suspects = problem.suspect.map((mark, net) => (mark && involved.has(problem.cones.rootOf[net]) ? 1 : 0));
  const factors: Factor[] = [];
  for (const part of independentParts(problem, suspects)) {
    const own = first.filter((root) => netsOf(part, [root]).some((net) => part.suspect[net]));
    const others = first.filter((root) => !own.includes(root));
    const small = part.nodes.length * part.packed.count <= MOST_ENCODED;
    if (Expansion.isPossible(part, own.length) && (own.length <= MOST_LISTED_SIZE || !small)) {
      using partRoots = await Proposer.create(part, part.cones.roots);
      const found = (await partRoots.proveSmallest()) as number[];
      factors.push(...anyOf(await listRoots(part, partRoots, found)));
    } else if (small) {
      const group = await factorGates(part, (sets) =>
        keep([...others, ...sets.map((set) => set[set.length - 1])].sort(ascending)),
      );
      factors.push(...group);
    } else return undefined;
  }
  return factors;
}

export async function smallestForSeveralVectors(search: Search): Promise<Answer> {
  const { problem, partial, upper } = search;
  using roots = await Proposer.create(problem, problem.cones.roots);
  const first = await roots.proveSmallest(boundsOf(search));
  if (!first) return [];
  if (first.length === 0) return [[]];
  if (problem.isPlain && first.length <= MOST_LISTED_SIZE) return await listRoots(problem, roots, first, partial);
  const keep = (gates: readonly number[]): void => partial.add(gates, () => [singleton(gates)]);
  for (const gates of [first, ...(upper.size === first.length ? upper.variants : [])]) keep(gates);
  const product = await byParts(problem, roots, first, keep);
  return product ? [product] : remainingBySize(problem, [], first.length);
}

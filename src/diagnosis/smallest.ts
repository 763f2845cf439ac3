/**
 * Every smallest diagnosis, with the exact count.
 *
 * A smallest diagnosis has at most one gate in a cone, so the size is found among the roots alone. What follows
 * depends on what simulation can do with the vectors; docs/algorithms.md has the whole picture.
 */
import { ascending } from "../support/collections.js";
import { Stopped } from "../support/watch.js";
import { Candidates } from "./candidates.js";
import { Expansion } from "./expansion.js";
import { factorGates } from "./factored.js";
import { FewFaults } from "./few-faults.js";
import { Enough, Findings } from "./findings.js";
import type { Goal, Knowledge } from "./goal.js";
import {
  anyOf,
  type Factor,
  type FlatGroup,
  type Group,
  merged,
  singleton,
  totalCount,
  withSharedSetsOnce,
} from "./group.js";
import { remainingBySize } from "./minimal.js";
import { smallestForOneVector } from "./one-vector.js";
import { independentParts, type Problem } from "./problem.js";

/** Up to this size, the sets of roots are few enough to list without looking for independent parts. */
const MOST_LISTED_SIZE = 4;
/** Nodes times vectors, up to which a part is encoded whole. */
const MOST_ENCODED = 100_000;
/** Merging is for the reader's sake, and nobody reads more groups than this. */
const MOST_MERGED = 5000;

const tidied = (groups: FlatGroup[]): FlatGroup[] =>
  groups.length <= MOST_MERGED || groups[0].length === 1 ? merged(groups) : groups;

/** Lists the smallest sets of roots, from the one that `roots` has just found, and expands each by simulation. */
async function listRoots(
  problem: Problem,
  roots: Candidates,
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
  roots: Candidates,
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
  roots: Candidates,
  first: number[],
  findings: Findings,
): Promise<Group | undefined> {
  const involved = await involvedRoots(roots, first, (found) => findings.add(found, 0, () => [singleton(found)]));
  const factors: Factor[] = [];
  for (const part of independentParts(problem, involved)) {
    const own = first.filter((root) => part.suspect[root]);
    const others = first.filter((root) => !part.suspect[root]);
    const small = part.nodes.length * part.evidence.count <= MOST_ENCODED;
    if (Expansion.isPossible(part, own.length) && (own.length <= MOST_LISTED_SIZE || !small)) {
      using partRoots = await Candidates.create(part, part.cones.roots);
      const found = (await partRoots.proveSmallest()) as number[];

      factors.push(...anyOf(await listRoots(part, partRoots, found, async () => {})));
    } else if (small) {
      const group = await factorGates(part, (sets, effort) => {
        const gates = [...others, ...sets.map((set) => set[set.length - 1])].sort(ascending);
        return findings.add(gates, effort, () => [singleton(gates)]);
      });
      factors.push(...group);
    } else return undefined;
  }
  return factors;
}

async function bySimulation(
  problem: Problem,
  goal: Goal,
  known: Knowledge,
  findings: Findings,
): Promise<Group[] | undefined> {
  const expansion = new Expansion(problem);
  const all: FlatGroup[] = [];
  const search = new FewFaults(problem, async (roots) => {
    const groups = await expansion.groups(roots);
    for (const group of groups) all.push(group);
    known.size = roots.length;
    await findings.add(roots, 0, () => groups);
  });
  if (!(await search.run(goal))) return undefined;
  return problem.evidence.count === 1 && all.length > 0 ? [withSharedSetsOnce(tidied(all))] : tidied(all);
}

export async function bySolver(
  problem: Problem,
  goal: Goal,
  known: Knowledge,
  findings: Findings,
): Promise<Group[] | AsyncIterable<Group>> {
  const { evidence } = problem;

  if (evidence.closed && evidence.count === 1) return await smallestForOneVector(problem, goal, known, findings);
  using roots = await Candidates.create(problem, problem.cones.roots);
  const first = await roots.proveSmallest(goal, known);
  if (!first) return [];

  if (first.length === 0) return [[]];

  if (evidence.closed && first.length <= MOST_LISTED_SIZE) {
    const before = roots.solver.effort;
    return await listRoots(problem, roots, first, (found, groups) =>
      findings.add(found, roots.solver.effort - before, () => groups),
    );
  }
  const product = await byParts(problem, roots, first, findings);
  return product ? [product] : remainingBySize(problem, [], first.length);
}

export async function* smallestDiagnoses(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  const findings = new Findings(goal);
  let whole: Group[] | AsyncIterable<Group>;
  try {
    const simulated = problem.evidence.closed && (await bySimulation(problem, goal, known, findings));
    whole = simulated || (await bySolver(problem, goal, known, findings));
  } catch (error) {
    // After `Enough` the findings hold more rows than the limit, so the caller stops before the throw.
    if (error instanceof Stopped || error instanceof Enough) yield* findings.groups();
    throw error;
  }

  if (goal.mode === "smallest" && Array.isArray(whole)) known.count = totalCount(whole);
  yield* whole;
}

/**
 * Every smallest diagnosis, with the exact count.
 *
 * A smallest diagnosis has at most one gate in a cone, so the size is found among the roots alone. What follows
 * depends on what simulation can do with the vectors; docs/algorithms.md has the whole picture.
 */

import { Stopped } from "../support/watch.js";
import { type FlatGroup, type Group, tidied, totalCount, withSharedSetsOnce } from "./answer/group.js";
import type { Knowledge } from "./answer/knowledge.js";
import { Enough, PartialList } from "./answer/partial-list.js";
import { Expansion } from "./by-simulation/expansion.js";
import { HittingSetTree } from "./by-simulation/hitting-set-tree.js";
import { smallestForOneVector } from "./one-vector.js";
import type { Goal } from "./question/goal.js";
import type { Problem } from "./question/problem.js";
import { smallestForSeveralVectors } from "./several-vectors.js";

async function bySimulation(
  problem: Problem,
  goal: Goal,
  known: Knowledge,
  partial: PartialList,
): Promise<Group[] | undefined> {
  const expansion = new Expansion(problem);
  const all: FlatGroup[] = [];
  const search = new HittingSetTree(problem, async (roots) => {
    const groups = await expansion.groups(roots);
    for (const group of groups) all.push(group);
    known.size = roots.length;
    await partial.add(roots, 0, () => groups);
  });
  if (!(await search.run(goal))) return undefined;
  return problem.evidence.count === 1 && all.length > 0 ? [withSharedSetsOnce(tidied(all))] : tidied(all);
}

export function bySolver(
  problem: Problem,
  goal: Goal,
  known: Knowledge,
  partial: PartialList,
): Promise<Group[] | AsyncIterable<Group>> {
  const { closed, count } = problem.evidence;
  return (closed && count === 1 ? smallestForOneVector : smallestForSeveralVectors)(problem, goal, known, partial);
}

export async function* smallestDiagnoses(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  const partial = new PartialList(goal);
  let whole: Group[] | AsyncIterable<Group>;
  try {
    const simulated = problem.evidence.closed && (await bySimulation(problem, goal, known, partial));
    whole = simulated || (await bySolver(problem, goal, known, partial));
  } catch (error) {
    // After `Enough` the partial list holds more rows than the limit, so the caller stops before the throw.
    if (error instanceof Stopped || error instanceof Enough) yield* partial.groups();
    throw error;
  }

  if (goal.mode === "smallest" && Array.isArray(whole)) known.count = totalCount(whole);
  yield* whole;
}

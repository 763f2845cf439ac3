/**
 * Every smallest diagnosis, with the exact count.
 *
 * A smallest diagnosis has at most one gate in a cone, so the size is found among the roots alone. What follows
 * depends on what simulation can do with the vectors; docs/algorithms.md has the whole picture.
 */

import type { Group } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import type { Goal } from "../question/goal.js";
import type { Problem } from "../question/problem.js";
import { oneVectorByTree, smallestForOneVector } from "./one-vector.js";
import type { Answer, Search } from "./search.js";
import { searchSmallest } from "./search.js";
import { severalVectorsByTree, smallestForSeveralVectors } from "./several-vectors.js";

export function bySolver(search: Search): Promise<Answer> {
  const { closed, count } = search.problem.packed;
  return closed && count === 1 ? smallestForOneVector(search) : smallestForSeveralVectors(search);
}

export function smallestDiagnoses(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  const { closed, count } = problem.packed;
  const method = async (search: Search): Promise<Answer> =>
    (closed && (await (count === 1 ? oneVectorByTree : severalVectorsByTree)(search))) || bySolver(search);
  return searchSmallest(problem, () => problem.cones.roots, goal, known, method);
}

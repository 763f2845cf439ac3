/**
 * Diagnosis under a fixed fault model, where a fault acts on every vector, so passing vectors count too.
 *
 * Single faults come from simulation, and several from the solver.
 */

import { type Group, sizeOf } from "./answer/group.js";
import type { Knowledge } from "./answer/knowledge.js";
import { nearMatches, singleFaults } from "./by-simulation/single-faults.js";
import { remainingBySize, remainingInAnyOrder } from "./by-solver/minimal.js";
import type { Goal } from "./question/goal.js";
import type { Problem } from "./question/problem.js";

async function* search(problem: Problem, { mode, maxSize }: Goal, known: Knowledge): AsyncGenerator<Group> {
  const given: Group[] = [];
  if (problem.evidence.closed && maxSize >= 1) {
    const faults = await singleFaults(problem);
    if (faults.length > 0) {
      known.size = 1;
      if (mode === "smallest") known.count = BigInt(faults.length);
      given.push([mode === "first" ? faults.slice(0, 1) : faults]);
      yield* given;
    }
    if (maxSize === 1 || (faults.length > 0 && (mode === "smallest" || mode === "first"))) return;
  }
  const inOrder = mode === "smallest" || mode === "all" || maxSize !== Infinity;
  for await (const group of inOrder
    ? remainingBySize(problem, given, maxSize, mode === "smallest")
    : remainingInAnyOrder(problem, given)) {
    if (inOrder) known.size ??= sizeOf(group);
    yield mode === "first" ? group.map((set) => (set as number[]).slice(-1)) : group;
    if (mode === "first") return;
  }
}

/** Some vector must be failing or undecided, and those must come first. */
export async function* fixedFaultSearch(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  let found = false;
  for await (const group of search(problem, goal, known)) {
    found = true;
    yield group;
  }
  if (!found) known.nearest = await nearMatches(problem);
}

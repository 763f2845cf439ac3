/** The default engine: first what the evidence's own methods find, and then the rest by proposing and refuting. */

import { diagnosesOf, type Group, singleton } from "./answer/group.js";
import type { Knowledge } from "./answer/knowledge.js";
import { remainingBySize, remainingInAnyOrder } from "./by-solver/minimal.js";
import { nearMatches } from "./near-matches.js";
import { type Goal, isInOrder } from "./question/goal.js";
import type { Problem } from "./question/problem.js";

async function* minimalDiagnoses(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  const given: Group[] = [];
  for await (const group of problem.search(goal, known)) {
    if (goal.mode !== "smallest") given.push(group);
    yield group;
  }
  if (goal.mode === "smallest" || known.size === 0) return;
  if (!isInOrder(goal)) yield* remainingInAnyOrder(problem, given);
  else if (known.size !== null && (known.listedUpTo ?? known.size) < goal.maxSize)
    yield* remainingBySize(problem, given, goal.maxSize);
}

export async function* autoSearch(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  let found = false;
  for await (const group of minimalDiagnoses(problem, goal.mode === "first" ? { ...goal, limit: 1 } : goal, known)) {
    found = true;
    if (goal.mode === "first") return yield singleton(diagnosesOf(group).next().value);
    yield group;
  }
  if (!found && problem.model.fixed) known.nearest = await nearMatches(problem);
}

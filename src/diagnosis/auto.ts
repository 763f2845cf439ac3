import { type Group, singleton } from "./answer/group.js";
import type { Knowledge } from "./answer/knowledge.js";
import { firstDiagnosis, inAnyOrder, remainingBySize } from "./by-solver/minimal.js";
import type { Goal } from "./question/goal.js";
import type { Problem } from "./question/problem.js";
import { fixedFaultSearch } from "./vectors/fixed-faults.js";
import { smallestDiagnoses } from "./vectors/provider.js";

/** The default engine, which uses the circuit's structure. */
export async function* autoSearch(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  if (problem.packed.count === 0) {
    yield [];
  } else if (problem.model.fixed) {
    yield* fixedFaultSearch(problem, goal, known);
  } else if (goal.mode === "first") {
    const gates = await firstDiagnosis(problem, goal.maxSize);
    if (gates) yield singleton(gates);
  } else if (goal.mode === "any-order" && goal.maxSize === Infinity) {
    yield* inAnyOrder(problem);
  } else {
    const smallest: Group[] = [];
    for await (const group of smallestDiagnoses(problem, goal, known)) {
      if (goal.mode !== "smallest") smallest.push(group);
      yield group;
    }
    if (smallest.length > 0 && known.size && known.size < goal.maxSize) {
      yield* remainingBySize(problem, smallest, goal.maxSize);
    }
  }
}

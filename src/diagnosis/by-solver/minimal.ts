import { type GateSet, type Group, singleton } from "../answer/group.js";
import type { Problem } from "../question/problem.js";
import { Proposer } from "./proposer.js";

async function* remaining(
  problem: Problem,
  given: readonly Group[],
  next: (gates: Proposer) => Promise<number[] | undefined>,
): AsyncGenerator<Group> {
  const classes = problem.model.classes(problem);
  using gates = await Proposer.create(problem, [...classes.keys()]);
  for (const group of given) gates.block(group);
  for (let found = await next(gates); found; found = await next(gates)) {
    yield found.map((gate) => classes.get(gate) as GateSet);
    gates.block(singleton(found));
  }
}

/** The minimal diagnoses outside the `given` groups, smallest first. */
export function remainingBySize(problem: Problem, given: readonly Group[], maxSize: number): AsyncGenerator<Group> {
  return remaining(problem, given, (gates) => gates.smallest(maxSize));
}

export function remainingInAnyOrder(problem: Problem, given: readonly Group[]): AsyncGenerator<Group> {
  return remaining(problem, given, (gates) => gates.minimal());
}

/** A minimal diagnosis inside a diagnosis. */
export async function minimalWithin(problem: Problem, diagnosis: readonly number[]): Promise<number[]> {
  using subsets = await Proposer.create(problem, diagnosis);
  let minimal = [...diagnosis];
  for (let smaller = await subsets.inside(minimal); smaller; smaller = await subsets.inside(minimal)) minimal = smaller;
  return minimal;
}

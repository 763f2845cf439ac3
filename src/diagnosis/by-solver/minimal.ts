import { type GateSet, type Group, singleton } from "../answer/group.js";
import type { Problem } from "../question/problem.js";
import { Expansion } from "../vectors/by-simulation/expansion.js";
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

export async function* inAnyOrder(problem: Problem): AsyncGenerator<Group> {
  const given: Group[] = [];
  if (problem.packed.closed) {
    using roots = await Proposer.create(problem, problem.cones.roots);
    const expansion = new Expansion(problem);
    for (let found = await roots.minimal(); found; found = await roots.minimal()) {
      const groups = Expansion.isPossible(problem, found.length) ? await expansion.groups(found) : [];
      for (const group of groups) given.push(group);
      yield* groups;
      if (groups.length === 0) break;
      roots.block(singleton(found));
    }
  }
  yield* remainingInAnyOrder(problem, given);
}

/** One minimal diagnosis. The gates of the wrong nets are always a diagnosis, and seldom far from a minimal one. */
export async function firstDiagnosis(problem: Problem, maxSize: number): Promise<number[] | undefined> {
  const { packed, cones, suspect } = problem;
  const wrong = new Set<number>();
  for (let word = 0; word < packed.words; word++) for (const net of packed.frame(word).wrong.keys()) wrong.add(net);
  using roots = await Proposer.create(problem, cones.roots);
  const found = await roots.minimal([...wrong].every((net) => suspect[net]) ? [...wrong] : undefined);
  return found && found.length > maxSize ? await roots.smallest(maxSize) : found;
}

/** A minimal diagnosis inside a diagnosis. */
export async function minimalWithin(problem: Problem, diagnosis: readonly number[]): Promise<number[]> {
  using subsets = await Proposer.create(problem, diagnosis);
  let minimal = [...diagnosis];
  for (let smaller = await subsets.inside(minimal); smaller; smaller = await subsets.inside(minimal)) minimal = smaller;
  return minimal;
}

/** Diagnosis from a trace of clock cycles, one size after another. A gate is the same suspect in every cycle. */

import { ascending } from "../../support/collections.js";
import { Stopped } from "../../support/watch.js";
import type { Symptoms } from "../../tester/device.js";
import { countOf, type FlatGroup, type GateSet, type Group, singleton } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import type { Goal } from "../question/goal.js";
import { refutingRow, TraceProposer } from "./evidence.js";
import { faultPairs } from "./pairs.js";
import type { TraceProblem } from "./problem.js";
import { type Failure, findSingles } from "./singles.js";
import { StateSets } from "./state-sets.js";

async function failureOf(
  problem: TraceProblem,
  sets: StateSets,
  { failing, undecided }: Symptoms,
): Promise<Failure | undefined> {
  if (failing.length > 0) return { row: failing[0], isCertain: true };
  const row = undecided.length > 0 ? await refutingRow(problem, sets, { members: [] }) : undefined;
  return row === undefined ? undefined : { row, isCertain: false };
}

async function* bySize(
  problem: TraceProblem,
  symptoms: Symptoms,
  { mode, maxSize }: Goal,
  known: Knowledge,
): AsyncGenerator<FlatGroup> {
  using sets = new StateSets(problem);
  const failure = await failureOf(problem, sets, symptoms);
  if (!failure) return yield [];
  known.lowerBound = 1;
  if (maxSize < 1) return;
  const classes = problem.model.classes(problem);
  const classOf = (member: number): GateSet => classes.get(member) as GateSet;
  let [singles, stop]: [number[], Stopped | undefined] = [[], undefined];
  await findSingles(problem, sets, [...classes.keys()], failure, (found) => {
    singles = found;
  }).catch((error: unknown) => {
    if (!(error instanceof Stopped)) throw error;
    stop = error;
  });
  if (singles.length > 0) {
    const group = [singles.flatMap(classOf).sort(ascending)];
    known.size = 1;
    if (mode === "smallest" && !stop) known.count = countOf(group);
    yield group;
  }
  if (stop) throw stop;
  const isDone = (size: number): boolean => size > maxSize || (mode === "smallest" && known.size !== null);
  if (isDone(2)) return;
  const others = [...classes.keys()].filter((member) => !singles.includes(member));
  if (known.size === null) known.lowerBound = 2;
  const pairs: number[][] = [];
  const bySimulation = problem.model.fixed && problem.trace.isClosed;
  for await (const pair of bySimulation ? faultPairs(problem, others, failure.row) : []) {
    known.size ??= 2;
    pairs.push(pair);
    yield pair.map(classOf);
  }
  const least = bySimulation ? 3 : 2;
  if (known.size === null) known.lowerBound = least;
  if (isDone(least)) return;
  using proposer = await TraceProposer.create(problem, sets, others);
  for (const pair of pairs) proposer.block(pair);
  await proposer.unrollTo(failure.row);
  for (let size = least; !isDone(size) && size <= others.length; size++) {
    if (size > least && !(await proposer.mayHaveMore())) return;
    for (let found = await proposer.next(size); found; found = await proposer.next(size)) {
      known.size ??= size;
      proposer.block(found);
      yield found.map(classOf);
    }
    if (known.size === null) known.lowerBound = size + 1;
  }
}

export async function* searchOverTime(
  problem: TraceProblem,
  symptoms: Symptoms,
  goal: Goal,
  known: Knowledge,
): AsyncGenerator<Group> {
  for await (const group of bySize(problem, symptoms, goal, known)) {
    if (goal.mode === "first") return yield singleton(group.map(([member]) => member).sort(ascending));
    yield group;
  }
}

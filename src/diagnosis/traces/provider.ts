/** A trace of clock cycles as a problem. Simulation finds its smallest diagnoses if it can, and else the solver. */

import type { SequentialCircuit } from "../../circuit/circuit.js";
import { scopeOf } from "../../circuit/scope.js";
import type { Context } from "../../sat/solver.js";
import { Trace } from "../../simulation/cycles/trace.js";
import { ascending, range } from "../../support/collections.js";
import { Stopped, stopReason } from "../../support/watch.js";
import { countOf, type FlatGroup, type GateSet } from "../answer/group.js";
import { type Knowledge, noKnowledge } from "../answer/knowledge.js";
import { Proposer } from "../by-solver/proposer.js";
import type { Goal } from "../question/goal.js";
import type { Evidence, ProblemSource } from "../question/problem.js";
import { concludeTrace } from "./best.js";
import { TraceEvidence } from "./evidence.js";
import { faultPairs } from "./pairs.js";
import type { TraceProblem } from "./problem.js";
import { Singles } from "./singles.js";

export async function* smallestOnTrace(
  problem: TraceProblem,
  { mode, maxSize }: Goal,
  known: Knowledge,
): AsyncGenerator<FlatGroup> {
  using evidence = new TraceEvidence(problem);
  const { failing, undecided } = problem.symptoms;
  const row = failing.at(0) ?? (undecided.length > 0 ? await evidence.refute([]) : undefined);
  if (row === undefined) {
    known.size = 0;
    return yield [];
  }
  known.lowerBound = 1;
  if (maxSize < 1) return;
  const classes = problem.model.classes(problem);
  const classOf = (member: number): GateSet => classes.get(member) as GateSet;

  const singles = new Singles(problem, evidence, row);
  const stop = await singles.run([...classes.keys()]).catch(stopReason);
  const found = new Set(singles.found);
  if (found.size > 0) {
    const group = [[...found].flatMap(classOf).sort(ascending)];
    known.size = 1;
    if (mode === "smallest" && !stop) known.count = countOf(group);
    yield group;
  }
  if (stop) throw new Stopped(stop);
  if (maxSize < 2 || (mode === "smallest" && known.size)) return;

  const others = [...classes.keys()].filter((member) => !found.has(member));
  known.lowerBound = 2;
  if (problem.model.fixed && problem.trace.isClosed) {
    for await (const pair of faultPairs(evidence, others)) {
      known.size ??= 2;
      yield pair.map(classOf);
    }
    known.lowerBound = 3;
    if (known.size) known.listedUpTo = 2;
  }
  if (known.size || maxSize < known.lowerBound) return;
  using proposer = await Proposer.create(problem, others);
  proposer.startFrom(known.lowerBound);
  for await (const members of proposer.allAsSmall(await proposer.proveSmallest({ maxSize, known })))
    yield members.map(classOf);
}

async function* search(this: TraceProblem, goal: Goal, known: Knowledge): AsyncGenerator<FlatGroup> {
  try {
    yield* smallestOnTrace(this, goal, known);
  } catch (error) {
    if (error instanceof Stopped && known.size === null) await concludeTrace(this, goal, known);
    throw error;
  }
}

async function someSingle(this: TraceProblem): Promise<number | undefined> {
  const goal = { mode: "first", maxSize: 1, limit: 1, rowsOf: countOf } as const;
  for await (const [set] of smallestOnTrace(this, goal, noKnowledge())) return set[0];
  return undefined;
}

function evidence(this: TraceProblem): Evidence {
  return new TraceEvidence(this);
}

export function traceProblem(circuit: SequentialCircuit, source: ProblemSource, context: Context): TraceProblem {
  const trace = new Trace(circuit, source.device);
  const observed = [...trace.measured, ...trace.flipFlops.map((i) => circuit.memory.next[i])];
  const scope = scopeOf(circuit, observed, trace.live, source.healthy);
  const symptoms = source.symptoms.ofSteps ?? source.symptoms;

  const numberOf = (row: number): number => trace.givenRow(row) + 1;
  return {
    ...source,
    ...scope,
    symptoms,
    circuit,
    context,
    trace,
    rows: range(0, trace.rows),
    numberOf,
    search,
    someSingle,
    evidence,
  };
}

/**
 * Diagnosis under the stuck-at model, where a faulty gate holds one value on every vector, so passing vectors count too.
 *
 * Single faults come from fault simulation, 32 vectors at a time, after path tracing has left only the few gates
 * that could have caused every failure. Several faults come from the solver.
 */

import { countLanes, evaluate, LANES } from "../circuit/simulate.js";
import { ascending, range } from "../support/collections.js";
import { type Group, sizeOf } from "./answer/group.js";
import type { Knowledge, NearMatch } from "./answer/knowledge.js";
import { oneStartPerLane, PathTracer } from "./by-simulation/path-trace.js";
import { remainingBySize, remainingInAnyOrder } from "./by-solver/minimal.js";
import { Refuter } from "./by-solver/refuter.js";
import { faultOf } from "./fault-models/stuck-at.js";
import type { Frame } from "./question/evidence.js";
import type { Goal } from "./question/goal.js";
import type { Problem } from "./question/problem.js";

const NEAR_MATCHES = 10;

const failingLanes = ({ wrong }: Frame): number => [...wrong.values()].reduce((all, lanes) => all | lanes, 0);

/** Each fault that could be the only one in some failing vector of the first word, and in which. */
function tracedFaults(problem: Problem, last: boolean): Map<number, number> {
  const frame = problem.evidence.frame(0);
  const tracer = new PathTracer(problem, problem.suspect);
  const wrong = last ? [...frame.wrong].reverse() : [...frame.wrong];
  tracer.trace(frame, oneStartPerLane(wrong, frame.lanes), false, last);
  const { gates, lanes } = tracer.take();
  const faults = new Map<number, number>();
  gates.forEach((gate, i) => {
    const healthy = evaluate(problem.circuit, gate, frame.values);
    faults.set(faultOf(gate, 0), lanes[i] & healthy).set(faultOf(gate, 1), lanes[i] & ~healthy);
  });
  return faults;
}

async function singleFaults(problem: Problem): Promise<number[]> {
  const failing = failingLanes(problem.evidence.frame(0));
  const [one, other] = [false, true].map((last) => tracedFaults(problem, last));
  const refuter = new Refuter(problem);
  const faults: number[] = [];
  for (const [fault, lanes] of one) {
    if (lanes === failing && other.get(fault) === failing && !(await refuter.refute([fault]))) faults.push(fault);
  }
  return faults.sort(ascending);
}

/** The single faults that explain a failing vector and miss the fewest. */
async function nearMatches(problem: Problem): Promise<NearMatch[]> {
  const { evidence, nodes, suspect } = problem;
  const refuter = new Refuter(problem);
  const everyFault = nodes.filter((net) => suspect[net]).flatMap((gate) => [faultOf(gate, 0), faultOf(gate, 1)]);
  const traced = evidence.closed && evidence.words === 1 ? tracedFaults(problem, false) : undefined;
  let best: { fault: number; missed: number[]; count: number }[] = [];
  const healthy: number[] = [];
  for (const word of range(0, evidence.words)) healthy.push(await refuter.missed([], word));
  for (const fault of traced ? everyFault.filter((known) => traced.get(known)) : everyFault) {
    const bound = best[NEAR_MATCHES - 1]?.count ?? Infinity;
    const missed: number[] = [];
    let count = 0;
    for (let word = 0; word < evidence.words && count < bound; word++) {
      missed.push(await refuter.missed([fault], word));
      count += countLanes(missed[word]);
    }
    if (count >= bound || !missed.some((lanes, word) => healthy[word] & ~lanes)) continue;
    best = [...best, { fault, missed, count }].sort((a, b) => a.count - b.count).slice(0, NEAR_MATCHES);
  }
  return best.map(({ fault, missed }) => {
    const rows = (wanted: number): number[] =>
      evidence.rows
        .filter((_, i) => ((missed[Math.floor(i / LANES)] >>> i) & 1) === wanted)
        .map((row) => row + 1)
        .sort(ascending);
    return { fault, explains: rows(0), misses: rows(1) };
  });
}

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
export async function* stuckAtSearch(problem: Problem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  let found = false;
  for await (const group of search(problem, goal, known)) {
    found = true;
    yield group;
  }
  if (!found) known.nearest = await nearMatches(problem);
}

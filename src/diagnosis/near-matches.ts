/** When no diagnosis fits a fixed fault model: the single faults that come closest. */
import { countLanes, evaluate, LANES } from "../simulation/simulate.js";
import { ascending, range } from "../support/collections.js";
import type { NearMatch } from "./answer/knowledge.js";
import type { Problem } from "./question/problem.js";
import { oneStartPerLane, PathTracer } from "./vectors/by-simulation/path-trace.js";
import { Refuter } from "./vectors/evidence.js";

const NEAR_MATCHES = 10;

/** Each fault that could be the only one in some failing vector of the first word, and in which. */
function tracedFaults(problem: Problem): Map<number, number> {
  const { model } = problem;
  const frame = problem.packed.frame(0);
  const tracer = new PathTracer(problem, problem.suspect);
  tracer.trace(frame, oneStartPerLane([...frame.wrong], frame.lanes), false, false);
  const { gates, lanes } = tracer.take();
  const faults = new Map<number, number>();
  gates.forEach((gate, i) => {
    const healthy = evaluate(problem.circuit, gate, frame.values);
    for (const fault of model.membersOf(gate))
      faults.set(fault, lanes[i] & (model.behaviourOf(fault).gives(healthy) ^ healthy));
  });
  return faults;
}

/** The single faults that explain a failing vector and miss the fewest. */
export async function nearMatches(problem: Problem): Promise<NearMatch[]> {
  const { packed, nodes, suspect, model } = problem;
  const refuter = new Refuter(problem);
  const everyFault = nodes.filter((net) => suspect[net]).flatMap((gate) => model.membersOf(gate));
  const traced = packed.closed && packed.words === 1 ? tracedFaults(problem) : undefined;
  let best: { fault: number; missed: number[]; count: number }[] = [];
  const healthy: number[] = [];
  for (const word of range(0, packed.words)) healthy.push(await refuter.missed([], word));
  for (const fault of traced ? everyFault.filter((known) => traced.get(known)) : everyFault) {
    const bound = best[NEAR_MATCHES - 1]?.count ?? Infinity;
    const missed: number[] = [];
    let count = 0;
    for (let word = 0; word < packed.words && count < bound; word++) {
      missed.push(await refuter.missed([fault], word));
      count += countLanes(missed[word]);
    }
    if (count >= bound || !missed.some((lanes, word) => healthy[word] & ~lanes)) continue;
    best = [...best, { fault, missed, count }].sort((a, b) => a.count - b.count).slice(0, NEAR_MATCHES);
  }
  return best.map(({ fault, missed }) => {
    const rows = (wanted: number): number[] =>
      packed.rows
        .filter((_, i) => ((missed[Math.floor(i / LANES)] >>> i) & 1) === wanted)
        .map((row) => row + 1)
        .sort(ascending);
    return { fault, explains: rows(0), misses: rows(1) };
  });
}

/** What to try in place of a start state that is unknown: one that fits, and the few flip-flops that decide the most. */

import { UNKNOWN } from "../../circuit/circuit.js";
import { LANES } from "../../simulation/simulate.js";
import { sum } from "../../support/collections.js";
import { certainFaults } from "../question/problem.js";
import type { TraceProblem } from "./problem.js";
import { Unrolling } from "./unrolling.js";

/** So many unknown flip-flops are simply tried in every way. */
const FEW = 5;

/** For each run, a start from which the healthy circuit fits the rows for as long as it can, up to `failing`. */
export async function fittingStarts(problem: TraceProblem, failing: number): Promise<Uint8Array[]> {
  const { trace, context } = problem;
  const starts = trace.runs.map((run) => trace.startOf(run));
  for (const [i, run] of trace.runs.entries()) {
    if (starts[i].filter((value) => value === UNKNOWN).length <= FEW) continue;
    using solver = await context.backend.create(context.watch, "queries");
    const unrolling = new Unrolling(problem, run, solver, () => certainFaults(problem, []));
    const last = failing >= run.first ? Math.min(failing, run.end) : run.end;
    for (let rows = 1; rows === 1 || (unrolling.horizon < last && !unrolling.isKnown); rows *= 2) {
      await unrolling.extendTo(Math.min(last, run.first + rows));
      if (!(await solver.solve())) break;
      starts[i] = unrolling.start(solver);
    }
  }
  return starts;
}

/** The places of the flip-flops that are unknown in `state`, first those that reach the most others in one cycle. */
export function byInfluence({ circuit, trace }: TraceProblem, state: Uint8Array): number[] {
  const { size, inputCount, fanin, memory } = circuit;
  const places = [...state.keys()].filter((place) => state[place] === UNKNOWN);
  const counts = new Map<number, number>();
  for (let first = 0; first < places.length; first += LANES) {
    const [some, reach] = [places.slice(first, first + LANES), new Int32Array(size)];
    for (const [lane, place] of some.entries()) reach[memory.state[trace.flipFlops[place]]] = 1 << lane;
    for (let net = inputCount; net < size; net++)
      for (let pin = fanin.start[net]; pin < fanin.start[net + 1]; pin++) reach[net] |= reach[fanin.items[pin]];
    for (const [lane, place] of some.entries())
      counts.set(place, sum(trace.flipFlops.map((i) => (reach[memory.next[i]] >>> lane) & 1)));
  }
  return places.sort((a, b) => (counts.get(b) as number) - (counts.get(a) as number));
}

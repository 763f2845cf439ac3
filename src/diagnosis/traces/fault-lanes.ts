/** Many sets of faults through a trace at once, a lane for each. */

import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import type { LaneFault } from "../../simulation/fault.js";
import { bitAt } from "../../simulation/simulate.js";
import { laneFaultsOf, type TraceProblem } from "./problem.js";

/** Rows that stay in the cache. */
const MOST_ROW_BYTES = 2 << 20;
const [FEW_LANES, MOST_LANES] = [128, 1024];

export interface Survivor {
  /** Its index among the sets. */
  readonly index: number;
  /** Whether a measured net was unknown under it, so that it may yet be no diagnosis. */
  readonly isUnsure: boolean;
}

async function survivorsUntil(
  problem: TraceProblem,
  faults: readonly (readonly LaneFault[])[],
  among: readonly Survivor[],
  last: number,
): Promise<Survivor[]> {
  const { circuit, trace, context } = problem;
  const fitting = 128 * Math.max(1, Math.floor(MOST_ROW_BYTES / 16 / circuit.size));
  const lanes = Math.min(among.length, MOST_LANES, fitting);
  using simulator = new TraceSimulator(trace, lanes);
  const survivors: Survivor[] = [];
  for (let first = 0; first < among.length; first += lanes) {
    const batch = among.slice(first, first + lanes);
    simulator.inject(batch.map(({ index }) => faults[index]));
    const [wrong, unsure] = [new Int32Array(simulator.words).fill(-1), new Int32Array(simulator.words)];
    const positions = batch.map((_, copy) => simulator.wide.laneOf(copy));
    for (const lane of positions) wrong[lane >> 5] &= ~(1 << lane);
    for (const row of simulator.cycles()) {
      if (context.watch.due) await context.watch.pause();
      simulator.compare(row, wrong, unsure);
      if (row >= last || wrong.every((bits) => bits === -1)) break;
    }
    for (const [copy, lane] of positions.entries())
      if (!bitAt(wrong, lane)) survivors.push({ index: batch[copy].index, isUnsure: bitAt(unsure, lane) === 1 });
  }
  return survivors;
}

/**
 * The sets under which no measured net is ever certainly wrong. Few outlive the first failure, which is on row
 * `failing`, so those are packed anew for ever longer stretches.
 */
export async function survivingFaults(
  problem: TraceProblem,
  faults: readonly (readonly LaneFault[])[],
  failing: number,
): Promise<Survivor[]> {
  let survivors: Survivor[] = faults.map((_, index) => ({ index, isUnsure: false }));
  for (let last = failing + 2; survivors.length > 0; last *= 4) {
    if (survivors.length <= FEW_LANES) last = Infinity;
    survivors = await survivorsUntil(problem, faults, survivors, last);
    if (last >= problem.trace.rows - 1) break;
  }
  return survivors;
}

/** For each set of members, the rows on which a measured net is certainly wrong, at least the first `most()`. */
export async function* failingRows(
  problem: TraceProblem,
  sets: readonly (readonly number[])[],
  most: () => number,
): AsyncGenerator<number[]> {
  const { trace, context } = problem;
  using simulator = new TraceSimulator(trace, FEW_LANES);
  for (let first = 0; first < sets.length; first += FEW_LANES) {
    const batch = sets.slice(first, first + FEW_LANES);
    simulator.inject(batch.map((members) => laneFaultsOf(problem, members)));
    const [rows, wrong] = [batch.map((): number[] => []), new Int32Array(simulator.words)];
    let open = [...batch.keys()];
    for (const row of simulator.cycles()) {
      if (context.watch.due) await context.watch.pause();
      simulator.compare(row, wrong.fill(0));
      open = open.filter((copy) => !bitAt(wrong, simulator.wide.laneOf(copy)) || rows[copy].push(row) < most());
      if (open.length === 0) break;
    }
    yield* rows;
  }
}

/** Many sets of faults through a trace at once, a lane for each. */

import type { Circuit } from "../../circuit/circuit.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import type { LaneFault } from "../../simulation/fault.js";
import { bitAt, LANES, lowestLane, setBit } from "../../simulation/simulate.js";
import type { TraceProblem } from "./problem.js";

/** Rows that stay in the cache. */
const MOST_ROW_BYTES = 2 << 20;
const [FEW_LANES, MOST_LANES] = [128, 1024];

/** How many copies to simulate at once. */
export const lanesFor = ({ size }: Circuit): number =>
  Math.min(MOST_LANES, FEW_LANES * Math.max(1, Math.floor(MOST_ROW_BYTES / 16 / size)));

export interface Simulated {
  /** The rows on which a measured net is certainly wrong. */
  readonly rows: number[];
  /** Whether a measured net was unknown on some row, so that even without those it may be no diagnosis. */
  readonly isUnsure: boolean;
}

/** The copies a batch at a time, each up to the row `last` or until it has failed on `most()` rows. */
export async function* simulateCopies(
  { circuit, trace, context }: TraceProblem,
  copies: readonly (readonly LaneFault[])[],
  most: () => number,
  last = Infinity,
): AsyncGenerator<Simulated[]> {
  const width = Math.min(copies.length, lanesFor(circuit));
  using simulator = new TraceSimulator(trace, width);
  for (let first = 0; first < copies.length; first += width) {
    const batch = copies.slice(first, first + width);
    simulator.inject(batch);
    const [open, wrong, unsure] = [0, 1, 2].map(() => new Int32Array(simulator.words));
    const lanes = batch.map((_, copy) => simulator.wide.laneOf(copy));
    const rows = new Array<number[] | undefined>(LANES * simulator.words);
    for (const lane of lanes) setBit(open, lane);
    for (const row of simulator.cycles()) {
      if (context.watch.due) await context.watch.pause();
      simulator.compare(row, wrong.fill(0), unsure);
      for (let word = 0; word < open.length; word++)
        for (let rest = wrong[word] & open[word]; rest !== 0; rest &= rest - 1) {
          const lane = LANES * word + lowestLane(rest);
          const count = rows[lane]?.push(row) ?? 1;
          rows[lane] ??= [row];
          if (count >= most()) open[word] ^= rest & -rest;
        }
      if (row >= last || !open.some(Boolean)) break;
    }
    yield lanes.map((lane) => ({ rows: rows[lane] ?? [], isUnsure: bitAt(unsure, lane) === 1 }));
  }
}

/**
 * By their index, the copies under which no measured net is ever certainly wrong, and whether each is unsure. Few
 * outlive the first failure, which is on row `failing`, so those are packed anew for ever longer stretches.
 */
export async function survivingFaults(
  problem: TraceProblem,
  copies: readonly (readonly LaneFault[])[],
  failing: number,
): Promise<[index: number, isUnsure: boolean][]> {
  let survivors = copies.map((_, index): [number, boolean] => [index, false]);
  for (let last = failing + 2; survivors.length > 0; last *= 4) {
    if (survivors.length <= FEW_LANES) last = Infinity;
    const [among, results]: [number[], Simulated[]] = [survivors.map(([index]) => index), []];
    for await (const batch of simulateCopies(
      problem,
      among.map((index) => copies[index]),
      () => 1,
      last,
    ))
      results.push(...batch);
    survivors = among.flatMap((index, i) => (results[i].rows.length > 0 ? [] : [[index, results[i].isUnsure]]));
    if (last >= problem.trace.rows - 1) break;
  }
  return survivors;
}

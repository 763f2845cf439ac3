/**
 * Mending a failure by simulation, a lane for each way to flip the statements' bits. Where a flip upsets a whole data
 * path, that is far cheaper than clauses.
 */

import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { bitAt } from "../../simulation/simulate.js";
import { range } from "../../support/collections.js";
import type { Patch, Replay, Window } from "./replay.js";

const [LANE_BITS, MOST_LANES] = [7, 128];
const MOST_ROWS = 48;

type Flip = readonly [row: number, gate: number];

/** The numbers of rows that are worth a try for so many gates. */
export const spansToFlip = (gates: number): number[] =>
  [Math.floor(LANE_BITS / gates), Math.min(MOST_ROWS, Math.floor(MOST_LANES / gates))].filter((rows) => rows > 1);

/** With few bits every way, and else each alone. The latest and then the smallest come first. */
function waysOf(flips: readonly Flip[]): Flip[][] {
  const ways =
    flips.length <= LANE_BITS
      ? range(1, 2 ** flips.length).map((set) => flips.filter((_, i) => (set >> i) & 1))
      : flips.map((flip) => [flip]);
  return ways.sort((a, b) => b[0][0] - a[0][0] || a.length - b.length);
}

/** On top of the flips of `patch`. Nothing if no way was found, but not all were tried. */
export async function mendByFlips(
  replay: Replay,
  { gates, first, state, failure, waived }: Window,
  patch: Patch,
): Promise<Patch | "impossible" | undefined> {
  const { trace, context } = replay;
  const rows = range(first, failure.row + 1);
  const ways = waysOf(rows.flatMap((row) => gates.map((gate): Flip => [row, gate])));
  using simulator = new TraceSimulator(trace, MOST_LANES, false);
  const { wide, words } = simulator;
  const wrong = new Int32Array(words);
  const runs: { toggles: Int32Array[]; values: Int32Array[] }[] = [];
  simulator.setState(state);
  for (const row of rows) {
    if (context.watch.due) await context.watch.pause();
    const toggles = gates.map((gate) => new Int32Array(words).fill(patch.get(row)?.has(gate) ? -1 : 0));
    for (const [lane, way] of ways.entries())
      for (const [at, gate] of way) if (at === row) toggles[gates.indexOf(gate)][lane >> 5] ^= 1 << lane;
    for (const [i, gate] of gates.entries()) wide.force(gate, -1, toggles[i]);
    replay.load(simulator, row);
    wide.kernel.simulate();
    runs.push({ toggles, values: gates.map((gate) => wide.valuesOf(gate).slice()) });
    simulator.compare(row, wrong, undefined, new Set(waived.get(row)));
    simulator.tick();
  }
  const lane = ways.findIndex((_, some) => !bitAt(wrong, some));
  if (lane < 0) return gates.length * rows.length <= LANE_BITS ? "impossible" : undefined;
  const acts = runs.map(
    ({ toggles, values }) =>
      new Map(gates.flatMap((gate, i) => (bitAt(toggles[i], lane) ? [[gate, bitAt(values[i], lane)] as const] : []))),
  );
  return new Map(acts.flatMap((act, i) => (act.size > 0 ? [[rows[i], act] as const] : [])));
}

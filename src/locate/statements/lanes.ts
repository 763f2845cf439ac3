/** What is simulated for many statements at once, a lane for each. */

import { UNKNOWN, type Unit } from "../../circuit/circuit.js";
import { lanesFor } from "../../diagnosis/traces/fault-lanes.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import type { LaneFault } from "../../simulation/fault.js";
import { bitAt } from "../../simulation/simulate.js";
import { addTo, range } from "../../support/collections.js";
import type { Mismatch } from "../defect.js";
import type { Failure, Patch, Replay } from "./replay.js";

export interface Outcome extends Mismatch {
  /** For each row that is wrong, how many bits are. */
  readonly wrong: readonly number[];
  /** The rows in which another value from the statement would have been taken up, by the value that it gave. */
  readonly heeded: ReadonlyMap<string, readonly number[]>;
  /** The value that one of the `signals` had in a row. */
  signalAt(signal: number, row: number): number;
}

/** Of a wider statement, the values are not told apart. */
const MOST_KEYED = 8;
const EVEN_LANES = 0x55555555;

/** The next number of rows to look back. */
export const further = (rows: number): number => rows * (rows < 4 ? 2 : 4);

function* inBatches<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let first = 0; first < items.length; first += size) yield items.slice(first, first + size);
}

const giving = (gates: Iterable<number>, gives: LaneFault["gives"]): LaneFault[] =>
  Array.from(gates, (gate) => ({ gate, gives }));

export interface Reach {
  /** So many rows up to the failure must be free before the unit can change as much of it as it ever can. */
  readonly rows: number;
  readonly isPartial: boolean;
}

/** For those units that leave a net of the failure unknown if their own values are. No other can change it. */
export async function reachesOf(
  replay: Replay,
  units: readonly Unit[],
  { row, nets }: Failure,
  stateAt: (row: number) => Uint8Array,
): Promise<Map<Unit, Reach>> {
  const { trace, context } = replay;
  const all = row + 1 - trace.runOf(row).first;
  const [found, counts] = [new Map<Unit, Reach>(), new Map<Unit, number>()];
  for (let rows = 1, left = units; left.length > 0; rows = Math.min(all, further(rows))) {
    for (const batch of inBatches(left, lanesFor(trace.circuit) / 2)) {
      using simulator = new TraceSimulator(trace, batch.length, true);
      simulator.inject(batch.map(({ gates }) => giving(gates, [UNKNOWN, UNKNOWN])));
      simulator.setState(stateAt(row + 1 - rows));
      for (let at = row + 1 - rows; at <= row; at++) {
        if (context.watch.due) await context.watch.pause();
        replay.load(simulator, at);
        simulator.wide.kernel.simulate();
        if (at < row) simulator.tick();
      }
      for (const [copy, unit] of batch.entries()) {
        const { length } = nets.filter((net) => simulator.valueOf(net, simulator.wide.laneOf(copy)) === UNKNOWN);
        if (length <= (counts.get(unit) ?? 0)) continue;
        counts.set(unit, length);
        found.set(unit, { rows, isPartial: length < nets.length });
      }
    }
    left = rows < all ? left.filter((unit) => counts.get(unit) !== nets.length) : [];
  }
  return found;
}

/** Those sets of faults under which no measured bit is wrong. */
export async function passing<Edit extends { readonly faults: readonly LaneFault[] }>(
  replay: Replay,
  edits: readonly Edit[],
): Promise<Edit[]> {
  const { trace, context } = replay;
  const found: Edit[] = [];
  for (const batch of inBatches(edits, lanesFor(trace.circuit))) {
    using simulator = new TraceSimulator(trace, batch.length, false);
    simulator.inject(batch.map(({ faults }) => faults));
    const wrong = new Int32Array(simulator.words);

    for (let row = 0; row < trace.rows && batch.some((_, lane) => !bitAt(wrong, lane)); row++) {
      if (context.watch.due) await context.watch.pause();
      replay.load(simulator, row);
      simulator.wide.kernel.simulate();
      simulator.compare(row, wrong);
      simulator.tick();
    }
    found.push(...batch.filter((_, lane) => !bitAt(wrong, lane)));
  }
  return found;
}

/** Makes the gates of a patch ones that `patchedRows` can set. */
export const gatesOfPatch = (patch: Patch): LaneFault[] =>
  giving(new Set([...patch.values()].flatMap((act) => [...act.keys()])), [0, 1]);

/** Each row in turn with its logic settled, and the patches in lanes so far apart.  */
export function* patchedRows(
  replay: Replay,
  simulator: TraceSimulator,
  patches: readonly Patch[],
  apart = 1,
): Generator<number> {
  const { wide } = simulator;
  for (let row = 0; row < replay.trace.rows; row++) {
    const acts = patches.flatMap((patch, i) => Array.from(patch.get(row) ?? [], (flip) => [...flip, apart * i]));
    for (const [gate, value, lane] of acts) wide.forceVector(gate, lane, value);
    replay.load(simulator, row);
    wide.kernel.simulate();
    for (const [gate, , lane] of acts) wide.forceVector(gate, lane);
    yield row;
    simulator.tick();
  }
}

/** Each patch takes two lanes. The second starts each row from the first's state, and has the unit inverted. */
export async function outcomesOf(
  replay: Replay,
  trials: readonly { readonly unit: Unit; readonly patch: Patch }[],
  failures: readonly Failure[],
  signals: readonly number[],
): Promise<Outcome[]> {
  const { trace, context } = replay;
  const nexts = trace.flipFlops.map((i) => trace.circuit.memory.next[i]);
  const failing = new Map(failures.map(({ row, nets }) => [row, new Set(nets)]));
  const taken = [...trace.measured, ...nexts];
  const all: Outcome[] = [];
  for (const batch of inBatches(trials, lanesFor(trace.circuit) / 2)) {
    using simulator = new TraceSimulator(trace, 2 * batch.length, false);
    const { wide, words } = simulator;
    simulator.inject(batch.flatMap(({ unit, patch }) => [gatesOfPatch(patch), giving(unit.gates, [1, 0])]));
    const history: Int32Array[] = [];
    const outcomes = batch.map((_, copy) => ({
      misses: 0,
      extras: 0,
      wrong: [] as number[],
      heeded: new Map(),
      signalAt: (signal: number, row: number) => (history[row][signal * words + (copy >> 4)] >>> (2 * copy)) & 1,
    }));
    const open = new Int32Array(words);
    for (const copy of range(0, batch.length)) open[copy >> 4] |= 1 << (2 * copy);
    const patches = batch.map(({ patch }) => patch);
    for (const row of patchedRows(replay, simulator, patches, 2)) {
      if (context.watch.due) await context.watch.pause();

      const [wrong, differs] = [new Int32Array(batch.length), new Int32Array(words)];
      for (const net of trace.measured)
        for (const lane of simulator.lanesOff(net, trace.at(row, net), false, open)) {
          outcomes[lane / 2][failing.get(row)?.has(net) ? "misses" : "extras"]++;
          wrong[lane / 2]++;
        }
      const values = wide.arena.intsAt(wide.kernel.values.value, trace.circuit.size * words);
      history[row] = new Int32Array(signals.length * words);
      for (const [i, net] of signals.entries())
        history[row].set(values.subarray(net * words, (net + 1) * words), i * words);
      for (const net of taken)
        for (let word = 0, at = net * words; word < words; word++, at++)
          differs[word] |= values[at] ^ (values[at] >>> 1);
      for (const [copy, { unit, patch }] of batch.entries()) {
        if (wrong[copy] > 0) outcomes[copy].wrong.push(wrong[copy]);
        const act = patch.get(row);
        if (!bitAt(differs, 2 * copy) && !unit.gates.some((gate) => act?.has(gate))) continue;
        const keyed = unit.gates.length > MOST_KEYED ? [] : unit.gates;
        addTo(outcomes[copy].heeded, keyed.map((gate) => simulator.valueOf(gate, 2 * copy + 1)).join(""), row);
      }
      for (const net of nexts)
        for (let at = net * words; at < (net + 1) * words; at++) values[at] = Math.imul(values[at] & EVEN_LANES, 3);
    }
    all.push(...outcomes);
  }
  return all;
}

/** Devices with faults, made by running a random trace. */

import { portsOf, type SequentialCircuit, UNKNOWN } from "../circuit/circuit.js";
import { TraceSimulator } from "../simulation/cycles/simulator.js";
import { Trace } from "../simulation/cycles/trace.js";
import type { LaneFault } from "../simulation/fault.js";
import { Random } from "../support/random.js";
import { randomTrace } from "./random-trace.js";

/** The first copy is healthy. Whatever is unknown is drawn from `seed`, and is the same in all. */
function* drawnCycles(
  simulator: TraceSimulator,
  copies: readonly (readonly LaneFault[])[],
  seed: number,
): Generator<number> {
  const { trace } = simulator;
  const random = new Random(seed);
  const drawn = (value: number): number => (value === UNKNOWN ? random.below(2) : value);
  simulator.inject([[], ...copies]);
  simulator.setState(trace.startOf(trace.runs[0]).map(drawn));
  for (let row = 0; row < trace.rows; row++) {
    for (const net of trace.inputs) simulator.hold(net, drawn(trace.at(row, net)));
    simulator.wide.kernel.simulate();
    if (trace.isSampled(row)) yield row;
    simulator.tick();
  }
}

/** Whether a healthy circuit's outputs are all known on a row. If they never are, every row has to do. */
function certainRows(trace: Trace): (row: number) => boolean {
  if (trace.isClosed) return () => true;
  using simulator = new TraceSimulator(trace, 1);
  const rows = new Set<number>();
  for (const row of simulator.cycles())
    if (trace.circuit.outputs.every((net) => simulator.valueOf(net) !== UNKNOWN)) rows.add(row);
  return (row) => rows.size === 0 || rows.has(row);
}

/** The first of these sets of faults that shows on random cycles, and the ports under it. Few do in a deep circuit. */
export function faultyTrace(
  circuit: SequentialCircuit,
  copies: readonly (readonly LaneFault[])[],
  vectors: number,
  random: Random,
): { index: number; values: Uint8Array } | undefined {
  const [ports, seed] = [portsOf(circuit), random.word()];
  const trace = new Trace(circuit, randomTrace(circuit, "", vectors, random), ports);
  using simulator = new TraceSimulator(trace, copies.length + 1, false);
  const shown = new Int32Array(simulator.words);
  // A difference that the hidden start state alone lets one see would pass for health.
  const isCertain = certainRows(trace);
  for (const row of drawnCycles(simulator, copies, seed)) {
    if (!isCertain(row)) continue;
    for (const net of circuit.outputs)
      for (const [word, bits] of simulator.wide.valuesOf(net).entries()) shown[word] |= bits ^ -simulator.valueOf(net);
    if (shown[0] & 2) break;
  }
  const index = copies.findIndex((_, i) => (shown[(i + 1) >> 5] >>> (i + 1)) & 1);
  if (index < 0) return undefined;
  const values = new Uint8Array(vectors * ports.length);
  for (const row of drawnCycles(simulator, [copies[index]], seed))
    for (const [column, net] of ports.entries())
      values[trace.givenRow(row) * ports.length + column] = simulator.valueOf(net, 1);
  return { index, values };
}

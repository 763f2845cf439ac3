/** The healthy circuit through a trace, and devices with faults that are made by running one. */

import { Random } from "../../support/random.js";
import type { Watch } from "../../support/watch.js";
import { portsOf } from "../circuit.js";
import type { Symptoms } from "../device.js";
import { type Device, UNKNOWN } from "../device.js";
import type { SequentialCircuit } from "./frame.js";
import { type LaneFault, TraceSimulator } from "./simulator.js";
import { randomTrace } from "./stimulus.js";
import { Trace } from "./trace.js";

const ROWS_IN_A_PIECE = 256;

export async function traceSymptoms(circuit: SequentialCircuit, device: Device, watch: Watch): Promise<Symptoms> {
  const trace = new Trace(circuit, device);
  const symptoms: Symptoms = { failing: [], undecided: [], wrong: new Map(), observed: [...trace.measured] };
  using simulator = new TraceSimulator(trace, 1);
  for (const row of simulator.cycles()) {
    if (watch.due) await watch.pause();
    let [fails, isUnsure] = [false, false];
    for (const net of trace.measured) {
      const [reading, value] = [trace.at(row, net), simulator.valueOf(net)];
      if (reading === UNKNOWN || reading === value) continue;
      if (value === UNKNOWN) isUnsure = true;
      else {
        fails = true;
        symptoms.wrong.set(net, (symptoms.wrong.get(net) ?? 0) + 1);
      }
    }
    if (fails || isUnsure) (fails ? symptoms.failing : symptoms.undecided).push(row);
  }
  return symptoms;
}

/** What a healthy circuit shows on `nets`, in pieces. A piece that begins a run says so. */
export function* traceResponses(circuit: SequentialCircuit, device: Device, nets: Int32Array): Generator<Device> {
  const trace = new Trace(circuit, device, nets);
  using simulator = new TraceSimulator(trace, 1);
  const starts = new Set(trace.runs.map(({ first }) => first));
  let [values, vectors, runs]: [Uint8Array, number, number[]] = [new Uint8Array(0), 0, []];
  for (const row of simulator.cycles()) {
    if (vectors === 0) [values, runs] = [new Uint8Array(ROWS_IN_A_PIECE * nets.length), starts.has(row) ? [0] : []];
    for (let column = 0; column < nets.length; column++)
      values[vectors * nets.length + column] = simulator.valueOf(nets[column]);
    if (++vectors < ROWS_IN_A_PIECE && row + 1 < trace.rows && !starts.has(row + 1)) continue;
    yield {
      name: device.name,
      vectors,
      nets,
      values: values.subarray(0, vectors * nets.length),
      runs,
    };
    vectors = 0;
  }
}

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
    yield row;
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
    for (const [column, net] of ports.entries()) values[row * ports.length + column] = simulator.valueOf(net, 1);
  return { index, values };
}

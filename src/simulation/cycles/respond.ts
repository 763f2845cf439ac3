/** The healthy circuit through a trace. */

import { UNKNOWN } from "../../circuit/circuit.js";
import type { SequentialCircuit } from "../../circuit/memory.js";
import type { Watch } from "../../support/watch.js";
import type { Device, Symptoms } from "../../tester/device.js";
import { TraceSimulator } from "./simulator.js";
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

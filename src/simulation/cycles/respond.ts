/** The healthy circuit through a trace. */

import type { SequentialCircuit } from "../../circuit/circuit.js";
import type { Device } from "../../tester/device.js";
import { TraceSimulator } from "./simulator.js";
import { Trace } from "./trace.js";

/** A piece is also the most work between two looks at the clock. */
const NODES_IN_A_PIECE = 2_000_000;

/** What a healthy circuit shows on `nets`, in pieces. A piece that begins a run says so. */
export function* traceResponses(circuit: SequentialCircuit, device: Device, nets: Int32Array): Generator<Device> {
  const trace = new Trace(circuit, device, nets);
  using simulator = new TraceSimulator(trace, 1);
  const most = Math.min(256, Math.ceil(NODES_IN_A_PIECE / circuit.size));
  const starts = new Set(device.runs ?? [0]);
  let [values, vectors, runs]: [Uint8Array, number, number[]] = [new Uint8Array(0), 0, []];
  for (const step of simulator.cycles()) {
    if (!trace.isSampled(step)) continue;
    const row = trace.givenRow(step);
    if (vectors === 0) [values, runs] = [new Uint8Array(most * nets.length), starts.has(row) ? [0] : []];
    for (let column = 0; column < nets.length; column++)
      values[vectors * nets.length + column] = simulator.valueOf(nets[column]);
    if (++vectors < most && row + 1 < device.vectors && !starts.has(row + 1)) continue;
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

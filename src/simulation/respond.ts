import type { Circuit } from "../circuit/circuit.js";
import { UNKNOWN } from "../circuit/circuit.js";
import { isSequential } from "../circuit/memory.js";
import { range } from "../support/collections.js";
import type { Device } from "../tester/device.js";
import { traceResponses } from "./cycles/respond.js";
import { emptyMeasured, pack } from "./measured.js";
import { LANES, simulateWithUnknowns } from "./simulate.js";
import { vectorsToPass, WideSimulator } from "./wide/simulator.js";

function* withUnknowns(circuit: Circuit, device: Device, rows: readonly number[], nets: Int32Array): Generator<Device> {
  const word = emptyMeasured(circuit);
  for (let first = 0; first < rows.length; first += LANES) {
    pack(device, rows, first, word);
    simulateWithUnknowns(circuit, word.values, word.known);
    const vectors = Math.min(LANES, rows.length - first);
    const values = new Uint8Array(vectors * nets.length);
    nets.forEach((net, column) => {
      for (let lane = 0; lane < vectors; lane++)
        values[lane * nets.length + column] =
          (word.known[net] >>> lane) & 1 ? (word.values[net] >>> lane) & 1 : UNKNOWN;
    });
    yield { name: device.name, vectors, nets, values };
  }
}

/** The same in the wide kernel, where a vector has a lane for "surely 1" and a later one for "possibly 1". */
function ternaryValues(
  simulator: WideSimulator,
  device: Device,
  rows: readonly number[],
  nets: Int32Array,
): Uint8Array {
  const [half, width] = [simulator.upperHalf, nets.length];
  simulator.load(device, rows);
  const lanes = simulator.read(nets, 2 * half * Math.ceil(rows.length / half));
  const values = new Uint8Array(rows.length * width);
  for (let row = 0, at = 0; row < rows.length; row++)
    for (let lane = simulator.laneOf(row) * width; at < (row + 1) * width; at++, lane++)
      values[at] = lanes[lane] === lanes[lane + half * width] ? lanes[lane] : UNKNOWN;
  return values;
}

/** What a healthy circuit shows on `nets` for the devices' inputs, in pieces. */
export function* healthyResponses(circuit: Circuit, devices: Iterable<Device>, nets: Int32Array): Generator<Device> {
  if (isSequential(circuit)) {
    for (const device of devices) yield* traceResponses(circuit, device, nets);
    return;
  }
  const most = vectorsToPass(circuit);
  using simulator = new WideSimulator(circuit, { vectors: most });
  for (const device of devices) {
    let ternary: WideSimulator | undefined;
    using _ = { [Symbol.dispose]: () => ternary?.[Symbol.dispose]() };
    for (let first = 0; first < device.vectors; first += most) {
      const rows = range(first, Math.min(device.vectors, first + most));
      if (rows.length <= LANES) yield* withUnknowns(circuit, device, rows, nets);
      else if (!ternary && simulator.load(device, rows, true))
        yield { name: device.name, vectors: rows.length, nets, values: simulator.read(nets, rows.length) };
      else {
        ternary ??= new WideSimulator(circuit, { vectors: rows.length, ternary: true });
        yield { name: device.name, vectors: rows.length, nets, values: ternaryValues(ternary, device, rows, nets) };
      }
    }
  }
}

/** The same for one device, whole: a row for each vector. */
export function healthyValues(circuit: Circuit, device: Device, nets: Int32Array): Uint8Array {
  const values = new Uint8Array(device.vectors * nets.length);
  let at = 0;
  for (const piece of nets.length > 0 ? healthyResponses(circuit, [device], nets) : []) {
    values.set(piece.values, at);
    at += piece.values.length;
  }
  return values;
}

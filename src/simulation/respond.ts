import { type Circuit, isSequential, UNKNOWN } from "../circuit/circuit.js";
import { range } from "../support/collections.js";
import type { Device } from "../tester/device.js";
import { traceResponses } from "./cycles/respond.js";
import { emptyMeasured, pack } from "./measured.js";
import { LANES, laneMask, simulate, simulateWithUnknowns } from "./simulate.js";
import { vectorsToPass, WideSimulator } from "./wide/simulator.js";

/** Up to 32 rows, with unknown inputs too. */
function narrowValues(circuit: Circuit, device: Device, rows: readonly number[], nets: Int32Array): Uint8Array {
  const word = emptyMeasured(circuit);
  pack(device, rows, 0, word);
  if (word.known.subarray(0, circuit.inputCount).every((known) => known === laneMask(rows.length))) {
    simulate(circuit, word.values);
    word.known.fill(-1);
  } else simulateWithUnknowns(circuit, word.values, word.known);
  const values = new Uint8Array(rows.length * nets.length);
  for (let lane = 0, at = 0; lane < rows.length; lane++)
    for (const net of nets) values[at++] = (word.known[net] >>> lane) & 1 ? (word.values[net] >>> lane) & 1 : UNKNOWN;
  return values;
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
  const made: { binary?: WideSimulator; ternary?: WideSimulator } = {};
  const valuesOf = (device: Device, rows: readonly number[]): Uint8Array => {
    if (rows.length <= LANES) return narrowValues(circuit, device, rows, nets);
    made.binary ??= new WideSimulator(circuit, { vectors: most });
    if (!made.ternary && made.binary.load(device, rows, true)) return made.binary.read(nets, rows.length);
    made.ternary ??= new WideSimulator(circuit, { vectors: rows.length, ternary: true });
    return ternaryValues(made.ternary, device, rows, nets);
  };
  try {
    for (const device of devices) {
      for (let first = 0; first < device.vectors; first += most) {
        const rows = range(first, Math.min(device.vectors, first + most));
        yield { name: device.name, vectors: rows.length, nets, values: valuesOf(device, rows) };
      }
      made.ternary?.[Symbol.dispose]();
      made.ternary = undefined;
    }
  } finally {
    made.binary?.[Symbol.dispose]();
    made.ternary?.[Symbol.dispose]();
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

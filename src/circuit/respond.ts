import { range } from "../support/collections.js";
import type { Circuit } from "./circuit.js";
import { type Device, emptyMeasured, pack, UNKNOWN } from "./device.js";
import { LANES, simulateWithUnknowns } from "./simulate.js";

/** What a healthy circuit shows on `nets` for a device's inputs, 32 vectors at a time. */
export function* healthyResponse(circuit: Circuit, device: Device, nets: Int32Array): Generator<Device> {
  const rows = range(0, device.vectors);
  const word = emptyMeasured(circuit);
  for (let first = 0; first < device.vectors; first += LANES) {
    pack(device, rows, first, word);
    simulateWithUnknowns(circuit, word.values, word.known);
    const vectors = Math.min(LANES, device.vectors - first);
    const values = new Uint8Array(vectors * nets.length);
    nets.forEach((net, column) => {
      for (let lane = 0; lane < vectors; lane++)
        values[lane * nets.length + column] =
          (word.known[net] >>> lane) & 1 ? (word.values[net] >>> lane) & 1 : UNKNOWN;
    });
    yield { name: device.name, vectors, nets, values };
  }
}

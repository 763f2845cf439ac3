import type { Circuit } from "../../circuit/circuit.js";
import type { Device } from "../../circuit/device.js";
import { csvRows } from "../csv.js";

/** Devices that share their columns, as the CSV that `readDevices` reads. */
export function* observationCsv(circuit: Circuit, devices: Iterable<Device>, deviceColumn: boolean): Generator<string> {
  let first = true;
  for (const { name, nets, values, vectors } of devices) {
    const headings = Array.from(nets, (net) => circuit.netNames[net]);
    if (first) yield csvRows([deviceColumn ? ["device", ...headings] : headings]);
    first = false;
    const prefix = deviceColumn ? `${csvRows([[name]]).slice(0, -1)},` : "";
    for (let row = 0; row < vectors; row++) {
      const cells = Array.from(values.subarray(row * nets.length, (row + 1) * nets.length), (value) => "01X"[value]);
      yield `${prefix}${cells.join(",")}\n`;
    }
  }
}

/** What the user adds to a device at the bench. */

import { type Circuit, UNKNOWN } from "../circuit/circuit.js";
import { observationCsv } from "../formats/observations/write.js";
import { InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { printable, quoted } from "../support/words.js";
import { type Device, deviceWith } from "../tester/device.js";
import type { Edit } from "./messages.js";

/** A fail log has no nets to probe, and a dump with every change of its inputs no rows to put a reading in. */
export const takesReadings = (device: Device): boolean => !device.scan && !device.moments;

/** The device with one more value. `vector` counts from 1. */
export function withReading(circuit: Circuit, device: Device, name: string, vector: number, value: number): Device {
  const net = circuit.netByName.get(name);
  if (net === undefined)
    throw new InputError(`${circuit.name} has no net ${quoted(name)}.${didYouMean(name, circuit.netByName.keys())}`);
  if (!(Number.isInteger(vector) && vector >= 1 && vector <= device.vectors))
    throw new InputError(`there is no vector ${vector}: ${printable(device.name)} has ${device.vectors}`);
  const nets = device.nets.includes(net) ? device.nets : Int32Array.from([...device.nets, net]);
  const [values, width, old] = [
    new Uint8Array(device.vectors * nets.length).fill(UNKNOWN),
    device.nets.length,
    device.values,
  ];
  for (let row = 0; row < device.vectors; row++)
    values.set(old.subarray(row * width, (row + 1) * width), row * nets.length);
  values[(vector - 1) * nets.length + nets.indexOf(net)] = value;
  return deviceWith(device, { nets, values });
}

export const edited = (circuit: Circuit, device: Device, edits: readonly Edit[]): Device =>
  edits.reduce(
    (own, edit) => ("net" in edit ? withReading(circuit, own, edit.net, edit.vector, edit.value) : own),
    device,
  );

/** As a file that the command line reads back. */
export function measurementsCsv(circuit: Circuit, device: Device): string {
  const [starts, width] = [device.runs ?? [0], device.nets.length];
  const runs = starts.map((first, i) => {
    const end = starts[i + 1] ?? device.vectors;
    return {
      name: device.name,
      nets: device.nets,
      runs: [0],
      vectors: end - first,
      values: device.values.subarray(first * width, end * width),
    };
  });
  return [...observationCsv(circuit, runs, true, false, runs.length > 1)].join("");
}

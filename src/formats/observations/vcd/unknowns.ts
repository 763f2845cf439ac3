/** In a dump, x or z is what a signal did, and not a gap in the measurements. It is read as unknown all the same. */

import { type Circuit, UNKNOWN } from "../../../circuit/circuit.js";
import { healthyResponses } from "../../../simulation/respond.js";
import { printable } from "../../../support/words.js";
import { type Device, withDropped } from "../../../tester/device.js";

/** Notes on the device if an output is x or z where the healthy circuit has a value. */
export function withUnknownOutputs(circuit: Circuit, device: Device): Device {
  const { nets, values, dropped } = device;
  if (dropped || !values.includes(UNKNOWN)) return device;
  const ports = new Set(circuit.outputs.subarray(0, circuit.portCount));
  const columns = [...nets.keys()].filter((column) => ports.has(nets[column]) && nets[column] >= circuit.inputCount);
  const hasUnknown = (row: number): boolean => columns.some((column) => values[row * nets.length + column] === UNKNOWN);
  let last = device.vectors - 1;
  while (last >= 0 && !hasUnknown(last)) last--;
  if (last < 0) return device;
  let row = 0;
  for (const piece of healthyResponses(
    circuit,
    [device],
    Int32Array.from(columns, (column) => nets[column]),
  )) {
    for (let at = 0; at < piece.values.length; row++)
      for (const column of columns) {
        if (piece.values[at++] === UNKNOWN || values[row * nets.length + column] !== UNKNOWN) continue;
        const what = `outputs that are x or z where they should be 0 or 1, first ${printable(circuit.netNames[nets[column]])} in row ${row + 1}`;
        return withDropped(device, [{ kind: "values", what }]);
      }
    if (row > last) break;
  }
  return device;
}

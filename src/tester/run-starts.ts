/** The state in which a run of clock cycles begins. */

import { type SequentialCircuit, UNKNOWN } from "../circuit/circuit.js";
import { ascending } from "../support/collections.js";
import type { Device, RunStart } from "./device.js";

/** The device with a run that begins at each of these rows. */
export function withStarts(device: Device, given: ReadonlyMap<number, RunStart>): Device {
  const starts = new Map([...given].filter(([row]) => row < device.vectors));
  if (starts.size === 0) return device;
  const runs = [...new Set([0, ...starts.keys()])].sort(ascending);
  return { ...device, starts, ...(runs.length > 1 && { runs }) };
}

/** For each flip-flop 0, 1 or `UNKNOWN`, in the run that begins at this row. */
export function startAt({ gateNames, memory }: SequentialCircuit, device: Device, row: number): Uint8Array {
  const own = device.starts?.get(row);
  if (!own) return memory.start;
  const isUnknown = own.isUnknown && !(row === 0 && memory.isStartGiven);
  return memory.start.map((value, i) => {
    const name = gateNames[memory.gate[i]];
    return Object.hasOwn(own.forced, name) ? own.forced[name] : isUnknown ? UNKNOWN : value;
  });
}

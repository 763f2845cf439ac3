import type { Circuit } from "../circuit/circuit.js";
import type { Device } from "../tester/device.js";
import { LANES } from "./simulate.js";

/** Up to 32 vectors, one a lane, by net. */
export interface Measured {
  readonly known: Int32Array;
  readonly values: Int32Array;
}

export function emptyMeasured(circuit: Circuit): Measured {
  return { known: new Int32Array(circuit.size), values: new Int32Array(circuit.size) };
}

/** Puts the vectors `rows[first]`, `rows[first + 1]`, … into the lanes of the device's nets. */
export function pack(device: Device, rows: ArrayLike<number>, first: number, into: Measured): void {
  const { nets, values } = device;
  const lanes = Math.min(LANES, rows.length - first);
  for (let column = 0; column < nets.length; column++) {
    let ones = 0;
    let unknown = lanes === LANES ? 0 : -1 << lanes;
    for (let lane = 0; lane < lanes; lane++) {
      const value = values[rows[first + lane] * nets.length + column];
      ones |= (value & 1) << lane;
      unknown |= (value >> 1) << lane;
    }
    into.values[nets[column]] = ones;
    into.known[nets[column]] = ~unknown;
  }
}

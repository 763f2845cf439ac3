/** Devices that are known by a fail log. */

import { UNKNOWN } from "../circuit/circuit.js";
import { type Device, deviceWith } from "./device.js";
import type { ScanTest } from "./scan.js";

/** How one device differs from the expected responses. Both lists hold indexes into their `values`. */
export interface FailLog {
  readonly failing: Int32Array;
  /** Ranges within a row, each from its first index up to but without its second. */
  readonly unobserved: readonly (readonly [from: number, to: number])[];
}

export interface Logged {
  readonly expected: Device;
  readonly log: FailLog;
}

/** By the getter of its values, so that a copy of a device has its log for just as long as it has those. */
const logs = new WeakMap<object, Logged>();
let latest: { readonly log: FailLog; readonly values: Uint8Array } | undefined;

function valuesUnder(expected: Device, log: FailLog): Uint8Array {
  if (latest?.log === log) return latest.values;
  const values = expected.values.slice();
  for (const [from, to] of log.unobserved) values.fill(UNKNOWN, from, to);
  for (const index of log.failing) values[index] = expected.values[index] ^ 1;
  latest = { log, values };
  return values;
}

/** Thousands of logs share one table of patterns, so a device's own values exist only while it is the one at work. */
export function loggedDevice(expected: Device, name: string, log: FailLog, scan?: ScanTest): Device {
  const get = (): Uint8Array => valuesUnder(expected, log);
  logs.set(get, { expected, log });
  return Object.defineProperty(deviceWith(expected, { name, scan }), "values", { get, enumerable: true });
}

export const logOf = (device: Device): Logged | undefined =>
  logs.get(Object.getOwnPropertyDescriptor(device, "values")?.get ?? logs);

/** Single values of a device, without making all of them. */
export function valueReader(device: Device): (index: number) => number {
  const { expected = device, log } = logOf(device) ?? {};
  const { values } = log && log.unobserved.length > 0 ? device : expected;
  const failing = new Set(values === expected.values ? log?.failing : []);
  return (index) => values[index] ^ Number(failing.has(index));
}

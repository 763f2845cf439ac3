/** Devices that are known by a fail log. */

import { UNKNOWN } from "../circuit/circuit.js";
import { type Device, deviceWith } from "./device.js";
import type { ScanTest } from "./scan.js";

/** How one device differs from the expected responses. Both lists hold indexes into their `values`. */
export interface FailLog {
  readonly failing: ArrayLike<number>;
  /** Ranges, each from its first index up to but without its second. */
  readonly unobserved: readonly (readonly [from: number, to: number])[];
}

let latest: { readonly log: FailLog; readonly values: Uint8Array } | undefined;

function valuesUnder(expected: Device, log: FailLog): Uint8Array {
  if (latest?.log === log) return latest.values;
  const values = expected.values.slice();
  for (const [from, to] of log.unobserved) values.fill(UNKNOWN, from, to);
  for (let i = 0; i < log.failing.length; i++) values[log.failing[i]] = expected.values[log.failing[i]] ^ 1;
  latest = { log, values };
  return values;
}

/** Thousands of logs share one table of patterns, so a device's own values exist only while it is the one at work. */
export function loggedDevice(expected: Device, name: string, log: FailLog, scan?: ScanTest): Device {
  return deviceWith(expected, {
    name,
    scan,
    get values() {
      return valuesUnder(expected, log);
    },
  });
}

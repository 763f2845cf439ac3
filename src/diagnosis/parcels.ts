/** Devices on their way to a thread. A lot's threads share the circuit, the patterns and the good values, and get only the logs. */

import type { Circuit } from "../circuit/circuit.js";
import { host } from "../host/index.js";
import type { GoodValues } from "../simulation/good-values.js";
import { knownGood, LogCones } from "../simulation/log-cones.js";
import type { Adjacency } from "../support/collections.js";
import { type Device, deviceWith } from "../tester/device.js";
import { type FailLog, loggedDevice, logOf } from "../tester/fail-log.js";
import type { ScanTest } from "../tester/scan.js";

export interface Lot {
  readonly circuit: Circuit;
  /** If the devices are logs: a healthy one, and what they have in common. */
  readonly expected?: Device;
  readonly scan?: Pick<ScanTest, "chains" | "controls">;
  readonly good?: GoodValues;
}

export type Parcel =
  Device | (Pick<Device, "name" | "dropped"> & { readonly log: FailLog; readonly own?: Omit<ScanTest, "chains"> });

function shared<Numbers extends Int32Array | Uint8Array>(array: Numbers): Numbers {
  const copy = new (array.constructor as new (buffer: ArrayBufferLike) => Numbers)(host.sharedMemory(array.byteLength));
  copy.set(array);
  return copy;
}

export function lotOf(circuit: Circuit, devices: readonly Device[]): Lot {
  const lists = ({ start, items }: Adjacency): Adjacency => ({ start: shared(start), items: shared(items) });
  const { op, isGate, fanin, fanout } = circuit;
  const lot = {
    circuit: { ...circuit, op: shared(op), isGate: shared(isGate), fanin: lists(fanin), fanout: lists(fanout) },
  };
  const device = devices.find((one) => logOf(one)?.log.failing.length);
  if (!device) return lot;
  const { name, vectors, nets, scan } = device;
  return {
    ...lot,
    expected: { name, vectors, nets, values: logOf(device)?.expected.values as Uint8Array },
    scan: scan && { chains: scan.chains, controls: scan.controls },
    good: LogCones.of(circuit, device)?.good,
  };
}

export function parcelOf(device: Device, lot: Lot): Parcel {
  const [{ name, dropped, nets, scan }, logged] = [device, logOf(device)];
  if (!logged || logged.expected.values !== lot.expected?.values || nets !== lot.expected.nets)
    return deviceWith(device, { madeFor: undefined });
  const own = scan && { flushes: scan.flushes, shiftFailures: scan.shiftFailures, end: scan.end };
  return { name, dropped, log: logged.log, own };
}

export function deviceIn(parcel: Parcel, { circuit, expected, scan, good }: Lot): Device {
  if (!("log" in parcel) || !expected) return parcel as Device;
  if (good) knownGood.set(expected.values, { plain: circuit.pins?.plain ?? circuit, values: good });
  const { name, dropped, log, own } = parcel;
  return deviceWith(loggedDevice(expected, name, log, own && scan && { ...scan, ...own }), { dropped });
}

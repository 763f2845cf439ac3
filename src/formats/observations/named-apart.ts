import { type Device, deviceWith } from "../../tester/device.js";
import { stemOf } from "../source.js";

export type Found = { readonly device: Device; readonly file: string };

/** Devices of different files are never joined: where names clash, the file's tells them apart. */
export function namedApart(found: readonly Found[]): Device[] {
  const uses = new Map<string, number>();
  for (const { device } of found) uses.set(device.name, (uses.get(device.name) ?? 0) + 1);
  return found.map(({ device, file }) => {
    if (uses.get(device.name) === 1) return device;
    return deviceWith(device, { name: device.name === stemOf(file) ? file : `${file}:${device.name}` });
  });
}

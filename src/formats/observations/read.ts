import type { Circuit } from "../../circuit/circuit.js";
import type { Device } from "../../circuit/device.js";
import { endingOf, readSource, type Source, stemOf } from "../source.js";
import { textOf } from "../text.js";
import { readAssignments } from "./assignments.js";
import { looksLikeBitStrings, readBitStrings } from "./bit-strings.js";
import { Collector } from "./collector.js";
import { looksLikeJson, readJson } from "./json.js";
import { NetNames } from "./net-names.js";
import { looksLikeScenario, readScenario } from "./scenario.js";
import { readTable } from "./table.js";

export interface ReadDevicesOptions {
  /** Make every vector a device of its own, named by its number. */
  readonly each?: boolean;
  /** Told of what was skipped, such as a column of timestamps. */
  readonly onWarning?: (message: string) => void;
}

function devicesFrom(source: Source, names: NetNames, options: ReadDevicesOptions, firstNumber: number): Device[] {
  const collector = new Collector(names, source.file, options.onWarning ?? (() => {}));
  const text = textOf(source);
  if (endingOf(source.file) === "scn" || looksLikeScenario(text)) readScenario(text, collector);
  else if (looksLikeJson(text)) readJson(text, collector);
  else if (looksLikeBitStrings(text, collector)) readBitStrings(text, collector);
  else readTable(text, collector);
  return collector.devices(options.each ?? false, firstNumber);
}

/** Reads the devices of one or more files. Devices of different files are never joined. Throws `InputError`. */
export async function readDevices(
  circuit: Circuit,
  paths: string | readonly string[],
  options: ReadDevicesOptions = {},
): Promise<Device[]> {
  const names = new NetNames(circuit);
  const found: { device: Device; file: string }[] = [];
  const uses = new Map<string, number>();
  for (const path of typeof paths === "string" ? [paths] : paths) {
    const source = await readSource(path);
    for (const device of devicesFrom(source, names, options, found.length + 1)) {
      found.push({ device, file: source.file });
      uses.set(device.name, (uses.get(device.name) ?? 0) + 1);
    }
  }
  return found.map(({ device, file }) => {
    if (uses.get(device.name) === 1) return device;
    return { ...device, name: device.name === stemOf(file) ? file : `${file}:${device.name}` };
  });
}

/** Reads observations that are in memory. `file` names them in messages, and names the device. */
export function parseDevices(
  circuit: Circuit,
  content: string | Uint8Array,
  options: ReadDevicesOptions & { readonly file?: string } = {},
): Device[] {
  return devicesFrom(
    { file: options.file ?? "device", bytes: Buffer.from(content) },
    new NetNames(circuit),
    options,
    1,
  );
}

/** @internal The vectors of `--observe`, each written as `a=0,b=1`. */
export function observedDevices(
  circuit: Circuit,
  vectors: readonly string[],
  each: boolean,
  firstNumber: number,
): Device[] {
  const collector = new Collector(new NetNames(circuit), "--observe", () => {});
  for (const vector of vectors) readAssignments(vector, collector);
  return collector.devices(each, firstNumber).map((device) => (each ? device : { ...device, name: "observed" }));
}

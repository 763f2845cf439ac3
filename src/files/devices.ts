/** Observations, patterns and fail logs from disk. */
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Circuit } from "../circuit/circuit.js";
import { Collector } from "../formats/observations/collector.js";
import { NetNames } from "../formats/observations/net-names.js";
import {
  circuitToRead,
  patternsFrom,
  type ReadDevicesOptions,
  tableText,
  vectorsIn,
} from "../formats/observations/read.js";
import { VcdReader } from "../formats/observations/vcd/read.js";
import { LogReader } from "../formats/patterns/logs.js";
import { endingOf, stemOf } from "../formats/source.js";
import { causeOf, InputError, type Warn } from "../support/errors.js";
import { type Device, deviceWith } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import type { Patterns } from "../tester/patterns.js";
import { isFolder } from "./paths.js";
import { piecesOf, readIncluded, readSource } from "./read.js";

type Found = { readonly device: Device; readonly file: string };

/** @internal A STIL file, or any file of vectors. */
export async function readPatterns(circuit: Circuit, path: string, onWarning?: Warn): Promise<Patterns> {
  const source = await readSource(path);
  return patternsFrom(
    tableText(source, new NetNames(circuit), onWarning).text,
    source.file,
    circuit,
    onWarning,
    readIncluded,
  );
}

/** The path itself, or the files of a folder with `die2` before `die10`, but for hidden ones and the patterns. */
function logsIn(path: string, patterns: string): string[] {
  if (path === "-" || !isFolder(path)) return [path];
  let names: string[];
  try {
    names = readdirSync(path).filter((name) => !name.startsWith("."));
  } catch (error) {
    throw new InputError(`cannot read it: ${causeOf(error)}`, { file: path });
  }
  const files = names
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => join(path, name))
    .filter((file) => !isFolder(file) && resolve(file) !== resolve(patterns));
  if (files.length === 0) throw new InputError("this folder holds no fail logs", { file: path });
  return files;
}

/** Devices of different files are never joined: where names clash, the file's tells them apart. */
function namedApart(found: readonly Found[]): Device[] {
  const uses = new Map<string, number>();
  for (const { device } of found) uses.set(device.name, (uses.get(device.name) ?? 0) + 1);
  return found.map(({ device, file }) => {
    if (uses.get(device.name) === 1) return device;
    return deviceWith(device, { name: device.name === stemOf(file) ? file : `${file}:${device.name}` });
  });
}

async function readLogs(
  circuit: Circuit,
  paths: readonly string[],
  patterns: string,
  options: ReadDevicesOptions,
): Promise<Device[]> {
  const files = paths.flatMap((path) => logsIn(path, patterns));
  const { failLimit, onWarning } = options;
  const reader = new LogReader(await readPatterns(circuit, patterns, onWarning), failLimit, onWarning);
  const found: Found[] = [];
  for (const path of files) {
    const source = await readSource(path);
    found.push({ device: reader.device(source), file: source.file });
  }
  reader.finish();
  return devicesFor(circuit, namedApart(found));
}

/** @internal With `takesStil` a STIL file is read too, as its inputs and expected values. */
export async function readVectors(
  circuit: Circuit,
  paths: readonly string[],
  options: ReadDevicesOptions,
  takesStil = false,
): Promise<Device[]> {
  const names = new NetNames(circuit);
  const found: Found[] = [];
  for (const path of paths) {
    if (endingOf(path) === "vcd") {
      // A dump may be far larger than memory.
      const reader = new VcdReader(new Collector(names, path, options.onWarning ?? (() => {})), options);
      for await (const piece of piecesOf(path)) reader.write(piece);
      for (const device of reader.devices(options.each ?? false, found.length + 1)) found.push({ device, file: path });
      continue;
    }
    const source = await readSource(path);
    const devices = vectorsIn(source, names, options, found.length + 1, takesStil ? readIncluded : undefined);
    for (const device of devices) found.push({ device, file: source.file });
  }
  return namedApart(found);
}

/** Reads the devices of one or more files. Devices of different files are never joined. Throws `InputError`. */
export async function readDevices(
  netlist: Circuit,
  paths: string | readonly string[],
  options: ReadDevicesOptions = {},
): Promise<Device[]> {
  const circuit = circuitToRead(netlist, options);
  const all = typeof paths === "string" ? [paths] : [...paths];
  return typeof options.patterns === "string"
    ? readLogs(circuit, all, options.patterns, options)
    : readVectors(circuit, all, options);
}

/** Observations, patterns and fail logs from disk. */

import type { Circuit } from "../circuit/circuit.js";
import { type OpenFile, opened } from "../formats/long-text.js";
import { Collector } from "../formats/observations/collector.js";
import { type Found, namedApart } from "../formats/observations/named-apart.js";
import { NetNames } from "../formats/observations/net-names.js";
import { circuitToRead, patternsFrom, type ReadDevicesOptions, vectorsIn } from "../formats/observations/read.js";
import { VcdReader } from "../formats/observations/vcd/read.js";
import { LogReader } from "../formats/patterns/logs.js";
import { endingOf } from "../formats/source.js";
import { withRaces } from "../simulation/cycles/raced.js";
import { InputError, type Warn } from "../support/errors.js";
import type { Device } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import type { Patterns } from "../tester/patterns.js";
import { logsIn } from "./lots.js";
import { openIncluded, withOpenFile } from "./open.js";
import { piecesOf, readSource } from "./read.js";

/** @internal A STIL file, or any file of vectors. */
export const readPatterns = (circuit: Circuit, path: string, onWarning?: Warn): Promise<Patterns> =>
  withOpenFile(path, (open) => patternsFrom(open, circuit, onWarning, openIncluded));

/** Reads each file. One that is bad input is handed to `onUnreadable`, if there is that and it is not the only file. */
async function readEach(
  files: readonly string[],
  { onUnreadable }: ReadDevicesOptions,
  read: (file: string, count: number) => Promise<Found[]>,
): Promise<Device[]> {
  const found: Found[] = [];
  for (const file of files) {
    try {
      for (const one of await read(file, found.length)) found.push(one);
    } catch (error) {
      if (!(error instanceof InputError && onUnreadable && files.length > 1)) throw error;
      onUnreadable(file, error);
    }
  }
  return namedApart(found);
}

async function readLogs(
  circuit: Circuit,
  paths: readonly string[],
  patterns: string,
  options: ReadDevicesOptions,
): Promise<Device[]> {
  const { failLimit, onWarning } = options;
  const files = await logsIn(paths, patterns, onWarning);
  const reader = new LogReader(await readPatterns(circuit, patterns, onWarning), failLimit, onWarning);
  const devices = await readEach(files, options, async (path) => {
    const source = await readSource(path);
    return [{ device: reader.device(source), file: source.file }];
  });
  reader.finish();
  return devicesFor(circuit, devices);
}

/** A dump may be far larger than memory. */
async function readDump(
  path: string,
  names: NetNames,
  options: ReadDevicesOptions,
  firstNumber: number,
): Promise<Device[]> {
  const reader = new VcdReader(new Collector(names, path, options.onWarning ?? (() => {})), options);
  for await (const piece of piecesOf(path)) reader.write(piece);
  return reader.devices(options.each ?? false, firstNumber).map((device) => withRaces(names.circuit, device));
}

/** @internal With `takesStil` a STIL file is read too, as its inputs and expected values. */
export function readVectors(
  circuit: Circuit,
  paths: readonly string[],
  options: ReadDevicesOptions,
  takesStil = false,
): Promise<Device[]> {
  const names = new NetNames(circuit);
  return readEach(paths, options, async (path, count) => {
    const from = (file: string, devices: Device[]): Found[] => devices.map((device) => ({ device, file }));
    if (endingOf(path) === "vcd") return from(path, await readDump(path, names, options, count + 1));
    const read = (open: OpenFile): Found[] =>
      from(open.file, vectorsIn(open, names, options, count + 1, takesStil ? openIncluded : undefined));
    return takesStil ? withOpenFile(path, read) : read(opened(await readSource(path)));
  });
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

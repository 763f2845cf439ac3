import type { Circuit } from "../../circuit/circuit.js";
import { withMemory } from "../../circuit/memory.js";
import type { DiagnoseOptions } from "../../diagnosis/question/options.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, KIND, type Kind } from "../../support/option-kinds.js";
import type { Device } from "../../tester/device.js";
import { deviceWith } from "../../tester/device.js";
import { devicesFor } from "../../tester/match-devices.js";
import type { Patterns } from "../../tester/patterns.js";
import { logsIn } from "../patterns/folder.js";
import { LogReader } from "../patterns/logs.js";
import { readStil } from "../patterns/stil/read.js";
import { vectorPatterns } from "../patterns/vectors.js";
import { endingOf, readSource, type Source, stemOf } from "../source.js";
import { containerOf, textOf } from "../text.js";
import { asTable } from "../workbook.js";
import { readAssignments } from "./assignments.js";
import { Collector } from "./collector.js";
import { looksLikeStil } from "./foreign.js";
import { NetNames } from "./net-names.js";
import { devicesFrom, streamedDump } from "./recognise.js";
import { isBit } from "./values.js";
import type { DumpOptions } from "./vcd/options.js";

export interface ReadDevicesOptions extends DumpOptions, Pick<DiagnoseOptions, "sequential" | "initial"> {
  /** Make every vector a device of its own, named by its number. */
  readonly each?: boolean;
  /** Told of what was skipped, such as a column of timestamps. */
  readonly onWarning?: (message: string) => void;
  /** The path of a STIL file or a file of vectors. Each file is then one device's fail log, and a folder holds many. */
  readonly patterns?: string;
  /** The tester stopped logging at so many failures. */
  readonly failLimit?: number;
}

interface ParseDevicesOptions extends ReadDevicesOptions {
  readonly file?: string;
  /** The text of the patterns, not their path. */
  readonly patterns?: string;
}

type Warn = (message: string) => void;
type Found = { readonly device: Device; readonly file: string };

const isStil = (source: Source): boolean => endingOf(source.file) === "stil" || looksLikeStil(textOf(source));

/** Patterns go by the netlist itself, whose flip-flops a circuit with pins has lost. */
function patternsFrom(source: Source, circuit: Circuit, onWarning: Warn = () => {}): Patterns {
  const names = new NetNames(circuit.pins?.plain ?? circuit);
  if (isStil(source)) return readStil(textOf(source, onWarning), source.file, names, onWarning);
  return vectorPatterns(names.circuit, source.file, devicesFrom(source, names, { onWarning }, 1), onWarning);
}

async function readTableSource(path: string, names: NetNames, onWarning?: Warn): Promise<Source> {
  return asTable(await readSource(path), (cell) => !isBit(cell) && names.knows(cell), onWarning);
}

/** @internal A STIL file, or any file of vectors. */
export async function readPatterns(circuit: Circuit, path: string, onWarning?: Warn): Promise<Patterns> {
  return patternsFrom(await readTableSource(path, new NetNames(circuit), onWarning), circuit, onWarning);
}

/** Checks the options, and gives the circuit that the devices are read for. */
function circuitToRead(
  circuit: Circuit,
  options: Omit<ParseDevicesOptions, "file">,
  more: Readonly<Record<string, Kind>> = {},
): Circuit {
  const kinds = { each: KIND.flag, onWarning: KIND.callback, patterns: KIND.text, failLimit: KIND.positive };
  checkOptions(options, {
    ...kinds,
    clock: KIND.text,
    scope: KIND.text,
    sequential: KIND.flag,
    initial: KIND.bit,
    ...more,
  });
  const hasPatterns = typeof options.patterns === "string";
  if (options.failLimit && !hasPatterns) throw new InputError("failLimit goes with patterns");
  if (options.each && hasPatterns) throw new InputError("each does not go with patterns: a fail log is one device");
  if (!options.sequential) return circuit;
  if (options.each || hasPatterns)
    throw new InputError(`${hasPatterns ? "patterns" : "each"} does not go with sequential`);
  return withMemory(circuit, options.initial ?? undefined);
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
      for (const device of await streamedDump(path, names, options, found.length + 1))
        found.push({ device, file: path });
      continue;
    }
    const source = await readTableSource(path, names, options.onWarning);
    const devices =
      takesStil && isStil(source)
        ? [patternsFrom(source, circuit, options.onWarning).expected]
        : devicesFrom(source, names, options, found.length + 1);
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

/** Reads observations that are in memory. `file` names them in messages, and names the device. */
export function parseDevices(
  netlist: Circuit,
  content: string | Uint8Array,
  options: ParseDevicesOptions = {},
): Device[] {
  const circuit = circuitToRead(netlist, options, { file: KIND.text });
  const [file, bytes] = [options.file ?? "device", Buffer.from(content)];
  if (containerOf(bytes) === "xlsx")
    throw new InputError("parseDevices takes text, and this is an .xlsx workbook. Read it with readDevices", { file });
  const { patterns, failLimit, onWarning } = options;
  if (typeof patterns !== "string") return devicesFrom({ file, bytes }, new NetNames(circuit), options, 1);
  const source = { file: "patterns", bytes: Buffer.from(patterns) };
  const reader = new LogReader(patternsFrom(source, circuit, onWarning), failLimit, onWarning);
  const device = reader.device({ file, bytes });
  reader.finish();
  return devicesFor(circuit, [device]);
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

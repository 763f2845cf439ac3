import type { Circuit } from "../../circuit/circuit.js";
import type { Device } from "../../circuit/device.js";
import { deviceWith } from "../../circuit/device.js";
import { InputError } from "../../support/errors.js";
import { endingOf, readSource, type Source, stemOf } from "../source.js";
import { containerOf, textOf } from "../text.js";
import { asTable } from "../workbook.js";
import { readAssignments } from "./assignments.js";
import { looksLikeBitStrings, readBitStrings } from "./bit-strings.js";
import { Collector } from "./collector.js";
import { refusalByContent, refusalByEnding } from "./foreign.js";
import { looksLikeJson, readJson } from "./json.js";
import { NetNames } from "./net-names.js";
import { looksLikeScenario, readScenario } from "./scenario.js";
import { sigrokCapture } from "./sigrok.js";
import { readTable } from "./table.js";
import { isBit } from "./values.js";

export interface ReadDevicesOptions {
  /** Make every vector a device of its own, named by its number. */
  readonly each?: boolean;
  /** Told of what was skipped, such as a column of timestamps. */
  readonly onWarning?: (message: string) => void;
}

function collect(text: string, collector: Collector, each: boolean): void {
  const capture = sigrokCapture(text);
  if (capture) readTable(capture.table, collector, capture.period);
  else if (endingOf(collector.file) === "scn" || looksLikeScenario(text)) readScenario(text, collector, each);
  else if (looksLikeJson(text)) readJson(text, collector);
  else if (looksLikeBitStrings(text, collector)) readBitStrings(text, collector);
  else readTable(text, collector);
}

function devicesFrom(source: Source, names: NetNames, options: ReadDevicesOptions, firstNumber: number): Device[] {
  const { each = false, onWarning = () => {} } = options;
  const collector = new Collector(names, source.file, onWarning);
  const text = textOf(source, onWarning);
  const foreign = refusalByContent(text);
  if (foreign) throw collector.error(foreign, 1);
  try {
    collect(text, collector, each);
    return collector.devices(each, firstNumber);
  } catch (error) {
    const named = error instanceof InputError && refusalByEnding(endingOf(source.file));
    throw named ? collector.error(named, 1) : error;
  }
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
    const isName = (cell: string): boolean => !isBit(cell) && names.knows(cell);
    const source = await asTable(await readSource(path), isName, options.onWarning);
    for (const device of devicesFrom(source, names, options, found.length + 1)) {
      found.push({ device, file: source.file });
      uses.set(device.name, (uses.get(device.name) ?? 0) + 1);
    }
  }
  return found.map(({ device, file }) => {
    if (uses.get(device.name) === 1) return device;
    return deviceWith(device, { name: device.name === stemOf(file) ? file : `${file}:${device.name}` });
  });
}

/** Reads observations that are in memory. `file` names them in messages, and names the device. */
export function parseDevices(
  circuit: Circuit,
  content: string | Uint8Array,
  options: ReadDevicesOptions & { readonly file?: string } = {},
): Device[] {
  const [file, bytes] = [options.file ?? "device", Buffer.from(content)];
  if (containerOf(bytes) === "xlsx")
    throw new InputError("parseDevices takes text, and this is an .xlsx workbook. Read it with readDevices", { file });
  return devicesFrom({ file, bytes }, new NetNames(circuit), options, 1);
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

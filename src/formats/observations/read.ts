import type { Circuit } from "../../circuit/circuit.js";
import { overTime } from "../../circuit/memory.js";
import type { DiagnoseOptions } from "../../diagnosis/question/options.js";
import { Buffer } from "../../host/index.js";
import { withRaces } from "../../simulation/cycles/raced.js";
import { InputError, type Warn } from "../../support/errors.js";
import { checkOptions, KIND, type Kind } from "../../support/option-kinds.js";
import { type Device, type Dropped, withDropped } from "../../tester/device.js";
import { devicesFor } from "../../tester/match-devices.js";
import type { Patterns } from "../../tester/patterns.js";
import { longTextOf, type OpenFile, opened, wholeOf } from "../long-text.js";
import { LogReader } from "../patterns/logs.js";
import { readStil, type StilIncluder } from "../patterns/stil/read.js";
import { rowsOfDevices, vectorPatterns } from "../patterns/vectors.js";
import { endingOf, type Source } from "../source.js";
import { textOf } from "../text.js";
import { asTable } from "../workbook/table.js";
import { readAssignments } from "./assignments.js";
import { Collector } from "./collector.js";
import { looksLikeStil } from "./foreign.js";
import { NetNames } from "./net-names.js";
import { NotPlain, plainRows } from "./plain-rows.js";
import { devicesFrom } from "./recognise.js";
import { isBit } from "./values.js";
import type { DumpOptions } from "./vcd/options.js";

export interface ReadDevicesOptions extends DumpOptions, Pick<DiagnoseOptions, "sequential" | "initial"> {
  /** Make every vector a device of its own, named by its number. */
  readonly each?: boolean;
  /** Told of what was skipped, such as a column of timestamps. */
  readonly onWarning?: (message: string) => void;
  /** With several files: told of each that cannot be read, while the others still are. Without it, that is an error. */
  readonly onUnreadable?: (path: string, error: InputError) => void;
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

/** The text of a file of vectors, which may be a workbook. */
function tableText(given: Source, names: NetNames, onWarning?: Warn): { text: string; dropped?: readonly Dropped[] } {
  const source = asTable(given, (cell) => !isBit(cell) && names.knows(cell), onWarning);
  return { text: textOf(source, onWarning), dropped: source.dropped };
}

/** @internal Zero bytes are passed over, so that wide encodings are known too. */
export const isStil = (open: OpenFile): boolean =>
  endingOf(open.file) === "stil" ||
  looksLikeStil(
    open
      .read(0, 1 << 20)
      .toString("latin1")
      .replace(/^[\0\xbb\xbf\xef\xfe\xff]+|\0/g, ""),
  );

/** @internal Patterns go by the netlist itself, whose flip-flops a circuit with pins has lost. */
export function patternsFrom(
  open: OpenFile,
  circuit: Circuit,
  onWarning: Warn = () => {},
  include?: StilIncluder,
): Patterns {
  const [names, { file }] = [new NetNames(circuit.pins?.plain ?? circuit), open];
  if (isStil(open)) return readStil(longTextOf(open, onWarning), names, onWarning, include);
  try {
    const rows = plainRows(open, names.circuit);
    if (rows) return vectorPatterns(names.circuit, file, rows, onWarning);
  } catch (error) {
    if (!(error instanceof NotPlain)) throw error;
  }
  const devices = devicesFrom(tableText(wholeOf(open), names, onWarning).text, file, names, { onWarning }, 1);
  return vectorPatterns(names.circuit, file, rowsOfDevices(names.circuit, devices), onWarning);
}

/** @internal The devices of a file of vectors. With `include`, a STIL file is read too, as its inputs and expected values. */
export function vectorsIn(
  open: OpenFile,
  names: NetNames,
  options: ReadDevicesOptions,
  firstNumber: number,
  include?: StilIncluder,
): Device[] {
  if (include && isStil(open)) return [patternsFrom(open, names.circuit, options.onWarning, include).expected];
  const { text, dropped = [] } = tableText(wholeOf(open), names, options.onWarning);
  return devicesFrom(text, open.file, names, options, firstNumber).map((device) =>
    withRaces(names.circuit, withDropped(device, dropped)),
  );
}

/** @internal Checks the options, and gives the circuit that the devices are read for. */
export function circuitToRead(
  circuit: Circuit,
  options: Omit<ParseDevicesOptions, "file">,
  more: Readonly<Record<string, Kind>> = {},
): Circuit {
  const kinds = { each: KIND.flag, onWarning: KIND.callback, patterns: KIND.text, failLimit: KIND.positive };
  checkOptions(options, {
    ...kinds,
    onUnreadable: KIND.callback,
    clock: KIND.text,
    atEdge: KIND.oneOf(() => ["old", "new"]),
    scope: KIND.text,
    sequential: KIND.flag,
    initial: KIND.bit,
    ...more,
  });
  const hasPatterns = typeof options.patterns === "string";
  if (options.failLimit && !hasPatterns) throw new InputError("failLimit goes with patterns");
  if (options.each && hasPatterns) throw new InputError("each does not go with patterns: a fail log is one device");
  if (options.sequential && (options.each || hasPatterns))
    throw new InputError(`${hasPatterns ? "patterns" : "each"} does not go with sequential`);
  return overTime(circuit, options.sequential, options.initial ?? undefined);
}

/** Reads observations that are in memory. `file` names them in messages, and names the device. */
export function parseDevices(
  netlist: Circuit,
  content: string | Uint8Array,
  options: ParseDevicesOptions = {},
): Device[] {
  const circuit = circuitToRead(netlist, options, { file: KIND.text });
  const [file, bytes] = [options.file ?? "device", Buffer.from(content)];
  const { patterns, failLimit, onWarning } = options;
  if (typeof patterns !== "string") return vectorsIn(opened({ file, bytes }), new NetNames(circuit), options, 1);

  const open = opened({ file: "patterns", bytes: Buffer.from(patterns) });
  const reader = new LogReader(patternsFrom(open, circuit, onWarning), failLimit, onWarning);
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

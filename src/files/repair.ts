/** `repair`, which needs the draft's own text and so starts from its file. */

import { readFileSync } from "node:fs";
import { relative } from "node:path";
import type { Circuit } from "../circuit/circuit.js";
import { devicesUnder } from "../diagnosis/golden/device.js";
import { circuitUnder, DIAGNOSIS_ROWS, type DiagnoseOptions, settingsFor } from "../diagnosis/question/options.js";
import { circuitFrom } from "../formats/netlists/read.js";
import type { NetlistFormat } from "../formats/netlists/write/whole.js";
import { isVerilog } from "../formats/rtl/recognise.js";
import type { Source } from "../formats/source.js";
import { textOf } from "../formats/text.js";
import type { RepairResult } from "../repair/result.js";
import { InputError } from "../support/errors.js";
import { checkOptions, KIND } from "../support/option-kinds.js";
import { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { includeFromDisk, type ReadCircuitOptions, readCircuit, sourcesOf } from "./circuits.js";
import { statOf } from "./paths.js";

export interface RepairOptions extends ReadCircuitOptions, Omit<DiagnoseOptions, "sites"> {
  /** For a netlist: the format to write. By default it is the draft's own, or else Verilog. */
  readonly format?: "v" | "bench" | "blif";
  /** @internal If it has been read already. */
  readonly draft?: Circuit;
}

const FORMATS = ["v", "bench", "blif"] as const;
const DEFAULT_EDITS = 5;

function formatOf(source: Source): NetlistFormat | undefined {
  const head = source.bytes.toString("latin1", 0, 1 << 16);
  if (isVerilog(source)) return "v";
  return /^\s*\.(model|inputs)\b/m.test(head) ? "blif" : /^\s*INPUT\s*\(/im.test(head) ? "bench" : undefined;
}

/** `patch` takes no absolute path and none that leads upwards, and must find a byte-order mark. */
function headOf(file: string): { path: string; mark: string } {
  const near = relative(".", file);
  const hasMark = statOf(file)?.isFile() && readFileSync(file).toString("hex", 0, 3) === "efbbbf";
  return { path: near.startsWith("..") ? file : near, mark: hasMark ? "\uFEFF" : "" };
}

const picked = <Whole extends object, Key extends keyof Whole>(whole: Whole, keys: readonly Key[]): Pick<Whole, Key> =>
  Object.fromEntries(keys.map((key) => [key, whole[key]])) as Pick<Whole, Key>;

/**
 * Repairs the netlist or the source at this path: against `golden`, or for source so that the devices pass. It writes no
 * file. `limit` is the most edits of source to check and give, by default 5.
 */
export async function repair(
  path: string,
  devices: Iterable<Device>,
  options: RepairOptions = {},
): Promise<RepairResult> {
  const { muxOrder, top, library, define, parameter, format: wanted, draft: given, ...asked } = options;
  const reading = { muxOrder, top, library, define, parameter, ...picked(options, ["sites", "signal"]) };
  checkOptions({ format: wanted }, { format: KIND.oneOf(() => FORMATS) });
  const [sources, { signal, timeout }] = [await sourcesOf(path, reading), options];
  const draft = circuitUnder(given ?? (await readCircuit(path, reading)), asked);
  const settings = settingsFor(draft, asked, DIAGNOSIS_ROWS);
  const all = devicesUnder(draft, devices, asked);
  const golden = all[0]?.golden;
  if (settings.faultModel !== "any") throw new InputError("repair needs no --fault-model");
  if (draft.design?.isMarked) {
    const [{ DesignFiles }, { repairSource }, { goldenJudge, traceJudge }] = await Promise.all([
      import("./source.js"),
      import("../repair/source.js"),
      import("../repair/judges.js"),
    ]);
    const watch = new Watch({ timeout, signal });
    using files = new DesignFiles(sources.filter(isVerilog), reading, watch);
    const court = { settings, watch, signal, prepared: (design: Circuit) => circuitUnder(design, asked) };
    const judge = golden ? goldenJudge(golden, court) : traceJudge(all, court);
    const limit = (options.limit ?? DEFAULT_EDITS) || Infinity;
    return await repairSource({ design: draft, judge, limit, reader: (changed) => files.reader(changed), headOf });
  }
  if (!golden)
    throw new InputError("to repair a netlist takes --golden. For Verilog and a trace, add --sites statements");
  if (draft.memory || draft.pins || draft.units)
    throw new InputError(
      "a netlist is repaired gate by gate and register by register: without --sequential, --units or other --sites",
    );
  const own = draft.design ? undefined : formatOf(sources[0]);
  const format = wanted ?? own ?? "v";
  const readBack = (text: string): Circuit =>
    circuitFrom(
      { file: `${sources[0].file}.${format}`, bytes: Buffer.from(text) },
      format === own ? { muxOrder, top } : {},
      sources.slice(1),
      includeFromDisk(),
    );
  const { repairNetlist } = await import("../repair/netlist.js");
  const result = await repairNetlist({
    draft,
    golden,
    text: format === own ? textOf(sources[0]) : undefined,
    format,
    settings,
    signal,
    readBack,
  });
  return { ...result, ...(format === own && sources[0].file === path && { file: path }) };
}

import { readSource } from "../../files/read.js";
import { repair } from "../../files/repair.js";
import { csvRows } from "../../formats/csv.js";
import { joinNames } from "../../formats/name-lists.js";
import { WRITERS } from "../../formats/netlists/write/whole.js";
import { endingOf, type Source } from "../../formats/source.js";
import { host } from "../../host/index.js";
import type { RepairResult } from "../../repair/result.js";
import { InputError } from "../../support/errors.js";
import { listed, plural, printable } from "../../support/words.js";
import type { Command } from "../command.js";
import { exitCodeOf } from "../exit.js";
import {
  diagnoseOptions,
  FAULTS,
  GOLDEN,
  initialOf,
  loadChosenDevices,
  loadCircuit,
  OBSERVATIONS,
  readingOf,
} from "../inputs.js";
import { FORMATS, type Format, filesRead, Output } from "../output.js";
import { choice, number, SOLVER, seconds, text } from "../spec.js";
import { notify } from "../terminal.js";

const SHOWN_LINES = 40;

/** What is edited keeps its code page, or a patch would not apply. */
const inEncodingOf = (source: Source | undefined, text: string): Uint8Array =>
  source && !host.isUtf8(source.bytes) && !source.bytes.includes(0)
    ? host.library("iconv-lite").encode(text, "windows-1252")
    : Buffer.from(text);

function verdict({ status, proved, sites, added, removed, text: made }: RepairResult, isSource: boolean): string {
  const stop = status === "timeout" ? " before the time-out" : status === "interrupted" ? " before the stop" : "";
  if (made === null) return `No small edit was found${stop} that serves. circdiag locate names the suspects.`;
  if (sites.length === 0)
    return proved ? "Proved equivalent as it is: nothing needs repair." : "It passes as it is: nothing needs repair.";
  const where = listed(sites.map(printable));
  if (!isSource)
    return `Repaired at ${where}: ${plural(added, "gate is", "gates are")} new or changed, and ${removed} removed. Read back, it is proved equivalent.`;
  return proved
    ? `With this edit at ${where}, it is proved equivalent:`
    : `With this edit at ${where}, it passes. That is no proof that the edit is right:`;
}

function tableLines(result: RepairResult, isSource: boolean): string[] {
  const { change, others = [], notes } = result;
  return [
    verdict(result, isSource),
    ...(change.length > 0
      ? ["", ...change.slice(0, SHOWN_LINES).map((line) => printable(line.replaceAll("\t", " ")))]
      : []),
    ...(change.length > SHOWN_LINES ? [`… and ${plural(change.length - SHOWN_LINES, "more line")}`] : []),
    ...(others.length > 0
      ? [
          "",
          "Other edits that serve:",
          ...others.map((one) => printable(`  ${one.site}  ${one.text.replaceAll("\t", " ")}`)),
        ]
      : []),
    ...notes,
  ];
}

function summaryOf(result: RepairResult, format: Format, isSource: boolean): string {
  const { text: _, change: __, file: ___, ...summary } = result;
  const { status, proved, sites, added, removed } = summary;
  if (format === "csv")
    return csvRows([
      ["status", "proved", "sites", "added", "removed"],
      [status, String(proved), joinNames(sites), added, removed],
    ]);
  return `${format === "table" ? tableLines(result, isSource).join("\n") : JSON.stringify(summary)}\n`;
}

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Correct a netlist against a golden design, or edit Verilog source so that it passes a trace",
  options: {
    ...GOLDEN,
    output: text("The corrected netlist (.v, .bench or .blif), or for source a unified diff", "o"),
    format: choice("Of the summary on standard output (default table)", ...FORMATS),
    "max-size": number("Change at most so many of the netlist's gates, if that will do"),
    limit: number("For source: the most edits to check and list; 0 is no limit (default 5)"),
    timeout: seconds("Seconds to look for a small repair (default: 15 for a netlist, which then gets a larger one)"),
    ...FAULTS,
    ...OBSERVATIONS,
    device: text("Only this device"),
    ...SOLVER,
  },
  examples: [
    "repair circuits/counter4-draft.v --golden circuits/counter4.v -o fixed.v",
    "repair circuits/fifo.v observations/fifo.csv -o fix.patch",
  ],
  async run(args, interruption) {
    const [draft, path, format] = [
      await loadCircuit(args),
      args.text("output"),
      args.text<Format>("format") ?? "table",
    ];
    const [isSource, ending] = [draft.design?.isMarked === true, endingOf(path ?? "")];
    if (path === "-") throw new InputError("-o needs a file, since the summary goes to standard output");
    if (path !== undefined && isSource === Object.hasOwn(WRITERS, ending.replace(/^sv$/, "v")))
      throw new InputError(
        isSource
          ? "the repair of source is a diff: name it as fix.patch"
          : "a netlist is written as .v, .bench or .blif",
        { file: path },
      );
    const devices = await loadChosenDevices(args, draft);
    const options = {
      ...readingOf(args),
      ...(await diagnoseOptions(args, draft)),
      sequential: args.flag("sequential"),
      initial: initialOf(args),
    };
    const output = path === undefined ? undefined : new Output(path, filesRead(args));
    const written = isSource || path === undefined ? undefined : (ending.replace(/^sv$/, "v") as keyof typeof WRITERS);
    const result = await repair(args.operands[0], devices, {
      ...options,
      draft,
      format: written,
      signal: interruption(),
    });
    if (result.text !== null) {
      output?.writeBytes(inEncodingOf(await readSource(result.file ?? "").catch(() => undefined), result.text));
      await output?.close();
    }
    const summary = new Output(undefined);
    summary.write(summaryOf(result, format, isSource));
    await summary.close();
    if (format !== "table") notify([verdict(result, isSource).replace(/:$/, "."), ...result.notes].join("\n"));
    // A netlist is repaired and proved even after its time-out.
    return result.proved ? 0 : exitCodeOf(result.status);
  },
};

/** What suspects, explain, next and report share: their input, and one result for each device in any format. */

import type { AnalysisOptions, AnalysisResult } from "../analysis/options.js";
import type { Circuit } from "../circuit/circuit.js";
import { readSource } from "../files/read.js";
import { type Cell, csvRows } from "../formats/csv.js";
import { readNeighbours } from "../formats/neighbours.js";
import { readPriors } from "../formats/priors.js";
import { JsonResults } from "../formats/results/json.js";
import { unreadableKeys } from "../formats/results/writer.js";
import type { LocateOptions } from "../locate/locate.js";
import { inShard, type Shard } from "../support/shard.js";
import { printable } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { wrapped } from "../text/layout.js";
import type { Arguments } from "./arguments.js";
import { BatchStatus } from "./batch-status.js";
import type { Interruption } from "./command.js";
import { diagnoseOptions, FAULTS, loadChosenDevices, loadCircuit, OBSERVATIONS, type Use } from "./inputs.js";
import { formatOf, Output } from "./output.js";
import { flag, number, type OptionSpecs, positive, SOLVER, seconds, text } from "./spec.js";
import { deviceProgress, notify, progressClock, warn } from "./terminal.js";

export const ANALYSIS: OptionSpecs = {
  ...FAULTS,
  ...OBSERVATIONS,
  device: text("Only this device"),
  ...SOLVER,
  timeout: seconds("Seconds for each device"),
};

export const NEIGHBOURS: OptionSpecs = {
  neighbours: {
    ...text("A file of the nets that can be bridged: each line a net and its neighbours"),
    alias: "neighbors",
  },
  layout: {
    ...text("A SPEF file, whose coupled nets can be bridged, or a DEF file, for places on the die; repeat it for both"),
    repeats: true,
  },
};

export const WEIGHING: OptionSpecs = {
  all: flag("Weigh every minimal diagnosis, not only the smallest"),
  "any-order": flag("With --all: take them as found, which is faster but biases a cut list"),
  "max-size": number("Leave out diagnoses with more gates"),
  priors: text("A file of failure rates, by gate or by gate type"),
  limit: number("Rest on at most this many groups; 0 is no limit (default 10000)"),
  jobs: positive("Threads for many devices (default 1)"),
  ...ANALYSIS,
};

export async function loadAnalysis(
  args: Arguments,
  interruption: Interruption,
  use?: Use,
  shard?: Shard,
): Promise<{ circuit: Circuit; devices: Device[]; all: Device[]; options: AnalysisOptions & LocateOptions }> {
  const circuit = await loadCircuit(args);
  const all = await loadChosenDevices(args, circuit, use);
  const devices = all.filter((_, i) => inShard(i, shard));
  const layout = args.has("layout")
    ? await (await import("../files/layouts.js")).readLayout(circuit, args.texts("layout"), { onWarning: warn })
    : undefined;
  const path = args.text("priors");
  const priors = path === undefined ? undefined : readPriors(circuit, await readSource(path), warn);
  const pairs = args.text("neighbours");
  const neighbours = pairs === undefined ? undefined : readNeighbours(circuit, await readSource(pairs), warn);
  const show = progressClock();
  const onProgress = (index: number): void => show(() => deviceProgress(index, devices.length));
  return {
    circuit,
    devices,
    all,
    options: {
      ...(await diagnoseOptions(args, circuit)),
      priors,
      neighbours,
      layout,
      jobs: args.number("jobs"),
      onProgress,
      signal: interruption(),
    },
  };
}

export interface ResultShape<Result> {
  /** Keys of JSON that go before the results. */
  readonly header?: object;
  /** After `device`. */
  readonly columns: readonly string[];
  csv(result: Result): Cell[][];
  table(result: Result): string[];
  /** How many rows say something, if not all do. */
  found?(result: Result): number;
  /** What the rows of CSV cannot say, for standard error. */
  aside?(result: Result): string[];
  /** In place of any format: the one text that is written once all results have come. */
  document?(): string;
  /** Sees every result, for `ending`. */
  keep?(result: Result): void;
  /** What follows the last result: as keys of JSON, and as lines. */
  ending?(): { readonly keys: object; readonly lines: readonly string[] } | undefined;
}

export const percent = (probability: number): string => `${(100 * probability).toPrecision(3)}%`;

export async function writeResults<Result extends Omit<AnalysisResult, "exact"> & { readonly exact?: boolean }>(
  args: Arguments,
  results: AsyncIterable<Result> | Iterable<Result>,
  shape: ResultShape<Result>,
): Promise<number> {
  const format = shape.document ? "document" : formatOf(args);
  const output = Output.for(args);
  const json = new JsonResults(output, format === "jsonl", shape.header);
  if (format === "csv") output.write(csvRows([["device", ...shape.columns]]));
  const batch = new BatchStatus();
  let [rows, separator] = [0, ""];
  for await (const result of results) {
    const { device, notes, exact, status } = result;
    const cells = format === "csv" || status === "interrupted" ? shape.csv(result) : [];
    const found = shape.found?.(result) ?? cells.length;
    rows += found;
    const worded = batch.add(status, found > 0);
    if (worded) shape.keep?.(result);
    if (format === "table" && !worded) continue;
    if (format === "table") {
      const closing = exact === undefined ? [] : [`The answer is ${exact ? "" : "not "}exact.`];
      const lines = [...shape.table(result), ...notes, ...closing];
      const hang = (line: string): number => 2 + (/^.*\S {2,}(?=\S)/.exec(line)?.[0].length ?? 2);
      output.write(
        `${separator}${printable(device)}\n${lines.flatMap((line) => wrapped(`  ${line}`.trimEnd(), output.width, hang(line))).join("\n")}\n`,
      );
      separator = "\n";
    } else if (format === "csv") output.write(csvRows(cells.map((row) => [device, ...row])));
    else if (format !== "document") await json.add(() => output.write(JSON.stringify(result)));
    if (worded || output.full) await output.flush();
    if (worded && (format !== "table" || output.isFile))
      for (const note of [
        ...((!format.startsWith("json") && format !== "table" && shape.aside?.(result)) || []),
        ...notes,
      ])
        notify(`${printable(device)}: ${note}`);
  }
  if (shape.document) output.write(shape.document());
  const ending = shape.ending?.();
  const unreadable = unreadableKeys(args.unreadable);
  if (format.startsWith("json")) json.end((ending || unreadable) && { ...ending?.keys, ...unreadable });
  if (ending && format === "table") output.write(`\n${ending.lines.join("\n")}\n`);
  else if (ending && format !== "json") notify(ending.lines.join("\n"));
  batch.finish(output, format);
  await (format === "csv" ? output.closeTable(rows, batch.stopped) : output.close());
  return batch.exitCode;
}

import type { Outcome } from "../../diagnosis/answer/outcome.js";
import { modelOf } from "../../diagnosis/fault-models/table.js";
import { devicesUnder } from "../../diagnosis/golden/device.js";
import { DIAGNOSIS_ROWS, ENGINE_NAMES, GROUP_ROWS, settingsFor } from "../../diagnosis/question/options.js";
import { runDevices } from "../../diagnosis/schedule.js";
import { counterexampleCsv } from "../../formats/observations/write.js";
import { csvWriter } from "../../formats/results/csv.js";
import { jsonWriter } from "../../formats/results/json.js";
import { SUMMARY_HEADER, summaryRow, unreadableRows } from "../../formats/results/summary.js";
import { endingOf } from "../../formats/source.js";
import { InputError } from "../../support/errors.js";
import { inShard, parseShard } from "../../support/shard.js";
import { plural, printable } from "../../support/words.js";
import { cutNotice, diagnoses, emptyAnswer, nearestLines, remarksOn } from "../../text/messages.js";
import { TABLE_ROWS, tableWriter } from "../../text/table.js";
import { BatchStatus } from "../batch-status.js";
import type { Command } from "../command.js";
import { diagnoseOptions, FAULTS, GOLDEN, loadChosenDevices, loadCircuit, OBSERVATIONS } from "../inputs.js";
import { FORMAT, formatOf, Output, sideOutput } from "../output.js";
import { choice, flag, number, positive, SOLVER, seconds, text } from "../spec.js";
import { deviceProgress, notify, progressClock, warn } from "../terminal.js";

function progressOf({ size, lowerBound, upperBound, listed }: Outcome): string {
  if (size !== null || listed > 0n)
    return `${size === null ? "" : `smallest size ${size}, `}${diagnoses(listed)} so far`;
  return upperBound === null
    ? `at least ${plural(lowerBound, "gate")}`
    : `between ${lowerBound} and ${plural(upperBound, "gate")}`;
}

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "List the sets of gates that can be to blame: by default, every smallest one",
  options: {
    all: flag("Every minimal diagnosis, smallest first"),
    "any-order": flag("With --all: as they are found"),
    first: flag("One minimal diagnosis, of any size"),
    "max-size": number("Leave out diagnoses with more gates"),
    ...FAULTS,
    engine: choice("auto (default) uses the circuit's structure; the others are the papers'", ...ENGINE_NAMES),
    ...SOLVER,
    ...OBSERVATIONS,
    ...GOLDEN,
    counterexamples: text("With --golden: also write the vectors that were needed, as observations"),
    device: text("Only this device"),
    groups: flag("Write groups, not single diagnoses; in the table, leave nothing out"),
    limit: number("Stop after this many rows a device; 0 is no limit (default 1000)"),
    timeout: seconds("Seconds for each device"),
    shard: text("K/N: every N-th device from the K-th; circdiag merge joins the JSON outputs"),
    jobs: positive("Threads for many devices (default: one for each core, where that pays)"),
    summary: text("Also write a CSV with one row for every device: its status, size, count and bounds"),
    ...FORMAT,
  },
  examples: ["diagnose c17 observations/c17.csv", "diagnose board.bench log.csv --all --limit 0 -o diagnoses.csv"],
  async run(args, interruption) {
    const format = formatOf(args);
    if (/^html?$/.test(endingOf(args.text("output") ?? "")) && !args.has("format"))
      throw new InputError('diagnose writes a table, CSV or JSON. For a page, use "circdiag report"', {
        file: args.text("output"),
      });
    const groups = args.flag("groups");
    const jobs = args.number("jobs");
    const shard = parseShard(args.text("shard"));
    const circuit = await loadCircuit(args);
    const options = await diagnoseOptions(args, circuit);
    const rows = format === "table" ? TABLE_ROWS : groups ? GROUP_ROWS : DIAGNOSIS_ROWS;
    const settings = { ...settingsFor(circuit, options, rows), hints: true };
    const all = devicesUnder(circuit, await loadChosenDevices(args, circuit), options);
    const devices = all.filter((_, i) => inShard(i, shard));
    const stamp = shard && (await import("../../files/shards.js")).stampFor(shard, circuit, all, settings);
    if (shard && format !== "json") warn("circdiag merge takes shards in JSON only");
    const signal = interruption();
    if (args.has("counterexamples") && !options.golden) throw new InputError("--counterexamples goes with --golden");
    const [summary, found] = ["summary", "counterexamples"].map((option) => sideOutput(args, option));
    summary?.write(SUMMARY_HEADER);
    const output = Output.for(args);
    const names = modelOf(settings).names(circuit);
    const writer =
      format === "table"
        ? tableWriter(output, circuit, settings, { names, width: output.width, whole: groups })
        : format === "csv"
          ? csvWriter(output, { names, groups })
          : jsonWriter(
              output,
              { names, netNames: circuit.netNames, groups, shard: stamp, unreadable: args.unreadable },
              format === "jsonl",
            );
    const batch = new BatchStatus();
    let listed = 0n;
    const show = progressClock();
    const onProgress = (index: number, outcome?: Outcome): void => {
      if (format === "csv") output.push();
      show(() => `${deviceProgress(index, devices.length)}${outcome ? `: ${progressOf(outcome)}` : ""}`);
    };
    for await (const run of runDevices(circuit, devices, settings, { jobs, signal, onProgress })) {
      const { outcome } = run;
      const unstarted = batch.interrupted && outcome.unstarted;
      if (!unstarted || format !== "table") await writer.device(run);
      summary?.write(summaryRow(run, names));
      if (summary?.full) await summary.flush();
      if (found) for (const text of counterexampleCsv(circuit, outcome.golden?.counterexamples)) found.write(text);
      listed += outcome.listed;
      if (!batch.add(outcome.status, !unstarted)) continue;
      await output.flush();
      const notice = emptyAnswer(outcome, settings) ?? cutNotice(outcome, settings, names);
      if (format !== "table" || output.isFile)
        for (const line of [...(notice ? [notice] : []), ...remarksOn(outcome)])
          notify(`${printable(outcome.device)}: ${line}`);
      if (format === "csv" && outcome.nearest?.length) notify(nearestLines(outcome, names).join("\n"));
    }
    writer.end();
    batch.finish(output, format);
    await (format === "csv" ? output.closeTable(listed, batch.stopped) : output.close());
    summary?.write(unreadableRows(args.unreadable));
    await summary?.close();
    await found?.close();
    return batch.exitCode;
  },
};

import { statSync } from "node:fs";
import { join } from "node:path";
import { mergeShards } from "../../experiments/merge.js";
import { Store } from "../../experiments/store.js";
import { mergedCsv, mergedJson, readShards } from "../../files/shards.js";
import { endingOf } from "../../formats/source.js";
import type { LocateResult } from "../../locate/result.js";
import { InputError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { writeResults } from "../analysis-io.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { defectShape } from "../defects-io.js";
import { exitCodeOf } from "../exit.js";
import { presentRun } from "../experiment-output.js";
import { FORMAT, formatOf, Output, writeOutput } from "../output.js";
import { text } from "../spec.js";
import { notify } from "../terminal.js";

async function mergeExperiment(args: Arguments): Promise<number> {
  if (args.has("output") || args.has("format"))
    throw new InputError("an experiment is merged into a folder: use --out");
  const { manifest, rows, home } = mergeShards(args.operands);
  const out = args.text("out");
  using store = new Store(out === undefined ? home : join(out, manifest.settings.experiment), manifest, false);
  for (const row of rows) if (!store.rows.has(row.id)) store.add(row);
  return await presentRun(store);
}

export const command: Command = {
  operands: "<shards..>",
  describe: "Join the shards of an experiment (folders) or of diagnose or locate (JSON files)",
  options: { out: text("For an experiment: write to OUT/EXPERIMENT, not beside the shards"), ...FORMAT },
  examples: ["merge results/full/table1", "merge part-*.json -o diagnoses.csv"],
  async run(args, interruption) {
    if (statSync(args.operands[0], { throwIfNoEntry: false })?.isDirectory()) return mergeExperiment(args);
    const { results, unreadable, locate } = await readShards(args.operands);
    if (args.has("out") || (args.text("format") === "table" && !locate))
      throw new InputError("diagnoses are merged into JSON, JSON Lines or CSV: use -o FILE");
    for (const file of unreadable ?? []) args.unreadable.push(file);
    const ending = args.text("format") ?? endingOf(args.text("output") ?? "");
    if (locate) return writeResults(args, results as unknown as LocateResult[], defectShape(locate, ending));
    const format = formatOf(args);
    await writeOutput(
      Output.for(args),
      format === "csv" ? mergedCsv(results) : mergedJson({ results, unreadable }, format === "jsonl"),
      interruption(),
    );
    const cut = results.filter(({ status }) => status !== "complete");
    if (cut.length > 0) notify(`The list is partial for ${plural(cut.length, "device")}.`);
    return cut.reduce((code, { status }) => Math.max(code, exitCodeOf(status)), 0);
  },
};

import type { Circuit } from "../../circuit/circuit.js";
import { rowWord } from "../../circuit/memory.js";
import { statOf } from "../../files/paths.js";
import { readSource } from "../../files/read.js";
import { isHandWritten } from "../../formats/rtl/recognise.js";
import { endingOf } from "../../formats/source.js";
import { locate } from "../../locate/locate.js";
import { parseShard } from "../../support/shard.js";
import { printable } from "../../support/words.js";
import { loadAnalysis, NEIGHBOURS, writeResults } from "../analysis-io.js";
import type { Command } from "../command.js";
import { defectShape, summarised } from "../defects-io.js";
import { OBSERVATIONS, SOURCE_SITES } from "../inputs.js";
import { FORMATS, formatOf, OUTPUT, sideOutput } from "../output.js";
import { choice, number, positive, seconds, text } from "../spec.js";
import { notify, warn } from "../terminal.js";

const MOST_HAND_WRITTEN_NODES = 20_000;

/** Simple source reads as a netlist, and its user will wonder where the lines are. */
async function pointToStatements(circuit: Circuit, path: string): Promise<void> {
  const isSmallVerilog =
    /^s?v$/.test(endingOf(path)) && circuit.size < MOST_HAND_WRITTEN_NODES && statOf(path)?.isFile();
  if (isSmallVerilog && isHandWritten(await readSource(path), circuit.pins?.plain ?? circuit))
    notify(`${printable(path)} reads as a netlist. To get its lines in place of nets, add --sites statements`);
}

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Say what is wrong: a stuck pin, a bridge or a bad gate; or in Verilog source, which statement",
  options: {
    ...NEIGHBOURS,
    ...SOURCE_SITES,
    healthy: text("Gates, inputs, pins or statements that are known to be good: names, or @file"),
    limit: number("About the most candidates for a defect; 0 is no limit (default 100)"),
    timeout: seconds("Seconds for each device"),
    ...OBSERVATIONS,
    device: text("Only this device"),
    shard: text("K/N: every N-th device from the K-th; circdiag merge joins the JSON outputs"),
    jobs: positive("Threads for many devices (default: one for each core, where that pays)"),
    summary: text("Also write a CSV with one row for every device: its status, its counts and its likeliest defects"),
    ...OUTPUT,
    format: choice(
      "By default from the ending of --output, else table. sarif is for Verilog source, and lyrdb for KLayout",
      ...FORMATS,
      "sarif",
      "lyrdb",
    ),
  },
  examples: [
    "locate alu8 observations/alu8-batch.csv",
    "locate board.v log.csv --neighbours pairs.csv -o defects.json",
    "locate circuits/fifo.v observations/fifo.csv",
  ],
  async run(args, interruption) {
    const shard = parseShard(args.text("shard"));
    const { circuit, devices, all, options } = await loadAnalysis(args, interruption, "chains too", shard);
    const form = {
      rowWord: circuit.design?.isMarked ? rowWord(circuit) : undefined,
      design: options.layout?.die?.design,
    };
    const shape = defectShape(form, args.text("format") ?? endingOf(args.text("output") ?? ""));
    if (!circuit.design && !args.has("sites")) await pointToStatements(circuit, args.operands[0]);
    const stamp = shard && (await import("../../files/shards.js")).locatingStampFor(shard, circuit, all, options, form);
    if (shard && (shape.document || formatOf(args) !== "json")) warn("circdiag merge takes shards in JSON only");
    const results = locate(circuit, devices, { ...options, isEager: true });
    return writeResults(args, summarised(results, sideOutput(args, "summary"), args.unreadable), {
      ...shape,
      header: { shard: stamp },
    });
  },
};

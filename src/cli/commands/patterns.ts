import { patterns } from "../../atpg/generate.js";
import { endingOf } from "../../formats/source.js";
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import { patternsLines } from "../../text/coverage.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { exitCodeOf } from "../exit.js";
import { CIRCUIT, readGates, readingOf } from "../inputs.js";
import { FORMATS, type Format, Output, sideOutput, writeOutput } from "../output.js";
import { choice, flag, number, SOLVER, seconds, text } from "../spec.js";
import { writeSummary } from "../summary.js";
import { progressClock, warn } from "../terminal.js";

function levelsOf(args: Arguments): Record<string, 0 | 1> {
  const levels = new Map<string, 0 | 1>();
  for (const given of args.texts("scan-enable")) {
    const [, name, level = "1"] = /^(.*?)(?:=([^=]*))?$/s.exec(given) as string[];
    if (level !== "0" && level !== "1")
      throw new InputError(`--scan-enable takes NAME=1 or NAME=0, not ${quoted(given)}`);
    if (levels.get(name) === 1 - Number(level)) throw new InputError(`--scan-enable gives ${quoted(name)} both levels`);
    levels.set(name, Number(level) as 0 | 1);
  }
  return Object.fromEntries(levels);
}

function formatMade(path: string | undefined): "csv" | "stil" {
  const ending = endingOf(path ?? "");
  if ((ending === "csv" || ending === "stil") && !path?.endsWith(".gz")) return ending;
  throw new InputError("name the file of patterns with -o: tests.csv, or tests.stil for a netlist with scan chains");
}

export const command: Command = {
  operands: "<circuit>",
  describe: "Make patterns that detect every stuck-at fault, and prove the others untestable",
  options: {
    output: text("The patterns: .csv, or .stil for a netlist with scan chains", "o"),
    distinguish: flag("Add patterns until every two faults give different fail logs, or are proved equivalent"),
    testbench: text("Also write a Verilog test bench that applies them and prints a fail log"),
    "scan-enable": {
      ...text(
        "Where the netlist leaves it in doubt: an input and the level at which the chains shift, as se=1; repeat it for more",
      ),
      repeats: true,
    },
    seed: number("The same seed gives the same patterns (default 1)"),
    timeout: seconds("Stop after so many seconds, and write the patterns so far"),
    format: choice("Of the summary on standard output (default table)", ...FORMATS),
    ...SOLVER,
    ...CIRCUIT,
  },
  examples: [
    "patterns alu8 -o tests.csv --distinguish",
    "patterns circuits/acc4.v -o tests.stil --testbench tests_tb.v",
  ],
  async run(args, interruption) {
    const format = formatMade(args.text("output"));
    const circuit = await readGates(args, format === "stil");
    const [output, bench] = [Output.for(args), sideOutput(args, "testbench")];
    const clock = progressClock();
    const {
      text: made,
      testbench,
      ...summary
    } = await patterns(circuit, {
      format,
      distinguish: args.flag("distinguish"),
      scanEnable: levelsOf(args),
      testbench: bench !== undefined,
      parameter: readingOf(args).parameter,
      seed: args.number("seed"),
      solver: args.text("solver"),
      timeout: args.number("timeout"),
      signal: interruption(),
      onWarning: warn,
      onProgress: (words) => clock(() => `, ${words()}`),
    });
    // Ctrl-C has ended the search, and must not end the writing too.
    const { signal } = new AbortController();
    const stopped = summary.status !== "complete";
    for (const piece of made) output.write(piece);
    await output.closeTable(summary.patterns, stopped);
    if (bench && (summary.patterns > 0 || !stopped)) await writeOutput(bench, testbench ?? [], signal);
    await writeSummary(new Output(undefined), args.text<Format>("format") ?? "table", {
      json: summary,
      csv: () => [
        ["fault", "state"],
        ...(["untestable", "aborted"] as const).flatMap((state) => summary[state].map((fault) => [fault, state])),
      ],
      lines: () => patternsLines(circuit.name, summary),
    });
    return exitCodeOf(summary.status);
  },
};

import { withCell } from "../../circuit/cells.js";
import type { Circuit } from "../../circuit/circuit.js";
import { rowWord } from "../../circuit/memory.js";
import { statOf } from "../../files/paths.js";
import { readSource } from "../../files/read.js";
import type { Cell } from "../../formats/csv.js";
import { joinNames } from "../../formats/name-lists.js";
import { isHandWritten } from "../../formats/rtl/recognise.js";
import { endingOf } from "../../formats/source.js";
import { packageVersion } from "../../host/node/packages.js";
import { locate } from "../../locate/locate.js";
import { recurringSuspects } from "../../locate/recurring.js";
import type { DefectCandidate, LocateResult } from "../../locate/result.js";
import { InputError } from "../../support/errors.js";
import { printable } from "../../support/words.js";
import { defectLines, defectVerdict, recurringLines } from "../../text/defects.js";
import { sarifOf } from "../../text/sarif.js";
import { statementLines } from "../../text/statements.js";
import { loadAnalysis, NEIGHBOURS, writeResults } from "../analysis-io.js";
import type { Command } from "../command.js";
import { OBSERVATIONS, SOURCE_SITES } from "../inputs.js";
import { FORMATS, OUTPUT } from "../output.js";
import { choice, number, seconds, text } from "../spec.js";
import { notify } from "../terminal.js";

const COLUMNS = ["defect", "rank", "kind", "name", "nets", "score", "tfsf", "tfsp", "tpsf"];
const SOURCE_COLUMNS = ["file", "line", "text", "first_cycle", "gave", "needed"];

function cellsOf(candidate: DefectCandidate): Cell[] {
  const { rank, kind, name, nets, score, tfsf, tfsp, tpsf, source, text: words, firstCycle, gave, needed } = candidate;
  const own = source ? [source.file, source.line, words, firstCycle, gave, needed].map((cell) => cell ?? null) : [];
  return [rank, kind, name, joinNames(nets), score, tfsf, tfsp, tpsf, ...own];
}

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
    ...OUTPUT,
    format: choice(
      "By default from the ending of --output, else table. sarif is for Verilog source",
      ...FORMATS,
      "sarif",
    ),
  },
  examples: [
    "locate alu8 observations/alu8-batch.csv",
    "locate board.v log.csv --neighbours pairs.csv -o defects.json",
    "locate circuits/fifo.v observations/fifo.csv",
  ],
  async run(args, interruption) {
    const { circuit, devices, options } = await loadAnalysis(args, interruption, "chains too");
    const isSource = circuit.design?.isMarked === true;
    const isSarif = (args.text("format") ?? endingOf(args.text("output") ?? "")) === "sarif";
    if (isSarif && !isSource)
      throw new InputError(
        "SARIF marks the statements of Verilog source. For a Verilog netlist, add --sites statements",
      );
    if (!circuit.design && !args.has("sites")) await pointToStatements(circuit, args.operands[0]);
    const seen: LocateResult[] = [];
    const sarif = (): string => `${JSON.stringify(sarifOf(seen, rowWord(circuit), packageVersion()), null, 1)}\n`;
    return writeResults(args, locate(circuit, devices, options), {
      columns: [...COLUMNS, ...(isSource ? SOURCE_COLUMNS : [])],
      csv: ({ defects }) => defects.flatMap(({ candidates }, i) => candidates.map((one) => [i + 1, ...cellsOf(one)])),
      table: (result) =>
        isSource
          ? statementLines(result, rowWord(circuit))
          : defectLines(result, ({ name, cell }) => withCell(name, cell)),
      ...(isSarif && { document: sarif }),

      aside: (result) => (result.least && result.failures > 0 ? [] : [defectVerdict(result)]),
      keep: (result) => seen.push(result),
      ending() {
        if (seen.length < 2) return undefined;
        const recurring = recurringSuspects(seen);
        return { keys: { recurring }, lines: recurringLines(recurring, seen.length) };
      },
    });
  },
};

import { withCell } from "../../circuit/cells.js";
import { joinNames } from "../../formats/name-lists.js";
import { locate } from "../../locate/locate.js";
import { recurringSuspects } from "../../locate/recurring.js";
import type { LocateResult } from "../../locate/result.js";
import { defectLines, defectVerdict, recurringLines } from "../../text/defects.js";
import { loadAnalysis, NEIGHBOURS, writeResults } from "../analysis-io.js";
import type { Command } from "../command.js";
import { OBSERVATIONS } from "../inputs.js";
import { FORMAT } from "../output.js";
import { number, seconds, text } from "../spec.js";

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Say what is physically wrong: a stuck pin, a bridge or a bad gate. It needs no fault model",
  options: {
    ...NEIGHBOURS,
    healthy: text("Gates, inputs and pins that are known to be good: names, or @file"),
    limit: number("About the most candidates for a defect; 0 is no limit (default 100)"),
    timeout: seconds("Seconds for each device"),
    ...OBSERVATIONS,
    device: text("Only this device"),
    ...FORMAT,
  },
  examples: [
    "locate alu8 observations/alu8-batch.csv",
    "locate board.v log.csv --neighbours pairs.csv -o defects.json",
  ],
  async run(args, interruption) {
    const { circuit, devices, options } = await loadAnalysis(args, interruption, "chains too");
    const seen: LocateResult[] = [];
    return writeResults(args, locate(circuit, devices, options), {
      columns: ["defect", "rank", "kind", "name", "nets", "score", "tfsf", "tfsp", "tpsf"],
      csv: ({ defects }) =>
        defects.flatMap(({ candidates }, i) =>
          candidates.map(({ rank, kind, name, nets, score, tfsf, tfsp, tpsf }) => [
            i + 1,
            ...[rank, kind, name, joinNames(nets), score, tfsf, tfsp, tpsf],
          ]),
        ),
      table: (result) => defectLines(result, ({ name, cell }) => withCell(name, cell)),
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

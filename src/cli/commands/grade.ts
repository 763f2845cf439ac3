import { hasFlipFlops } from "../../circuit/circuit.js";
import { grade } from "../../files/grade.js";
import { endingOf } from "../../formats/source.js";
import { gradeLines } from "../../text/coverage.js";
import type { Command } from "../command.js";
import { initialOf, readGates, VECTORS } from "../inputs.js";
import { FORMAT, formatOf, Output } from "../output.js";
import { SOLVER } from "../spec.js";
import { writeSummary } from "../summary.js";
import { progressClock, warn } from "../terminal.js";

const { observe: _, ...TRACES } = VECTORS;

export const command: Command = {
  operands: "<circuit> <patterns>",
  describe: "Give the stuck-at fault coverage of patterns or of a trace, and list what they miss",
  options: { ...TRACES, ...SOLVER, ...FORMAT },
  examples: [
    "grade circuits/acc4.v observations/acc4.stil",
    "grade circuits/counter4.v observations/counter4-spec.vcd --sequential",
  ],
  async run(args) {
    const [, path] = args.operands;
    const circuit = await readGates(args, args.flag("sequential") || endingOf(path) === "stil");
    const [output, clock, sequential] = [Output.for(args), progressClock(), args.flag("sequential")];
    const result = await grade(circuit, path, {
      sequential,
      initial: initialOf(args),
      clock: args.text("clock"),
      atEdge: args.text("at-edge"),
      scope: args.text("scope"),
      solver: args.text("solver"),
      onWarning: warn,
      onProgress: (share) => clock(() => `, ${Math.floor(100 * share)}%`),
    });
    await writeSummary(output, formatOf(args), {
      json: result,
      csv: () => [
        ["instance", "type", "fault"],
        ...result.instances.flatMap(({ instance, type, undetected }) =>
          undetected.map((fault) => [instance, type, fault]),
        ),
      ],
      lines: () =>
        gradeLines(circuit.name, result, sequential || (circuit.design && hasFlipFlops(circuit)) ? "row" : "pattern"),
    });
    return undefined;
  },
};

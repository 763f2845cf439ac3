import { describeCircuit } from "../../circuit/describe.js";
import { formatNumber, listed, printable } from "../../support/words.js";
import { clockRows } from "../../text/clocks.js";
import { columns, wrapped } from "../../text/layout.js";
import type { Command } from "../command.js";
import { CIRCUIT, readOperandCircuit, SOURCE_SITES } from "../inputs.js";
import { formatOf, OUTPUT, Output } from "../output.js";
import { choice } from "../spec.js";

const SHOWN_PORTS = 40;

export const command: Command = {
  operands: "<circuit>",
  describe: "Show what was read: inputs, outputs, gates by type, depth, clocks, warnings",
  options: {
    ...CIRCUIT,
    ...SOURCE_SITES,
    format: choice("By default from the ending of --output, else table", "table", "json"),
    ...OUTPUT,
  },
  examples: ["info board.v"],
  async run(args) {
    const circuit = await readOperandCircuit(args);
    const summary = describeCircuit(circuit);
    const { name, inputs, outputs, gates, types, depth, flipFlops, warnings } = summary;
    const output = Output.for(args);
    const ports = (names: string[]): string[] => [
      formatNumber(names.length),
      listed(names.map(printable), SHOWN_PORTS),
    ];
    const rows = [
      ["inputs", ...ports(inputs)],
      ["outputs", ...ports(outputs)],
      [
        summary.statements === undefined ? "gates" : "statements",
        formatNumber(gates),
        Object.entries(types)
          .map(([type, count]) => `${formatNumber(count)} ${type}`)
          .join(", "),
      ],
      ...(summary.statements === undefined ? [["depth", formatNumber(depth)]] : []),
      ...(flipFlops > 0 ? [["flip-flops", formatNumber(flipFlops)]] : []),
      ...clockRows(summary, circuit.design !== undefined),
    ];
    const table = columns(rows, [1], "  ");
    const hang = table[0].length - rows[0][2].length;
    const lines = [
      printable(name),
      ...table.flatMap((line) => wrapped(line, output.width, hang)),
      ...warnings.map((text) => `  warning: ${text}`),
    ];
    output.write(`${formatOf(args).startsWith("json") ? JSON.stringify(summary) : lines.join("\n")}\n`);
    await output.close();
    return undefined;
  },
};

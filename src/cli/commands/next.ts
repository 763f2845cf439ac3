import { type NextResult, nextMeasurements } from "../../analysis/next.js";
import { rowWord } from "../../circuit/memory.js";
import { wholeName } from "../../formats/name-lists.js";
import { formatNumber, plural, printable } from "../../support/words.js";
import { columns } from "../../text/layout.js";
import { loadAnalysis, percent, WEIGHING, writeResults } from "../analysis-io.js";
import type { Command } from "../command.js";
import { FORMAT } from "../output.js";
import { number } from "../spec.js";

const assignments = (vector: NonNullable<NextResult["vector"]>): string =>
  Object.entries(vector)
    .map(([net, bit]) => `${wholeName(net)}=${bit}`)
    .join(", ");

/** For source, `row` is what a row is called. */
function table(
  { candidates, probes, vector, sequence, responses, indistinguishable, exact }: NextResult,
  row?: string,
): string[] {
  if (candidates < 2)
    return candidates === 1 && exact ? ["One candidate is left, so there is nothing to measure."] : [];
  const rows = probes.map((probe) => [
    printable(probe.net),
    String(probe.vector),
    probe.bits.toFixed(3),
    ...probe.outcomes.map(({ leaves, probability }) => `${formatNumber(leaves)} (${percent(probability)})`),
  ]);
  const [task, headings] = row
    ? [`Work out what a signal should be in its ${row}, add that to the trace`, ["signal", row]]
    : ["Measure a net on its vector, add the reading to that row", ["net", "vector"]];
  return [
    `${plural(candidates, "candidate")}. ${rows.length > 0 ? `${task}, and run again:` : `No ${headings[0]} was found that tells them apart on these ${headings[1]}s.`}`,
    ...(rows.length > 0 ? columns([[...headings, "bits", "a 0 leaves", "a 1 leaves"], ...rows], [1, 2, 3, 4]) : []),
    ...(vector
      ? [`Or apply this vector, to which they give ${responses} different responses: ${printable(assignments(vector))}`]
      : []),
    ...(sequence
      ? [
          `Or apply ${sequence.length > 1 ? `these ${sequence.length} rows` : "this row"} in a new run, to which they give ${responses} different responses:`,
          ...sequence.map((inputs) => `  ${printable(assignments(inputs))}`),
        ]
      : []),
    ...(indistinguishable ? ["Proved: no input vector tells them apart at the outputs."] : []),
  ];
}

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Say which net to measure next, or which vector to apply",
  options: { probes: number("How many to list; 0 is all (default 10)"), ...WEIGHING, ...FORMAT },
  examples: ["next c17 observations/c17.csv --fault-model stuck-at"],
  async run(args, interruption) {
    const { circuit, devices, options } = await loadAnalysis(args, interruption);
    return writeResults(args, nextMeasurements(circuit, devices, { ...options, probes: args.number("probes") }), {
      columns: ["net", "vector", "bits", "leaves_if_0", "leaves_if_1", "inputs"],
      csv: ({ probes, vector, sequence = [] }) => [
        ...probes.map((probe) => [
          probe.net,
          probe.vector,
          probe.bits,
          ...probe.outcomes.map(({ leaves }) => leaves),
          null,
        ]),
        ...(vector ? [[null, null, null, null, null, assignments(vector)]] : []),
        ...sequence.map((inputs, row) => [null, row + 1, null, null, null, assignments(inputs)]),
      ],
      table: (result) => table(result, circuit.design && rowWord(circuit)),
    });
  },
};

import { type NextResult, nextMeasurements } from "../../analysis/next.js";
import { formatNumber, plural, printable } from "../../support/words.js";
import { columns } from "../../text/layout.js";
import { loadAnalysis, percent, writeResults } from "../analysis-io.js";
import type { Run } from "../spec.js";

const assignments = (vector: NonNullable<NextResult["vector"]>): string =>
  Object.entries(vector)
    .map(([net, bit]) => `${net}=${bit}`)
    .join(", ");

function table({ candidates, probes, vector, responses, indistinguishable, exact }: NextResult): string[] {
  if (candidates < 2)
    return candidates === 1 && exact ? ["One candidate is left, so there is nothing to measure."] : [];
  const rows = probes.map((probe) => [
    printable(probe.net),
    String(probe.vector),
    probe.bits.toFixed(3),
    ...probe.outcomes.map(({ leaves, probability }) => `${formatNumber(leaves)} (${percent(probability)})`),
  ]);
  return [
    `${plural(candidates, "candidate")}. ${rows.length > 0 ? "Measure a net on its vector, add the reading to that row, and run again:" : "No net was found that tells them apart on these vectors."}`,
    ...(rows.length > 0 ? columns([["net", "vector", "bits", "a 0 leaves", "a 1 leaves"], ...rows], [1, 2, 3, 4]) : []),
    ...(vector
      ? [`Or apply this vector, to which they give ${responses} different responses: ${printable(assignments(vector))}`]
      : []),
    ...(indistinguishable ? ["Proved: no input vector tells them apart at the outputs."] : []),
  ];
}

export const run: Run = async (args, interruption) => {
  const { circuit, devices, options } = await loadAnalysis(args, interruption);
  return writeResults(args, nextMeasurements(circuit, devices, { ...options, probes: args.number("probes") }), {
    columns: ["net", "vector", "bits", "leaves_if_0", "leaves_if_1", "inputs"],
    csv: ({ probes, vector }) => [
      ...probes.map((probe) => [
        probe.net,
        probe.vector,
        probe.bits,
        ...probe.outcomes.map(({ leaves }) => leaves),
        null,
      ]),
      ...(vector ? [[null, null, null, null, null, assignments(vector)]] : []),
    ],
    table,
  });
};

import { explain } from "../../analysis/explain.js";
import type { Explanation, GateExplanation } from "../../analysis/explanation.js";
import { cellFinder, withCell } from "../../circuit/cells.js";
import type { Cell } from "../../formats/csv.js";
import { joinNames, shownName } from "../../formats/name-lists.js";
import { InputError } from "../../support/errors.js";
import { listed, printable } from "../../support/words.js";
import { ANALYSIS, loadAnalysis, writeResults } from "../analysis-io.js";
import type { Command } from "../command.js";
import { GOLDEN, nameList } from "../inputs.js";
import { FORMAT } from "../output.js";
import { number, text } from "../spec.js";

const names = (list: readonly string[]): string => listed(list.map(shownName), 20);

function wayLines(firstCycle: GateExplanation["firstCycle"], path: NonNullable<GateExplanation["path"]>): string[] {
  // An error may rest in one flip-flop for many cycles.
  const legs = path.filter(({ name }, i) => name !== path[i - 1]?.name || i === path.length - 1);
  const stops = legs.map(({ cycle, name }) => `${shownName(name)} in cycle ${cycle}`);
  return [
    firstCycle ? `  must have acted by cycle ${firstCycle}` : "  need never have acted",
    ...(stops.length > 0 ? [`  its error goes from ${stops.join(" to ")}`] : []),
  ];
}

function gateLines(
  { gate, values, accountsFor, firstCycle, path }: GateExplanation,
  cell: string | undefined,
): string[] {
  const giving = (net: string | undefined, wanted: 0 | 1 | null): string[] => {
    const vectors = values.flatMap((entry) =>
      entry.net === net && entry.value === wanted ? String(entry.vector) : [],
    );
    const words = `${net ? `${printable(net)} ` : ""}${wanted === null ? "may have given either value" : `must have given ${wanted}`}`;
    return vectors.length > 0 ? [`  ${words} on vector${vectors.length > 1 ? "s" : ""} ${listed(vectors)}`] : [];
  };
  const role = accountsFor.length > 0 ? `accounts for ${names(accountsFor)}` : "accounts for no wrong output";
  if (path) return [`${withCell(printable(gate), cell)} ${role}`, ...wayLines(firstCycle, path)];
  return [
    `${withCell(printable(gate), cell)} ${role}`,
    ...[...new Set(values.map(({ net }) => net))].flatMap((net) =>
      ([0, 1, null] as const).flatMap((value) => giving(net, value)),
    ),
  ];
}

function table(
  { diagnosis, minimal, smaller, gates, refutation }: Explanation,
  cellOf: (name: string) => string | undefined,
): string[] {
  if (refutation) {
    const { vector, outputs } = refutation;
    return [
      `Not a diagnosis: on vector ${vector}, these gates cannot give ${names(outputs)} ${outputs.length > 1 ? "together the values" : "the value"} measured.`,
    ];
  }
  if (diagnosis !== true) return [diagnosis === false ? "Not a diagnosis." : "Undecided."];
  const kind = smaller
    ? `A diagnosis, but not a minimal one: {${names(smaller)}} is enough.`
    : minimal
      ? "A minimal diagnosis."
      : "A diagnosis.";
  return [kind, ...gates.flatMap((each) => gateLines(each, cellOf(each.gate)))];
}

function csv({ diagnosis, minimal, gates, refutation }: Explanation): Cell[][] {
  const verdict = [diagnosis?.toString(), minimal?.toString()];
  const rows = gates.flatMap(({ gate, values, accountsFor }) =>
    values.map(({ vector, value, net }) => [...verdict, gate, vector, value ?? "X", joinNames(accountsFor), net]),
  );
  return rows.length > 0
    ? rows
    : [[...verdict, null, refutation?.vector, null, refutation && joinNames(refutation.outputs), null]];
}

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Say whether some gates are a diagnosis, and what each must have done",
  options: {
    diagnosis: text("The gates or units, as G1,G2, or the faults, as G1/0,G2/1"),
    limit: number("Give values for at most this many vectors; 0 is no limit (default 1000)"),
    ...ANALYSIS,
    ...GOLDEN,
    ...FORMAT,
  },
  examples: ["explain c17 observations/c17.csv --diagnosis 16"],
  async run(args, interruption) {
    const list = args.text("diagnosis");
    if (list === undefined) throw new InputError("explain needs --diagnosis G1,G2");
    const { circuit, devices, options } = await loadAnalysis(args, interruption);
    const diagnosis = await nameList(list, circuit);
    const cellOf = cellFinder(circuit);
    const columns = ["diagnosis", "minimal", "gate", "vector", "value", "outputs", ...(circuit.units ? ["net"] : [])];
    return writeResults(args, explain(circuit, devices, diagnosis, options), {
      columns,
      csv: (result) => csv(result).map((row) => row.slice(0, columns.length)),
      found: ({ diagnosis }) => (diagnosis === null ? 0 : 1),
      table: (result) => table(result, cellOf),
    });
  },
};

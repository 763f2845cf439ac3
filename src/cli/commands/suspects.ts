import { weighedWords } from "../../analysis/basis.js";
import { type SuspectsResult, suspects } from "../../analysis/suspects.js";
import { cellFinder, withCell } from "../../circuit/cells.js";
import { shownName } from "../../formats/name-lists.js";
import { groupBy } from "../../support/collections.js";
import { listed, plural } from "../../support/words.js";
import { columns } from "../../text/layout.js";
import { loadAnalysis, percent, WEIGHING, writeResults } from "../analysis-io.js";
import type { Command } from "../command.js";
import { GOLDEN } from "../inputs.js";
import { FORMAT } from "../output.js";
import { flag } from "../spec.js";

const SHOWN_ROWS = 30;
const SHOWN_GATES = 200;

function table(
  { suspects: ranked, weighed, cleared, undecided }: SuspectsResult,
  cellOf: (name: string) => string | undefined,
  what: string,
): string[] {
  const alike = groupBy(ranked, (suspect) => `${suspect.class} ${suspect.probability}`);
  const names = (gates: readonly string[]): string =>
    listed(
      gates.map((gate) => withCell(shownName(gate), cellOf(gate))),
      SHOWN_GATES,
    ) || "none";
  const rows = [...alike.values()]
    .slice(0, SHOWN_ROWS)
    .map((row) => [percent(row[0].probability), names(row.map(({ gate }) => gate))]);
  return [
    ...(rows.length > 0
      ? columns([["probability", `${what} (those in a row cannot be told apart by these observations)`], ...rows], [0])
      : []),
    ...(alike.size > rows.length
      ? [`… and ${plural(alike.size - rows.length, "more row")}: --format csv has them all.`]
      : []),
    ...(rows.length > 0 ? [weighedWords(weighed)] : []),
    ...(cleared ? [`Cleared, being in no minimal diagnosis (${cleared.length}): ${names(cleared)}`] : []),
    ...(undecided?.length ? [`Undecided (${undecided.length}): ${names(undecided)}`] : []),
  ];
}

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Rank gates by their probability of being faulty",
  options: {
    cleared: flag("Also list the gates that are in no minimal diagnosis; on large circuits, give a --timeout"),
    ...WEIGHING,
    ...GOLDEN,
    ...FORMAT,
  },
  examples: ["suspects adder4 observations/adder4.csv --all --cleared"],
  async run(args, interruption) {
    const { circuit, devices, options } = await loadAnalysis(args, interruption);
    const cellOf = cellFinder(circuit);
    return writeResults(args, suspects(circuit, devices, { ...options, cleared: args.flag("cleared") }), {
      columns: ["gate", "probability", "class", "state"],
      csv: ({ suspects: ranked, cleared = [], undecided = [] }) => [
        ...ranked.map((suspect) => [suspect.gate, suspect.probability, suspect.class, "suspect"]),
        ...cleared.map((gate) => [gate, 0, null, "cleared"]),
        ...undecided.map((gate) => [gate, null, null, "undecided"]),
      ],
      table: (result) => table(result, cellOf, circuit.design?.isMarked ? "statements" : "gates"),
      found: ({ suspects: ranked, cleared = [] }) => ranked.length + cleared.length,
    });
  },
};

/** What `locate` found, in words and tables. */

import type { RecurringSuspect } from "../locate/recurring.js";
import type { DefectCandidate, LocatedDefect, LocateResult } from "../locate/result.js";
import { groupBy } from "../support/collections.js";
import { formatNumber, listed, plural, printable } from "../support/words.js";
import { failsUnseen, hedgedVerdict } from "./dropped.js";
import { columns } from "./layout.js";

export const SHOWN_RANKS = 5;
const SHOWN_NAMES = 12;
const NAMES_WIDTH = 56;
const SHOWN_RECURRING = 10;

export function defectVerdict(result: LocateResult): string {
  const { status, failures, unexplained, defects, least, lowerBound, dropped } = result;
  if (failures === 0 && defects.length > 0)
    return `It takes ${plural(defects.length, "defect")} to explain the measurements.`;
  if (failures === 0 && dropped && (least || (failsUnseen(dropped) && status === "complete")))
    return hedgedVerdict("Free of defects", dropped);
  if (failures === 0 && least) return "No defect: no measured bit fails.";
  if (failures === 0) return status === "complete" ? "No defect explains the measurements." : "Not examined.";
  const bits = plural(failures, "failing bit");
  if (defects.length === 0) return `No defect was found for the ${bits}.`;
  const subject = plural(defects.length, "defect accounts", "defects account");
  if (unexplained > 0)
    return `${subject} for ${formatNumber(failures - unexplained)} of ${bits}; ${plural(unexplained, "is", "are")} left unexplained. The number of defects is not proved least.`;
  const proof = least ? "No fewer can." : `That is not proved least: it takes at least ${lowerBound}.`;
  return `${subject} for ${failures > 1 ? `all ${bits}` : "the failing bit"}. ${proof}`;
}

export const byRank = (candidates: readonly DefectCandidate[]): DefectCandidate[][] => [
  ...groupBy(candidates, ({ rank }) => rank).values(),
];

/** What the candidates of a rank share. */
export function rankFacts([{ rank, score, tfsf, tfsp, tpsf, kind }]: readonly DefectCandidate[]): string[] {
  return [String(rank), score < 0.001 ? "<0.001" : score.toFixed(3), ...[tfsf, tfsp, tpsf].map(formatNumber), kind];
}

/** Lines break between names, since a bridge's has spaces. */
function nameLines(names: readonly string[]): string[] {
  const lines: string[] = [];
  for (const name of listed(names.map(printable), SHOWN_NAMES, ",\n").split("\n")) {
    if (`${lines.at(-1)} ${name}`.length > NAMES_WIDTH || lines.length === 0) lines.push(name);
    else lines[lines.length - 1] += ` ${name}`;
  }
  return lines;
}

export function rangeLine({ chain, from, to }: NonNullable<LocatedDefect["range"]>): string {
  const where = from === to ? `at position ${from}` : `between positions ${from} and ${to}`;
  return `Scan chain ${printable(chain)} is stuck ${where}, counted from its output.`;
}

const HEADINGS = ["rank", "score", "explains", "misses", "invents", "kind", "candidates"];

/** `describe` may add to a candidate's name what the netlist knows of its place. */
export function defectLines(result: LocateResult, describe: (candidate: DefectCandidate) => string): string[] {
  const tables = result.defects.flatMap(({ candidates, omitted, chanceBridges, farBridges, range }, i) => {
    const ranks = byRank(candidates);
    const rows = ranks
      .slice(0, SHOWN_RANKS)
      .flatMap((equals) =>
        nameLines(equals.map(describe)).map((names, line) => [
          ...rankFacts(equals).map((fact) => (line ? "" : fact)),
          names,
        ]),
      );
    return [
      "",
      ...(result.defects.length > 1 ? [`Defect ${i + 1}`] : []),
      ...(range ? [rangeLine(range)] : []),
      ...columns([HEADINGS, ...rows], [0, 1, 2, 3, 4]),
      ...(ranks.length > SHOWN_RANKS
        ? [`… and ${plural(ranks.length - SHOWN_RANKS, "lower rank")}, which --format csv lists.`]
        : []),
      ...(omitted > 0 ? [`… and ${plural(omitted, "less likely candidate")}, which --limit 0 lists.`] : []),
      ...(chanceBridges ? ["Many bridges fit no better, as chance would have it, and are left out."] : []),
      ...(farBridges && !chanceBridges
        ? ["Bridges to nets far from the failures are left out, which --limit 0 or a layout brings in."]
        : []),
    ];
  });
  return [defectVerdict(result), ...tables];
}

export function recurringLines(suspects: readonly RecurringSuspect[], devices: number): string[] {
  if (suspects.length === 0) return [`No suspect recurs across the ${devices} devices.`];
  const rows = suspects
    .slice(0, SHOWN_RECURRING)
    .map((suspect) => [
      formatNumber(suspect.devices.length),
      listed(suspect.nets.map(printable), 3),
      listed(suspect.candidates.map(printable), 3),
    ]);
  return [
    `Suspects that recur across the ${formatNumber(devices)} devices`,
    ...columns([["devices", "nets", "candidates"], ...rows], [0], "  "),
    ...(suspects.length > rows.length
      ? [`  … and ${suspects.length - rows.length} more, which --format json lists.`]
      : []),
  ];
}

/** What `patterns` and `grade` say in a terminal. */

import type { Coverage, GradeResult } from "../atpg/coverage.js";
import type { PatternsResult, ScanSummary } from "../atpg/generate.js";
import { shownName } from "../formats/name-lists.js";
import { formatNumber, listed, plural, printable } from "../support/words.js";
import { columns } from "./layout.js";

const SHOWN_FAULTS = 12;
const SHOWN_INSTANCES = 40;

const some = (faults: readonly string[]): string => listed(faults.map(shownName), SHOWN_FAULTS);

/** Rounded down, so that 100% means all. */
const share = (part: number, whole: number): string =>
  `${whole > 0 ? Math.floor((10_000 * part) / whole) / 100 : 100}%`;

function headline(name: string, { patterns, faults, detected, classes }: Coverage, row: string): string[] {
  return [
    printable(name),
    `  ${plural(patterns, row)} ${patterns === 1 ? "detects" : "detect"} ${formatNumber(detected)} of ${plural(faults, "stuck-at fault")} (${share(detected, faults)}), with ${plural(classes, "different fail log")}.`,
  ];
}

function scanLines({ chains, clocks, enables, resets }: ScanSummary): string[] {
  const levels = (of: Record<string, number>): string =>
    Object.entries(of)
      .map(([name, level]) => `${printable(name)}=${level}`)
      .join(", ");
  const ways = chains.map(
    ({ input, output, cells }) => `${printable(input)} to ${printable(output)} (${plural(cells, "cell")})`,
  );
  const rows = [
    ["chains", listed(ways)],
    ["clocks", listed(clocks.map(printable))],
    ["shift at", levels(enables)],
    ["resets rest at", levels(resets)],
  ];
  return columns(
    rows.filter(([, words]) => words),
    [],
    "  ",
  );
}

export function patternsLines(name: string, result: Omit<PatternsResult, "text">): string[] {
  const { status, untestable, aborted, scan } = result;
  const stop = status === "timeout" ? "The time ran out" : "It was interrupted";
  return [
    ...headline(name, result, "pattern"),
    ...(untestable.length > 0 ? [`  Proved untestable (${formatNumber(untestable.length)}): ${some(untestable)}`] : []),
    ...(aborted.length > 0 ? [`  Aborted (${formatNumber(aborted.length)}): ${some(aborted)}`] : []),
    ...(status === "complete" ? [] : [`  ${stop}, so these are the patterns so far.`]),
    ...(Math.max(untestable.length, aborted.length) > SHOWN_FAULTS ? ["  --format csv lists them all."] : []),
    ...(scan ? ["", ...scanLines(scan)] : []),
  ];
}

/** `row` is what the patterns are called. */
export function gradeLines(name: string, result: GradeResult, row: string): string[] {
  const { instances } = result;
  const rows = instances
    .slice(0, SHOWN_INSTANCES)
    .map(({ instance, type, faults, undetected }) => [
      printable(instance),
      printable(type),
      `${undetected.length} of ${faults}`,
      some(undetected),
    ]);
  const isCut = instances.length > rows.length || instances.some(({ undetected }) => undetected.length > SHOWN_FAULTS);
  return [
    ...headline(name, result, row),
    ...(rows.length > 0 ? ["", ...columns([["instance", "type", "missed", "faults"], ...rows], [2], "  ")] : []),
    ...(isCut
      ? [
          `  ${plural(result.undetected.length, "fault")} in ${plural(instances.length, "instance")} are missed: --format csv lists them all.`,
        ]
      : []),
  ];
}

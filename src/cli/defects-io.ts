/** How `locate` writes its results, and `merge` those of its shards. */

import { withCell } from "../circuit/cells.js";
import { csvRows } from "../formats/csv.js";
import { joinNames } from "../formats/name-lists.js";
import { unreadableRows } from "../formats/results/summary.js";
import type { Unreadable } from "../formats/results/writer.js";
import { packageVersion } from "../host/node/packages.js";
import { recurringSuspects } from "../locate/recurring.js";
import type { DefectCandidate, LocateResult } from "../locate/result.js";
import { InputError } from "../support/errors.js";
import { defectTable } from "../text/defect-table.js";
import { defectLines, defectVerdict, recurringLines } from "../text/defects.js";
import { markersOf } from "../text/markers.js";
import { sarifOf } from "../text/sarif.js";
import { statementLines } from "../text/statements.js";
import type { ResultShape } from "./analysis-io.js";
import type { Output } from "./output.js";

/** What the form of the results depends on. */
export interface DefectForm {
  /** For source: what a row is called. */
  readonly rowWord?: string;
  /** With DEF: the name of its design. */
  readonly design?: string;
}

const SUMMARY_COLUMNS = ["device", "status", "failures", "unexplained", "defects", "least", "best", "seconds"];

const described = ({ name, cell, at }: DefectCandidate): string =>
  withCell(name, cell) + (at ? ` at ${at.x} ${at.y}${at.layer ? ` ${at.layer}` : ""}` : "");

/** It has a `document` if the format is `sarif` or `lyrdb`. */
export function defectShape({ rowWord, design }: DefectForm, format?: string): ResultShape<LocateResult> {
  if (format === "sarif" && !rowWord)
    throw new InputError("SARIF marks the statements of Verilog source. For a Verilog netlist, add --sites statements");
  if (format === "lyrdb" && design === undefined)
    throw new InputError("KLayout's markers need places: give a DEF file with --layout");
  const isPlaced = design !== undefined;
  const seen: LocateResult[] = [];
  return {
    ...defectTable(rowWord !== undefined, isPlaced),
    table: (result) => (rowWord ? statementLines(result, rowWord) : defectLines(result, described)),
    ...(format === "sarif" && {
      document: () => `${JSON.stringify(sarifOf(seen, rowWord as string, packageVersion()), null, 1)}\n`,
    }),
    ...(format === "lyrdb" && { document: () => markersOf(seen, design as string) }),
    aside: (result) => (result.least && result.failures > 0 ? [] : [defectVerdict(result)]),
    keep: (result) => seen.push(result),
    ending() {
      if (seen.length < 2) return undefined;
      const recurring = recurringSuspects(seen);
      return { keys: { recurring }, lines: recurringLines(recurring, seen.length) };
    },
  };
}

/** Passes the results on, and writes a row for each. A device that passes only with evidence left out is `undecided`. */
export async function* summarised(
  results: AsyncIterable<LocateResult>,
  summary: Output | undefined,
  unreadable: readonly Unreadable[],
): AsyncGenerator<LocateResult> {
  summary?.write(csvRows([SUMMARY_COLUMNS]));
  for await (const result of results) {
    const { device, status, failures, unexplained, defects, least, dropped, seconds } = result;
    const verdict = status === "complete" && failures === 0 && defects.length === 0 && dropped ? "undecided" : status;
    const best = joinNames(defects.map(({ candidates }) => candidates[0].name));
    summary?.write(csvRows([[device, verdict, failures, unexplained, defects.length, String(least), best, seconds]]));
    if (summary?.full) await summary.flush();
    yield result;
  }
  summary?.write(unreadableRows(unreadable));
  await summary?.close();
}

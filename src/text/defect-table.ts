/** The results of `locate` as CSV. */

import type { Cell } from "../formats/csv.js";
import { joinNames } from "../formats/name-lists.js";
import type { DefectCandidate, LocateResult } from "../locate/result.js";

const COLUMNS = ["defect", "rank", "kind", "name", "nets", "score", "tfsf", "tfsp", "tpsf"];
const SOURCE_COLUMNS = ["file", "line", "text", "first_cycle", "gave", "needed"];

function cellsOf(candidate: DefectCandidate, isPlaced: boolean): Cell[] {
  const { rank, kind, name, nets, score, tfsf, tfsp, tpsf, source, text, firstCycle, gave, needed, at } = candidate;
  const own = source
    ? [source.file, source.line, text, firstCycle, gave, needed]
    : isPlaced
      ? [at?.x, at?.y, at?.layer]
      : [];
  return [rank, kind, name, joinNames(nets), score, tfsf, tfsp, tpsf, ...own.map((cell) => cell ?? null)];
}

/** Without the column of the device. */
export const defectTable = (
  isSource: boolean,
  isPlaced: boolean,
): { columns: string[]; csv(result: LocateResult): Cell[][] } => ({
  columns: [...COLUMNS, ...(isSource ? SOURCE_COLUMNS : isPlaced ? ["x", "y", "layer"] : [])],
  csv: ({ defects }) =>
    defects.flatMap(({ candidates }, i) => candidates.map((one) => [i + 1, ...cellsOf(one, isPlaced)])),
});

import { lazily } from "../support/lazy.js";

const stringifier = lazily<typeof import("csv-stringify/sync")>("csv-stringify/sync");

export type Cell = string | number | bigint | null | undefined;

/** Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers stay numbers. */
export function csvRows(rows: readonly (readonly Cell[])[]): string {
  return stringifier().stringify(rows as Cell[][], { escape_formulas: true });
}

import { host } from "../host/index.js";

export type Cell = string | number | bigint | null | undefined;

/** Text that needs neither quotes nor a guard. */
const PLAIN = /^\w[\w ./[\]]*$/;

const isPlain = (cell: Cell): boolean => typeof cell !== "string" || PLAIN.test(cell);

/**
 * Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers stay numbers. Plain
 * rows, which are nearly all, pass by the library: it takes three times as long over a million of them.
 */
export function csvRows(rows: readonly (readonly Cell[])[]): string {
  let text = "";
  for (const row of rows)
    text += row.every(isPlain)
      ? `${row.join(",")}\n`
      : host.library("csv-stringify/sync").stringify([row as Cell[]], { escape_formulas: true });
  return text;
}

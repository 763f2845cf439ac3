/** Excel's `.xlsx` workbooks. One sheet becomes CSV text with a line for each row, so that messages name the row. */

import { Buffer } from "../../host/index.js";
import { InputError, located, type Warn } from "../../support/errors.js";
import { listed, quoted } from "../../support/words.js";
import type { Dropped } from "../../tester/device.js";
import type { Source } from "../source.js";
import { containerOf } from "../text.js";
import { Archive } from "./archive.js";
import { bookOf } from "./book.js";
import { addressText, readSheet, type Sheet } from "./sheet.js";

const HEADER_ROWS = 200;
type IsName = (cell: string) => boolean;

const csvCell = (text: string): string => (/[",;\t|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const hasNames = ({ rows }: Sheet, isName: IsName): boolean =>
  rows.slice(0, HEADER_ROWS).some((row) => row.some(isName));

/** A formula without a value would pass for an unknown one. It is harmless only if its row and its column name nothing. */
function checkCalculated(sheet: Sheet, isName: IsName, file: string): void {
  const { rows, uncalculated } = sheet;
  if (uncalculated.length === 0) return;
  const named = new Set(
    rows.slice(0, HEADER_ROWS).flatMap((row) => row.flatMap((cell, column) => (isName(cell) ? column : []))),
  );
  const first = uncalculated.find(
    ({ row, column }) => named.size === 0 || named.has(column) || rows[row]?.some(isName),
  );
  if (first)
    throw new InputError(
      `the formula in cell ${addressText(first)} was saved without its value. Open the workbook in a spreadsheet program and save it`,
      { file, line: first.row + 1 },
    );
}

/**
 * A workbook as CSV, and any other file as it is. The sheet is the first with a cell that `isName` accepts. Any other
 * that has one is `dropped`.
 */
export function asTable(
  source: Source,
  isName: IsName,
  onWarning?: Warn,
): Source & { readonly dropped?: readonly Dropped[] } {
  if (containerOf(source.bytes) !== "xlsx") return source;
  const { file } = source;
  const archive = new Archive(source);
  const book = bookOf(archive);
  const filled = book.sheets
    .map(({ name, path }) => ({ name: quoted(name), sheet: readSheet(archive, book, path) }))
    .filter(({ sheet }) => sheet.rows.length + sheet.uncalculated.length > 0);
  const [chosen = filled.at(0), ...unread] = filled.filter(({ sheet }) => hasNames(sheet, isName));
  if (!chosen) throw new InputError("the workbook is empty", { file });
  const others = filled.filter((other) => other !== chosen).map(({ name }) => name);
  if (others.length > 0)
    onWarning?.(
      located(
        { file },
        `read only the sheet ${chosen.name}, not ${listed(others)}. To read another, save it as a file of its own`,
      ),
    );
  checkCalculated(chosen.sheet, isName, file);
  const { rows, width } = chosen.sheet;
  const lines = Array.from(rows, (row) =>
    Array.from({ length: width }, (_, column) => csvCell(row?.[column] ?? "")).join(","),
  );
  const dropped = unread.map(({ name }): Dropped => ({ kind: "values", what: `the sheet ${name}` }));
  return { file, bytes: Buffer.from(lines.join("\n")), dropped };
}

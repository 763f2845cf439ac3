/** Splitting delimited text into records. */

import { host } from "../../host/index.js";
import { errorCode, InputError } from "../../support/errors.js";
import { linesOf } from "../text.js";
import { isBit } from "./values.js";

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

/** In order of preference. A space stands for any run of blanks. */
export const DELIMITERS = [",", ";", "\t", "|", " "];

const MOST_LINES_IN_A_CELL = 100;
const MOST_LINE_LENGTH = 64 << 20;

const unquoted = (cell: string): string => /^\s*"((?:[^"]|"")*)"\s*$/.exec(cell)?.[1].replaceAll('""', '"') ?? cell;

/** CSV knows no runs of blanks. */
function blankSeparated(text: string): string[] | undefined {
  const cells: string[] = text.match(/"[^"]*"\S*|\S+/g) ?? [];
  return cells.some((cell) => /^"[^"]*$/.test(cell)) ? undefined : cells.map(unquoted);
}

/** Nothing if a quote is left open. */
function quotedCells(text: string, delimiter: string): string[] | undefined {
  if (delimiter === " ") return blankSeparated(text);
  const parse = (trim: boolean): string[] =>
    host.library("csv-parse/sync").parse(text, { delimiter, relax_quotes: true, relax_column_count: true, trim })[0] ??
    [];
  try {
    return parse(true);
  } catch (error) {
    if (errorCode(error) === "CSV_QUOTE_NOT_CLOSED") return undefined;
  }
  // Text after a closing quote, as in `"hot" spot`, passes only if the parser does not trim.
  try {
    return parse(false).map(unquoted);
  } catch {
    return undefined;
  }
}

const SPREADSHEET_ERROR = /^\s*"?#(N\/A|(REF|VALUE|DIV\/0|NUM|NULL|SPILL|CALC)!|NAME\?)"?\s*([,;\t|]|$)/;

/** A first cell that is only `#` heads a column of numbers, and `#N/A` is a value; any other `#` there makes a comment. */
const isComment = (text: string, delimiter: string): boolean =>
  /^\s*"?#/.test(text) &&
  !SPREADSHEET_ERROR.test(text) &&
  (delimiter === " " || !text.replace(/^\s*"?#"? */, "").startsWith(delimiter));

const plainCells = (text: string, delimiter: string): string[] =>
  delimiter === " " ? text.trim().split(/\s+/) : text.split(delimiter);

const cellsOf = (text: string, delimiter: string): string[] | undefined =>
  text.includes('"') ? quotedCells(text, delimiter) : plainCells(text, delimiter);

/** Two ditto marks in a column of notes are a quoted cell to CSV, and the rows between them would be lost. */
function checkNoRowIsSwallowed(
  record: string,
  width: number,
  delimiter: string,
  place: { file: string; line: number },
): void {
  const index = record.split("\n").findIndex((text, i) => {
    const cells = plainCells(text, delimiter);
    return i > 0 && cells.length === width && cells.some((cell) => isBit(cell.trim()));
  });
  if (index > 0 && width > 1)
    throw new InputError(
      `a quote here opens a cell that runs over line ${place.line + index}, which looks like a row. Remove the stray quotes`,
      place,
    );
}

/**
 * The records that hold something, trimmed. Only lines with quotes go through the CSV parser, which would take ten
 * times as long over a million plain ones. `isData` may claim a line that would pass for a comment.
 */
export function* rowsOf(
  text: string,
  delimiter: string,
  file: string,
  isData?: (comment: Row) => boolean,
): Generator<Row> {
  const lines = linesOf(text);
  for (const { text: first, line } of lines) {
    if (first.length > MOST_LINE_LENGTH) throw new InputError("the line is too long to be a row", { file, line });
    if (
      isComment(first, delimiter) &&
      !isData?.({ cells: (cellsOf(first, delimiter) ?? []).map((cell) => cell.trim()), line })
    )
      continue;
    let cells = cellsOf(first, delimiter);
    for (let record = first, joined = 0; !cells; joined++) {
      const next = lines.next();
      if (next.done || joined > MOST_LINES_IN_A_CELL) {
        throw new InputError("a quoted cell that starts here is not closed properly", { file, line });
      }
      record += `\n${next.value.text}`;
      cells = quotedCells(record, delimiter);
      if (cells) checkNoRowIsSwallowed(record, cells.length, delimiter, { file, line });
    }
    let filled = false;
    for (let i = 0; i < cells.length; i++) {
      cells[i] = cells[i].trim();
      filled ||= cells[i] !== "";
    }
    if (filled) yield { cells, line };
  }
}

/** Of a short table of names and numbers. A comma may be a decimal one, so it is the delimiter only if nothing else is. */
export function delimiterOf(text: string): string {
  const data = text.replace(/^\s*(#|sep=).*|"[^"\r\n]*"/gm, "");
  return DELIMITERS.slice(1, -1).find((mark) => data.includes(mark)) ?? (data.includes(",") ? "," : " ");
}

/** Splitting delimited text into records. */
import { InputError } from "../../support/errors.js";
import { lazily } from "../../support/lazy.js";
import { linesOf } from "../text.js";

const parser = lazily<typeof import("csv-parse/sync")>("csv-parse/sync");

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

/** In order of preference. A space stands for any run of blanks. */
export const DELIMITERS = [",", ";", "\t", "|", " "];

const MOST_LINES_IN_A_CELL = 100;
const MOST_LINE_LENGTH = 64 << 20;

function quotedCells(text: string, delimiter: string): string[] | undefined {
  try {
    const options = { delimiter, relax_quotes: true, relax_column_count: true, trim: true };
    return parser().parse(delimiter === " " ? text.trim() : text, options)[0] ?? [];
  } catch {
    return undefined;
  }
}

/** A first cell that is only `#` heads a column of numbers; any other `#` at the start makes a comment. */
const isComment = (text: string, delimiter: string): boolean =>
  /^\s*"?#/.test(text) && (delimiter === " " || !text.replace(/^\s*"?#"? */, "").startsWith(delimiter));

/**
 * The records that hold something, trimmed. Only lines with quotes go through the CSV parser, which would take ten
 * times as long over a million plain ones.
 */
export function* rowsOf(text: string, delimiter: string, file: string): Generator<Row> {
  const lines = linesOf(text);
  for (const { text: first, line } of lines) {
    if (first.length > MOST_LINE_LENGTH) throw new InputError("the line is too long to be a row", { file, line });
    if (isComment(first, delimiter)) continue;
    let cells: string[] | undefined;
    if (!first.includes('"')) cells = delimiter === " " ? first.trim().split(/\s+/) : first.split(delimiter);
    else cells = quotedCells(first, delimiter);
    for (let record = first, joined = 0; !cells; joined++) {
      const next = lines.next();
      if (next.done || joined > MOST_LINES_IN_A_CELL) {
        throw new InputError("a quoted cell that starts here is not closed properly", { file, line });
      }
      record += `\n${next.value.text}`;
      cells = quotedCells(record, delimiter);
    }
    let filled = false;
    for (let i = 0; i < cells.length; i++) {
      cells[i] = cells[i].trim();
      filled ||= cells[i] !== "";
    }
    if (filled) yield { cells, line };
  }
}

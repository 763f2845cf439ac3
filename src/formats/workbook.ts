/** Excel's `.xlsx` workbooks. One sheet becomes CSV text with a line for each row, so that messages name the row. */

import { Buffer, host } from "../host/index.js";
import { causeOf, InputError, located, type Warn } from "../support/errors.js";
import { formatNumber, listed, quoted } from "../support/words.js";
import type { Source } from "./source.js";
import { containerOf } from "./text.js";

const MOST_UNPACKED_BYTES = 200 << 20;
const MOST_CELLS = 50_000_000;

type Sheet = { readonly sheet: string; readonly data: readonly (readonly unknown[])[] };

/** The rectangle that a sheet's cells span. The library fills it all, however few of them there are. */
function areaOf(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters, row] of xml.matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)/gi)) {
    let column = 0;
    for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
    [rows, columns] = [Math.max(rows, Number(row)), Math.max(columns, column)];
  }
  return rows * columns;
}

/** The workbook's XML alone, measured before it is unpacked, and stored so that the library has nothing to inflate. */
function checkedArchive({ file, bytes }: Source): ArrayBuffer {
  const tooLarge = (what: string): InputError =>
    new InputError(`the workbook ${what}, which is the limit. Save the sheet as CSV`, { file });
  let [size, cells] = [0, 0];
  const parts = host.library("fflate").unzipSync(bytes, {
    filter({ name, size: packed, originalSize }) {
      if (!/\.(xml|rels)$/.test(name)) return false;
      size += Math.max(packed, originalSize);
      if (size > MOST_UNPACKED_BYTES) throw tooLarge(`unpacks to more than ${MOST_UNPACKED_BYTES >> 20} MiB`);
      return true;
    },
  });
  for (const [name, part] of Object.entries(parts)) {
    const xml = Buffer.from(part).toString("latin1");
    if (!xml.includes("sheetData")) continue;
    cells += areaOf(xml);
    if (cells > MOST_CELLS) throw tooLarge(`spans more than ${formatNumber(MOST_CELLS)} cells`);
    // The library would give #REF! as an empty cell, which we would take for an unknown value.
    parts[name] = Buffer.from(xml.replace(/(<(?:\w+:)?c\s[^<>]*\bt=)["']e["']/g, '$1"str"'), "latin1");
  }
  return host.library("fflate").zipSync(parts, { level: 0 }).slice().buffer;
}

/** Excel keeps 15 digits of a number. A longer one must not pass for the digits that were typed. */
const parseNumber = (text: string): string => (/^\d{16,}$/.test(text) ? Number(text).toExponential() : text);

async function sheetsOf(source: Source): Promise<Sheet[]> {
  try {
    return await host.library("read-excel-file/universal").default(checkedArchive(source), { parseNumber });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`the workbook is damaged (${quoted(causeOf(error))}). Save it again, or as CSV`, {
      file: source.file,
    });
  }
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? "#VALUE!" : cell.toISOString();
  return String(cell ?? "").replace(/[\r\n]+/g, " ");
}

const csvCell = (text: string): string => (/[",;\t|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** A workbook as CSV, and any other file as it is. The sheet is the first with a cell that `isName` accepts. */
export async function asTable(source: Source, isName: (cell: string) => boolean, onWarning?: Warn): Promise<Source> {
  if (containerOf(source.bytes) !== "xlsx") return source;
  const { file } = source;
  const filled = (await sheetsOf(source)).filter(({ data }) => data.some((row) => row.some((cell) => cell !== null)));
  const hasNames = ({ data }: Sheet): boolean =>
    data.slice(0, 200).some((row) => row.some((cell) => cell !== null && isName(cellText(cell))));
  const chosen = filled.find(hasNames) ?? filled.at(0);
  if (!chosen) throw new InputError("the workbook is empty", { file });
  const others = filled.filter((sheet) => sheet !== chosen).map(({ sheet }) => quoted(sheet));
  if (others.length > 0) {
    const text = `read only the sheet ${quoted(chosen.sheet)}, not ${listed(others)}. To read another, save it as a file of its own`;
    onWarning?.(located({ file }, text));
  }
  const lines = chosen.data.map((row) => row.map((cell) => csvCell(cellText(cell))).join(","));
  return { file, bytes: Buffer.from(lines.join("\n")) };
}

/** The cells of a sheet, as they show. */

import { formatNumber } from "../../support/words.js";
import type { Archive, Attributes } from "./archive.js";
import { type Book, RichText } from "./book.js";

const MOST_CELLS = 50_000_000;
const DAY_MS = 86_400_000;

export interface Address {
  /** From 0. */
  readonly row: number;
  readonly column: number;
}

export interface Sheet {
  /** Empty cells and rows are holes. */
  readonly rows: string[][];
  readonly width: number;
  /** The formulas that were saved without their values. */
  readonly uncalculated: readonly Address[];
}

export const addressText = ({ row, column }: Address): string => `${lettersOf(column)}${row + 1}`;
const lettersOf = (column: number): string =>
  (column < 26 ? "" : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

function addressOf(text = ""): Address | undefined {
  const [, letters, row] = /^\$?([A-Z]{1,3})\$?([1-9]\d*)$/.exec(text.toUpperCase()) ?? [];
  if (!row) return undefined;
  let column = 0;
  for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
  return { row: Number(row) - 1, column: column - 1 };
}

function dateText(time: number): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? "#VALUE!" : date.toISOString();
}

class SheetReader implements Sheet {
  readonly rows: string[][] = [];
  readonly uncalculated: Address[] = [];
  width = 0;
  private readonly merges: string[] = [];
  private readonly rich = new RichText();
  /** Formulas whose value is 0, as long as no formula has another. */
  private zeros: Address[] | undefined = [];
  private at: Address = { row: -1, column: -1 };
  private cell: { type?: string; style?: string; value?: string; hasFormula?: boolean } = {};
  private written = 0;

  constructor(
    private readonly archive: Archive,
    private readonly book: Book,
  ) {}

  read(path: string): Sheet {
    this.archive.visit(path, { open: (...tag) => this.open(...tag), close: (...tag) => this.close(...tag) });
    // Some libraries that do not calculate write 0 for every formula.
    if (this.book.isStale) for (const address of this.zeros ?? []) this.uncalculated.push(address);
    for (const range of this.merges) this.spread(range);
    return this;
  }

  /** A row or a cell without an address follows the one before. */
  private open(name: string, { r, t, s, ref }: Attributes): void {
    const { row, column } = this.at;
    if (name === "row") this.at = { row: /^[1-9]\d*$/.test(r ?? "") ? Number(r) - 1 : row + 1, column: -1 };
    else if (name === "c")
      [this.at, this.cell] = [addressOf(r) ?? { row: Math.max(0, row), column: column + 1 }, { type: t, style: s }];
    else if (name === "f") this.cell.hasFormula = true;
    else if (name === "mergeCell" && ref) this.merges.push(ref);
    else this.rich.open(name);
  }

  private close(name: string, text: string): void {
    const { cell, at } = this;
    if (name === "v") cell.value = text;
    else if (name === "is") cell.value = this.rich.take();
    else if (name !== "c") this.rich.close(name, text);
    else if (cell.hasFormula && (cell.value === undefined || (cell.value === "" && cell.type !== "str")))
      this.uncalculated.push(at);
    else {
      if (cell.hasFormula && cell.value === "0") this.zeros?.push(at);
      else if (cell.hasFormula) this.zeros = undefined;
      this.put(
        at,
        this.shown()
          .trim()
          .replace(/[\r\n]+/g, " "),
      );
    }
  }

  private shown(): string {
    const { type = "n", style, value = "" } = this.cell;
    const { strings, isDate, epoch } = this.book;
    if (value === "") return "";
    if (type === "s") {
      if (strings[Number(value)] !== undefined) return strings[Number(value)];
      throw this.archive.damaged(`the text of cell ${addressText(this.at)} is missing`);
    }
    if (type === "b") return value === "1" ? "true" : value === "0" ? "false" : value;
    if (type === "d") return dateText(Date.parse(value));
    if (type !== "n") return value;
    if (isDate[Number(style)]) return dateText(epoch + Math.round(Number(value) * DAY_MS));
    // Excel keeps 15 digits of a number. A longer one must not pass for the digits that were typed.
    return /^\d{16,}$/.test(value) ? Number(value).toExponential() : value;
  }

  private put({ row, column }: Address, text: string): void {
    if (text === "") return;
    this.width = Math.max(this.width, column + 1);
    if (Math.max(++this.written, Math.max(this.rows.length, row + 1) * this.width) > MOST_CELLS)
      throw this.archive.tooLarge(`spans more than ${formatNumber(MOST_CELLS)} cells`);
    this.rows[row] ??= [];
    this.rows[row][column] = text;
  }

  /** A merged range shows the value of its first cell. It adds no row or column that is otherwise empty. */
  private spread(range: string): void {
    const [from, to] = range.split(":").map(addressOf);
    const text = from && this.rows[from.row]?.[from.column];
    if (!text || !to) return;
    for (let row = from.row; row <= Math.min(to.row, this.rows.length - 1); row++)
      for (let column = from.column; column <= Math.min(to.column, this.width - 1); column++)
        this.put({ row, column }, text);
  }
}

export const readSheet = (archive: Archive, book: Book, path: string): Sheet =>
  new SheetReader(archive, book).read(path);

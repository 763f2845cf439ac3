import type { Circuit } from "../circuit/circuit.js";
import { Rates } from "../circuit/rates.js";
import { causeOf, InputError, type Warn } from "../support/errors.js";
import { listed, quoted } from "../support/words.js";
import { unguarded } from "./observations/net-names.js";
import { delimiterOf, type Row, rowsOf } from "./observations/records.js";
import type { Source } from "./source.js";
import { textOf } from "./text.js";
import { asTable } from "./workbook/table.js";

interface Entry {
  readonly name: string;
  readonly rate: number;
  readonly line?: number;
}

/** Takes `0.01`, `1e-2`, `1%`, and `0,01` where the comma is no delimiter. */
function rateOf(text: string): number {
  const plain = text.normalize("NFKC");
  const number = plain.replace(/\s*%$/, "").replace(",", ".");
  return /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(number)
    ? Number(number) / (plain.endsWith("%") ? 100 : 1)
    : Number.NaN;
}

const RATE_HEADING = /(^|[^a-z])(rates?|priors?|prob(abilit(y|ies))?|likelihood|p|p?fail(ure)?(rate)?)($|[^a-z])/i;
const GATE_HEADING = /^(gate|name|component|instance|net|part)s?([ _]?(name|id))?$/i;
const TYPE_HEADING = /^((gate|cell)[ _]?)?(type|kind)s?$/i;

interface Columns {
  readonly rate: number;
  /** The first of these that is filled names the row. */
  readonly names: readonly number[];
  readonly width: number;
  /** What the heading says that the numbers are parts of. */
  readonly per: number;
}

const isRate = (cell: string): boolean => !Number.isNaN(rateOf(cell));

function columnsOf({ cells, line }: Row, file: string): Columns | undefined {
  const matching = (heading: RegExp): number[] => cells.flatMap((cell, index) => (heading.test(cell) ? [index] : []));
  const found = matching(RATE_HEADING);
  const width = cells.findLastIndex((cell) => cell !== "") + 1;
  const named = [...matching(GATE_HEADING), ...matching(TYPE_HEADING)];
  if (found.length === 0 || width < 2 || (width > 2 && named.length === 0)) return undefined;
  if (found.length > 1 && named.length > 0) {
    const headings = listed(found.map((index) => quoted(cells[index])));
    throw new InputError(`the rates could be under any of ${headings}. Keep one of these columns`, { file, line });
  }
  const rate = found[found.length - 1];
  const per = /%|percent/i.test(cells[rate]) ? 100 : /ppm/i.test(cells[rate]) ? 1e6 : 1;
  return { rate, names: named.length > 0 ? named : [1 - rate], width, per };
}

/** By the headings. Without any, a row has a name first and one number, or these two the other way round. */
function entryOf({ cells, line }: Row, columns: Columns | undefined, rates: Rates): Entry | undefined {
  if (columns) {
    const name = columns.names.map((index) => cells[index]).find((cell) => cell);
    const value = cells[columns.rate] ?? "";
    if (!name || !isRate(value) || cells.slice(columns.width).some(isRate)) return undefined;
    return { name: unguarded(name), rate: rateOf(value) / (/[%％]$/.test(value) ? 1 : columns.per), line };
  }
  const swapped = isRate(cells[0]) && !rates.knows(cells[0]) && rates.knows(unguarded(cells[1] ?? ""));
  const [name, ...rest] = swapped ? [cells[1], cells[0], ...cells.slice(2)] : cells;
  const numbers = rest.filter(isRate);
  // Only a type may stand between the name and its rate.
  if (numbers.length !== 1 || !(isRate(rest[0]) || (rates.knows(rest[0]) && isRate(rest[1])))) return undefined;
  return { name: unguarded(name), rate: rateOf(numbers[0]), line };
}

function* tableEntries(text: string, file: string, rates: Rates): Generator<Entry> {
  const delimiter = delimiterOf(text);
  let started = false;
  let columns: Columns | undefined;
  for (const row of rowsOf(text, delimiter, file)) {
    const { cells, line } = row;
    const [name, value = ""] = cells;
    const entry = entryOf(row, columns, rates);
    // A row that names a gate or a type is no title or header, whatever stands for its rate.
    const hasData = columns
      ? cells.some((cell) => isRate(cell) || rates.knows(unguarded(cell)))
      : /\d/.test(value) || rates.knows(unguarded(name));
    if (!started && !entry && !hasData) {
      columns = columnsOf(row, file) ?? columns;
      continue;
    }
    if (!entry) {
      throw new InputError(
        `expected a gate or a type and one rate, such as NAND,0.02, found ${quoted(cells.join(delimiter))}`,
        { file, line },
      );
    }
    started = true;
    yield entry;
  }
}

function jsonEntries(text: string, file: string): Entry[] {
  try {
    return Object.entries(JSON.parse(text)).map(([name, rate]) => ({ name, rate: rateOf(String(rate)) }));
  } catch (error) {
    throw new InputError(`the JSON is malformed: ${causeOf(error)}`, { file });
  }
}

/** Rows of a gate, a gate type or `default`, and its failure rate; or a JSON object of the same. */
export function readPriors(circuit: Circuit, given: Source, onWarning?: Warn): Record<string, number> {
  const rates = new Rates(circuit);
  const source = asTable(given, (cell) => rates.knows(cell), onWarning);
  const { file } = source;
  const text = textOf(source, onWarning);
  const priors = new Map<string, number>();
  for (const { name, rate, line } of text.trimStart().startsWith("{")
    ? jsonEntries(text, file)
    : tableEntries(text, file, rates)) {
    if (priors.has(name) && priors.get(name) !== rate)
      throw new InputError(`${quoted(name)} has two rates`, { file, line });
    rates.set(name, rate, { file, line });
    priors.set(name, rate);
  }
  if (priors.size === 0)
    throw new InputError("the file holds no rates: expected rows such as NAND,0.02", { file, line: 1 });
  return Object.fromEntries(priors);
}

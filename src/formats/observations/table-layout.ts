/**
 * Working out how a table of measurements is laid out: its delimiter, where its header is, and whether nets run
 * across or down. Nets are often named 1, 2, 3, so numbers in a header prove little; where two readings remain, we ask.
 */
import { InputError } from "../../support/errors.js";
import { isWord } from "./buses.js";
import type { Collector } from "./collector.js";
import { DELIMITERS, type Row, rowsOf } from "./records.js";
import { logicValue } from "./values.js";

export interface Layout {
  /** `across`: a column for each net. `down`: a row for each net. `pairs`: a row for each net and vector. */
  readonly kind: "across" | "down" | "pairs";
  readonly delimiter: string;
  /** The first rows of the file. */
  readonly sample: readonly Row[];
  /** The index in `sample` of the header, or for `down`, of the first net. */
  readonly start: number;
}

const SAMPLED_ROWS = 200;
const MOST_TITLE_ROWS = 30;

export const NET_HEADING = /^(net|signal|pin|node|wire|port)s?([ _]?name)?$/i;
export const VALUE_HEADING = /^(value|level|state|reading|measured|observed)$/i;
export const DEVICE_HEADING = /^device$/i;
export const VECTOR_HEADING =
  /^(#|(vector|vec|pattern|test|step|cycle|row|sample|index|idx|no|nr|id)\.?([ _]?(#|no\.?|nr|id|number))?)$/i;
const REMARK_HEADING =
  /^(time|date|note|comment|remark|operator|temp|result|status|verdict|pass|fail|lot|batch|site|station|description)/i;

export const isKnownExtra = (heading: string): boolean => VECTOR_HEADING.test(heading) || REMARK_HEADING.test(heading);

/** Whether the cells are running numbers. */
export const countsUp = (cells: readonly string[]): boolean =>
  cells.every((cell, i) => cell === String(Number(cells[0]) + i));

function sampleOf(text: string, delimiter: string, file: string): { rows: Row[]; error?: unknown } {
  const rows: Row[] = [];
  try {
    for (const row of rowsOf(text, delimiter, file)) if (rows.push(row) >= SAMPLED_ROWS) break;
  } catch (error) {
    // Quotes that make no sense under one delimiter may under another.
    if (!(error instanceof InputError)) throw error;
    return { rows, error };
  }
  return { rows };
}

type Scored = Layout & { readonly score: number };

function readings(sample: readonly Row[], delimiter: string, { names }: Collector): Scored[] {
  const found: Scored[] = [];
  const isNet = (cell: string): boolean => cell !== "" && names.knows(cell);
  const add = (kind: Layout["kind"], start: number, score: number): void => {
    if (score > 0) found.push({ kind, delimiter, sample, start, score });
  };
  sample.slice(0, MOST_TITLE_ROWS).forEach(({ cells }, start) => {
    const headings = cells.filter((cell) => cell !== "");
    const hasNets = headings.some((cell) => NET_HEADING.test(cell) && !isNet(cell));
    const hasValues = headings.some((cell) => VALUE_HEADING.test(cell) && !names.has(cell));
    if (hasNets && hasValues && headings.length > 2) add("pairs", start, Infinity);
    else if (NET_HEADING.test(cells[0]) && !isNet(cells[0]) && cells.length > 1) add("down", start + 1, Infinity);
    else if (start === 0 || headings.some((cell) => logicValue(cell) === undefined)) {
      add("across", start, new Set(headings.filter(isNet)).size);
    }
  });
  const start = sample.findIndex(
    ({ cells }) =>
      cells.length > 1 &&
      isNet(cells[0]) &&
      (logicValue(cells[1]) !== undefined || (isWord(cells[1]) && !isNet(cells[1]) && names.isBus(cells[0]))),
  );
  const firstCells = start < 0 ? [] : sample.slice(start).map(({ cells }) => cells[0]);
  // A first column that repeats itself holds values, not names.
  if (new Set(firstCells).size * 2 > firstCells.length) add("down", start, new Set(firstCells.filter(isNet)).size);
  return found;
}

/** Chooses between the best header row and a first column of nets, when there are both. */
function settle(across: Scored, down: Scored, collector: Collector): Scored {
  const { names } = collector;
  const { cells, line } = across.sample[across.start];
  const [corner, ...rest] = cells;
  if (down.score === Infinity) return down;
  if (across.start >= down.start) return across.score > down.score ? across : down;
  if (names.knows(corner) || DEVICE_HEADING.test(corner) || isKnownExtra(corner)) return across;
  const firstColumn = down.sample.slice(across.start + 1).map((row) => row.cells[0]);
  const [rowCounts, columnCounts] = [countsUp(rest.filter((cell) => cell !== "")), countsUp(firstColumn)];
  if (rowCounts !== columnCounts) return rowCounts ? down : across;
  if (!firstColumn.every((cell) => names.knows(cell))) return across;
  throw collector.error(
    'both this row and the first column could name the nets. Head the first column "net" or "vector"',
    line,
  );
}

export function findLayout(text: string, collector: Collector): Layout {
  const declared = /^"?sep=(.)"?\s/i.exec(text)?.[1];
  const samples = (declared ? [declared] : DELIMITERS.filter((mark) => mark === "," || text.includes(mark))).map(
    (delimiter) => ({ delimiter, ...sampleOf(text, delimiter, collector.file) }),
  );
  const all = samples.flatMap(({ rows, delimiter }) => readings(rows, delimiter, collector));
  const best = (options: Scored[]): Scored | undefined =>
    options.reduce<Scored | undefined>((top, next) => (top && top.score >= next.score ? top : next), undefined);
  // Blanks also pad other delimiters, so they count only where nothing else does as well.
  const winner = best(all);
  if (!winner) {
    if (samples[0].error) throw samples[0].error;
    const rows = samples.reduce(
      (most, { rows: next }) => (next[0]?.cells.length > most[0]?.cells.length ? next : most),
      samples[0].rows,
    );
    if (rows.length === 0) throw collector.error("the file is empty but for comments", 1);
    const [{ cells, line }] = rows;
    const { circuit } = collector.names;
    const example = circuit.netNames.filter((name) => name).slice(0, 3);
    const advice = logicValue(cells[0]) === undefined ? collector.names.suggestion(cells[0]) : "";
    throw collector.error(
      `expected a header with nets of ${circuit.name}, such as ${example.join(",")}, but found none.${advice}`,
      line,
    );
  }
  const rivals = all.filter(({ delimiter }) => delimiter === winner.delimiter);
  const across = best(rivals.filter(({ kind }) => kind === "across"));
  const down = best(rivals.filter(({ kind }) => kind === "down"));
  return winner.kind !== "pairs" && across && down ? settle(across, down, collector) : winner;
}

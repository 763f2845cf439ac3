/** The lines of a fail log: TetraMAX's and Tessent's forms, and CSV, by pattern or by tester cycle. */
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import { linesOf } from "../text.js";

export interface LogEntry {
  /** Or its cycle, in a log that counts those. */
  readonly pattern: number;
  /** The cycle that the line gave, once `pattern` has been worked out from it. */
  readonly cycle?: number;
  readonly pin: string;
  /** What follows the pin without a name: a position, an expected and a measured value, as far as they are given. */
  readonly rest: readonly string[];
  readonly position?: string;
  readonly expected?: string;
  readonly got?: string;
  readonly inScanTest: boolean;
  readonly line: number;
}

export interface LogText {
  readonly entries: LogEntry[];
  /** The pins for which the tester ran out of memory. None means that it stopped logging altogether. */
  full?: readonly string[];
  /** `mayBeCut`: a test bench that stops at a failure names the pattern that it is in. */
  lastApplied?: { readonly pattern: number; readonly inScanTest: boolean; readonly mayBeCut: boolean };
  /** If it counts cycles: the numbers that its first one may have, the likelier first. */
  firstCycles?: readonly number[];
  lastCycle?: number;
  totalCycles?: number;
  /** A scan cell's values are as at the cell, and not as they come out of the chain. */
  isAtCells?: boolean;
  /** The lines above the header that were passed over. */
  readonly titles: number[];
}

export const LOG_ENDINGS = /^(fail|fails|flog|faillog|log)$/;
const FORM = "PATTERN PIN [POSITION] [(exp=1, got=0)]";
const WITHOUT_EFFECT =
  /^(\.attr_file_name|\.index|expected_z|test_suite_end|failure_file_end|format pattern|data_reference (pin|port))\b/;
const HEADER_LINES = 20;

const BLOCK_ENDS = new Map([
  ["tracking_info_begin", "tracking_info_end"],
  [".header", ".end_header"],
]);
const HEADINGS = {
  pattern: /^(pat|pattern|vector)(id|no|num|number|index)?$/,
  cycle: /^(tester|fail|failing)?cycle(id|no|num|number|index|count)?$/,
  pin: /^(pin|port|output|signal|net|chain|po|chainpo|pinchain|chainpin)(name)?$/,
  position: /^(pos|position|cell|scancell|bit|offset|shift)(no|num|number|index|position)?$/,
  expected: /^(exp|expect|expected)(value)?$/,
  got: /^(got|actual|observed|measured|simulated|sim)(value)?$/,
  device: /^(device|die|chip|dut)(id|name)?$/,
};
type Columns = Record<keyof typeof HEADINGS, number[]>;

/** Cells between commas, semicolons, bars or tabs if the line has such, and else between blanks. */
function cellsOf(text: string): string[] {
  const delimiter = /^(?:"[^"]*"|[^\s,;|"]*(?: [a-z]+)?) *([,;|\t])/i.exec(text)?.[1];
  const cells = delimiter
    ? Array.from(
        `${text}${delimiter}`.matchAll(new RegExp(`( *"[^"]*" *|[^${delimiter}]*)[${delimiter}]`, "g")),
        ([, cell]) => cell,
      )
    : text.trim().split(/\s+/);
  return cells.map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .trim()
      // A column with gaps comes out of a data frame as 3.0.
      .replace(/^(\d+)\.0$/, "$1"),
  );
}

const lettersOf = (cell: string): string => cell.toLowerCase().replace(/[^a-z]/g, "");
export const isLogHeading = (cell: string): boolean =>
  Object.values(HEADINGS).some((heading) => heading.test(lettersOf(cell)));

function columnsOf(cells: readonly string[]): Columns | undefined {
  const plain = cells.map(lettersOf);
  const columns = Object.fromEntries(
    Object.entries(HEADINGS).map(([key, heading]) => [key, [...plain.keys()].filter((i) => heading.test(plain[i]))]),
  ) as Columns;
  return columns.pattern.length + columns.cycle.length > 0 && columns.pin.length > 0 ? columns : undefined;
}

const headingIn = (text: string): Columns | undefined => (/^\s*\d/.test(text) ? undefined : columnsOf(cellsOf(text)));
const looksLikeFailure = (text: string): boolean => /^\s*("?\d+(\.0)?"?[\s,;|]+[^\s,;|]|[cv]\s+\S+\s+\d)/i.test(text);

/** The line of a header near the top with no failure above it, or 0. */
function headerLine(text: string): number {
  let count = 0;
  for (const { text: raw, line } of linesOf(text)) {
    if (looksLikeFailure(raw) || ++count > HEADER_LINES) break;
    if (!/^\s*(\/\/|#)/.test(raw) && headingIn(raw)) return line;
  }
  return 0;
}

/** Whether it says what no table of measurements does. */
export const isSurelyLog = (text: string): boolean =>
  headerLine(text) > 0 ||
  /\(exp=\w|^\s*(format (pattern|cycle)|(scan|chain)_test|failures_begin|\.pattern_file)/m.test(text);

/** Whether any line is like one of a fail log. */
export function looksLikeLog(text: string): boolean {
  for (const { text: raw } of linesOf(text))
    if (
      looksLikeFailure(raw) ||
      headingIn(raw) ||
      /^\s*(format (pattern|cycle)|(scan|chain)_test|failures_begin|\.pattern_file)/.test(raw)
    )
      return true;
  return false;
}

class LogParser {
  readonly log: LogText = { entries: [], titles: [] };
  line = 1;
  /** The keyword that must still come, and whether lines count until then. */
  awaited?: { readonly keyword: string; readonly skips: boolean; readonly line: number };
  private inScanTest = false;
  private hasOffset = false;
  private columns?: Columns;
  private device?: string;
  private readonly seen = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly headerLine: number,
  ) {}

  refuse(reason: string): never {
    throw new InputError(reason, { file: this.file, line: this.line });
  }

  read(raw: string): void {
    // Tessent's test benches write this as a comment.
    if (/^\s*(\/\/)?\s*data_reference\s+cell\b/i.test(raw)) this.log.isAtCells = true;
    // A spreadsheet's #N/A or #REF! is no comment.
    const text = raw.replace(/(?:^|\s)\/\/.*|^\s*#(?!N\/A|[A-Z/0]+[!?]).*|\s#\s.*|^sep=.$/, "");
    const words = text.trim().split(/\s+/);
    if (this.awaited?.keyword === words[0].toLowerCase()) this.awaited = undefined;
    else if (this.awaited?.skips || !/[^\s,;|"]/.test(text)) return;
    else if (/^\d/.test(words[0]) || !this.keyword(words[0].toLowerCase(), words.slice(1))) this.row(text);
  }

  private keyword(word: string, operands: readonly string[]): boolean {
    const { log, line, inScanTest } = this;
    const phrase = [word, ...operands].join(" ").toLowerCase();
    const end = BLOCK_ENDS.get(word);
    if (end || word === "failures_begin")
      this.awaited = { keyword: end ?? "failures_end", skips: end !== undefined, line };
    else if (word === "scan_test" || word === "chain_test")
      [this.inScanTest, log.lastApplied] = [word === "scan_test", undefined];
    else if (/^(last_pattern_(applied|tested|logged)|\.truncate)$/.test(word)) {
      const pattern = Math.min(this.patternNumber(operands[0]), log.lastApplied?.pattern ?? Infinity);
      log.lastApplied = { pattern, inScanTest, mayBeCut: word !== ".truncate" };
    } else if (/^last_cycle_(applied|tested|logged)$/.test(word))
      log.lastCycle = Math.min(this.patternNumber(operands[0], "cycle"), log.lastCycle ?? Infinity);
    else if (word === "total_cycles") log.totalCycles = Number(operands[0]);
    else if (word === ".cycle_offset") this.hasOffset = Number(operands[0]) !== 0;
    else if (phrase === "format cycle") this.countCycles([0]);
    else if (word === "failure_buffer_limit_reached") {
      if (!/ none$/.test(phrase)) log.full = / (all|unknown)$/.test(phrase) ? [] : operands;
    } else if (word === ".pattern_file_name" || word === "test_suite_begin") {
      if (this.seen.has(word)) this.refuse("this log covers several files of patterns. Give it the failures of one");
      this.seen.add(word);
    } else if (/^c \S+ \d/.test(phrase)) {
      const [pin, cycle, ...rest] = operands;
      this.countCycles([1, 0]);
      this.plainRow([cycle, pin, ...rest].join(" "));
    } else if (/^v \S+ \d/.test(phrase))
      this.refuse("this line counts V statements, which is not supported. Have the log written by pattern or by cycle");
    else return word === "failures_end" || /^data_reference cell\b/.test(phrase) || WITHOUT_EFFECT.test(phrase);
    return true;
  }

  private countCycles(firstCycles: readonly number[]): void {
    const { log } = this;
    if (!log.firstCycles && log.entries.length > 0)
      this.refuse("here the log begins to count cycles, after counting patterns");
    if (this.hasOffset)
      this.refuse("a .cycle_offset is not supported. Number the cycles from the first of the patterns");
    log.firstCycles ??= firstCycles;
  }

  private patternNumber(text = "", unit = this.log.firstCycles ? "cycle" : "pattern"): number {
    if (/^\d{1,15}$/.test(text)) return Number(text);
    return this.refuse(
      `${quoted(text)} is no ${unit}'s number. A fail log's lines are ${unit === "cycle" ? "CYCLE PIN [EXPECTED GOT]" : FORM}`,
    );
  }

  private row(text: string): void {
    const { columns, inScanTest, line } = this;
    if (line < this.headerLine) return void this.log.titles.push(line);
    const heading = headingIn(text);
    if (heading) {
      if (heading.pattern.length === 0) this.countCycles([0, 1]);
      // Under blanks a missing cell leaves no gap, so such rows go by their order.
      this.columns = /[,;|\t]/.test(text) ? heading : undefined;
      return;
    }
    if (columns) {
      const cells = cellsOf(text);
      const cell = (key: keyof Columns): string | undefined => columns[key].map((i) => cells[i]).find(Boolean);
      this.device ??= cell("device");
      if (this.device !== cell("device"))
        this.refuse("a fail log holds one device, and here another begins. Give each a file");
      const pattern = this.patternNumber(cell(columns.pattern.length > 0 ? "pattern" : "cycle"));
      const [pin = "", position, expected, got] = (["pin", "position", "expected", "got"] as const).map(cell);
      this.log.entries.push({ pattern, pin, rest: [], position, expected, got, inScanTest, line });
    } else if (this.log.firstCycles?.[0] === 1) this.refuse("this line counts patterns, and those above count cycles");
    else this.plainRow(text);
  }

  private plainRow(text: string): void {
    const { inScanTest, line } = this;
    const stated: Record<string, string> = {};
    const unnamed = text.replace(/\(?\b(exp|got)(?:ected)? ?= ?(\w+)\)?/gi, (_, key: string, value: string) => {
      stated[key.toLowerCase()] = value;
      return " ";
    });
    const [first, pin = "", ...rest] = (unnamed.match(/"[^"]*"|[^\s,;|]+/g) ?? []).map((word) =>
      word.replace(/^"(.*)"$/, "$1"),
    );
    const pattern = this.patternNumber(first);
    this.log.entries.push({ pattern, pin, rest, expected: stated.exp, got: stated.got, inScanTest, line });
  }
}

export function parseLog(text: string, file: string): LogText {
  const parser = new LogParser(file, headerLine(text));
  for (const { text: raw, line } of linesOf(text)) {
    parser.line = line;
    parser.read(raw);
  }
  const { awaited, log } = parser;
  if (awaited?.skips) throw new InputError(`this is never closed by ${awaited.keyword}`, { file, line: awaited.line });
  // A list of failures that never ends was cut off.
  return awaited ? { ...log, full: [] } : log;
}

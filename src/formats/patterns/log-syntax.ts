/** The lines of a fail log: TetraMAX's and Tessent's pattern-based forms, and CSV. Cycle-based logs are refused. */
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import { linesOf } from "../text.js";

export interface LogEntry {
  readonly pattern: number;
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
  lastApplied?: { readonly pattern: number; readonly inScanTest: boolean };
}

const FORM = "PATTERN PIN [POSITION] [(exp=1, got=0)]";
const BY_CYCLES = "this log counts tester cycles, which is not supported. Have it written by pattern";
const WITHOUT_EFFECT =
  /^(\.attr_file_name|\.index|\.cycle_offset|total_cycles|expected_z|test_suite_end|failure_file_end|format pattern|data_reference cell)\b/;
const BLOCK_ENDS = new Map([
  ["tracking_info_begin", "tracking_info_end"],
  [".header", ".end_header"],
]);
const HEADINGS = {
  pattern: /^(pat|pattern|vector)(id|no|num|number|index)?$/,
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

function columnsOf(cells: readonly string[]): Columns | undefined {
  const plain = cells.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, ""));
  const columns = Object.fromEntries(
    Object.entries(HEADINGS).map(([key, heading]) => [key, [...plain.keys()].filter((i) => heading.test(plain[i]))]),
  ) as Columns;
  return columns.pattern.length > 0 && columns.pin.length > 0 ? columns : undefined;
}

class LogParser {
  readonly log: LogText = { entries: [] };
  line = 1;
  /** The keyword that must still come, and whether lines count until then. */
  awaited?: { readonly keyword: string; readonly skips: boolean; readonly line: number };
  private inScanTest = false;
  private columns?: Columns;
  private device?: string;
  private readonly seen = new Set<string>();

  constructor(private readonly file: string) {}

  refuse(reason: string): never {
    throw new InputError(reason, { file: this.file, line: this.line });
  }

  read(raw: string): void {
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
      log.lastApplied = { pattern, inScanTest };
    } else if (word === "failure_buffer_limit_reached") {
      if (!/ none$/.test(phrase)) log.full = / (all|unknown)$/.test(phrase) ? [] : operands;
    } else if (word === ".pattern_file_name" || word === "test_suite_begin") {
      if (this.seen.has(word)) this.refuse("this log covers several files of patterns. Give it the failures of one");
      this.seen.add(word);
    } else if (/^(format cycle|last_cycle_|[cv] \S+ \d)/.test(phrase)) this.refuse(BY_CYCLES);
    else return word === "failures_end" || WITHOUT_EFFECT.test(phrase);
    return true;
  }

  private patternNumber(text = ""): number {
    if (/^\d{1,15}$/.test(text)) return Number(text);
    return this.refuse(`${quoted(text)} is no pattern's number. A fail log's lines are ${FORM}`);
  }

  private row(text: string): void {
    const { columns, inScanTest, line } = this;
    const heading = /^\s*\d/.test(text) ? undefined : columnsOf(cellsOf(text));
    if (heading) {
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
      const pattern = this.patternNumber(cell("pattern"));
      const [pin = "", position, expected, got] = (["pin", "position", "expected", "got"] as const).map(cell);
      this.log.entries.push({ pattern, pin, rest: [], position, expected, got, inScanTest, line });
      return;
    }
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
  const parser = new LogParser(file);
  for (const { text: raw, line } of linesOf(text)) {
    parser.line = line;
    parser.read(raw);
  }
  const { awaited, log } = parser;
  if (awaited?.skips) throw new InputError(`this is never closed by ${awaited.keyword}`, { file, line: awaited.line });
  // A list of failures that never ends was cut off.
  return awaited ? { ...log, full: [] } : log;
}

/** From fail logs to devices. */

import { located, type Place, type Warn } from "../../support/errors.js";
import { formatNumber, plural } from "../../support/words.js";
import { type Device, type Dropped, withDropped } from "../../tester/device.js";
import { loggedDevice } from "../../tester/fail-log.js";
import { HELD, MASKED, type Patterns, type Point } from "../../tester/patterns.js";
import type { ShiftFailure } from "../../tester/scan.js";
import { type Cut, unobservedAfter } from "../../tester/truncation.js";
import { type Source, stemOf } from "../source.js";
import { textOf } from "../text.js";
import { asTable } from "../workbook/table.js";
import { type Failure, LineReader } from "./log-lines.js";
import { isLogHeading, type LogText, parseLog } from "./log-syntax.js";

/** `textOf` refuses an empty file, but a device that passes leaves just that. */
export const isBlank = ({ bytes }: Source): boolean =>
  /^(?:\xef\xbb\xbf)?[ \t\r\n]*$|^(?:\xff\xfe|\xfe\xff)[ \t\r\n\0]*$/.test(bytes.toString("latin1"));

export class LogReader {
  private readonly lines: LineReader;
  private readonly cellByState = new Map<number, Point["cell"]>();
  /** Each is said once, however many logs it holds for. */
  private readonly remarks = new Map<string, { first: Place; files: Set<string | undefined> }>();

  constructor(
    private readonly patterns: Patterns,
    private readonly failLimit: number | undefined,
    private readonly warn?: Warn,
  ) {
    for (const { cell } of patterns.points) if (cell) this.cellByState.set(cell.state, cell);
    this.lines = new LineReader(patterns);
  }

  device(given: Source): Device {
    const { patterns } = this;
    const { circuit, expected, points, columns, bits, chains } = patterns;
    const { file, ...source } = asTable(given, isLogHeading, this.warn);
    const log = parseLog(isBlank(given) ? "" : textOf({ file, ...source }, this.warn), file);
    const { failures, first } = this.failuresOf(log, file);
    if (log.titles.length > 0) this.remark("took the lines above the header as a title", { file, line: log.titles[0] });
    const [failing, vague]: number[][] = [[], []];
    const shiftFailures = new Map<number, ShiftFailure>();
    const unused = new Map<string, Set<number>>();
    for (const [i, { row, point, isVague, isFloating }] of failures.entries()) {
      const [{ net, cell }, at] = [points[point], row * points.length + point];
      const leaveOut = (which: string, how = "are left out"): void => {
        this.remark(`failures ${which} ${how}`, { file, line: log.entries[i].line });
        unused.set(which, (unused.get(which) ?? new Set<number>()).add(at));
      };
      const index = row * expected.nets.length + columns[point];
      const isInLogic = net >= circuit.inputCount && !(bits[at] & HELD);
      const loaded = this.cellByState.get(net);
      if (isFloating) leaveOut("of bits that should be Z");
      else if (bits[at] & MASKED) leaveOut("of masked bits");
      else if (isVague && isInLogic) {
        leaveOut("that are neither 0 nor 1", "are taken as unknown");
        vague.push(index);
      } else if (isInLogic) failing.push(index);
      else if (cell && bits[at] & HELD) shiftFailures.set(at, { row, chain: cell.chain, position: cell.position });
      else if (loaded) shiftFailures.set(at, { row, chain: loaded.chain, position: loaded.position, isLoad: true });
      else leaveOut("of an output that is wired straight to an input", "are left out, as no gate can cause them");
    }
    const cut = this.cutOf(log, failures, first, file);

    const flushes = cut ? patterns.flushes.filter((row) => row <= cut.row) : patterns.flushes;
    const seen = cut && {
      row: cut.row,
      chain: points[cut.point]?.cell?.chain,
      position: points[cut.point]?.cell?.position,
    };
    const scan = {
      chains,
      controls: patterns.controls,
      flushes,
      shiftFailures: [...shiftFailures.values()],
      end: cut && cut.point < points.length ? seen : undefined,
    };
    const failLog = {
      failing: Int32Array.from(failing),
      get unobserved() {
        return [...vague.map((index) => [index, index + 1] as const), ...(cut ? unobservedAfter(patterns, cut) : [])];
      },
    };
    const dropped = [
      ...(source.dropped ?? []),
      ...this.droppedOf(unused, shiftFailures.size, failures.length === 0, cut),
    ];
    return withDropped(loggedDevice(expected, stemOf(file), failLog, chains.length > 0 ? scan : undefined), dropped);
  }

  /** A log by cycle is counted from the number under which it fits the patterns. */
  private failuresOf(
    { entries, firstCycles, isAtCells, totalCycles }: LogText,
    file: string,
  ): { failures: Failure[]; first: number } {
    const { lines, patterns } = this;
    if (!firstCycles) return { failures: entries.map((entry) => lines.failureOf(entry, file, isAtCells)), first: 0 };
    const total = patterns.cycles?.total ?? patterns.expected.vectors;
    if (totalCycles !== undefined && totalCycles !== total)
      this.remark(`the log has ${plural(totalCycles, "cycle")} in all, but the patterns take ${formatNumber(total)}`, {
        file,
      });
    const errors: unknown[] = [];
    const readings = firstCycles.flatMap((first) => {
      try {
        return { first, failures: entries.map((entry) => lines.failureOf(lines.byPattern(entry, first, file), file)) };
      } catch (error) {
        errors.push(error);
        return [];
      }
    });
    if (readings.length === 0) throw errors[0];
    if (readings.length > 1 && entries.length > 0)
      this.remark(
        `the cycles fit whether they count from 0 or from 1, and are taken to count from ${readings[0].first}`,
        { file },
      );
    return readings[0];
  }

  /** What passes unseen matters to the verdict only if nothing fails. */
  private droppedOf(
    unused: ReadonlyMap<string, ReadonlySet<number>>,
    shifted: number,
    passes: boolean,
    cut?: Cut,
  ): Dropped[] {
    const { contradicted } = this.patterns;
    const dropped = Array.from(
      unused,
      ([which, { size }]): Dropped => ({
        kind: "failures",
        what: `${plural(size, "failure")} ${size === 1 ? which.replace("that are", "that is") : which}`,
      }),
    );
    if (shifted > 0)
      dropped.push({
        kind: "shift failures",
        what: `${plural(shifted, "failure")} in shifting, which circdiag locate examines`,
      });
    if (passes && cut) dropped.push({ kind: "values", what: "the patterns after the log's end" });
    if (passes && contradicted > 0)
      dropped.push({ kind: "values", what: `${plural(contradicted, "expected value")} that the netlist contradicts` });
    return dropped;
  }

  /** Gives the warnings that have gathered. */
  finish(): void {
    for (const [text, { first, files }] of this.remarks)
      this.warn?.(located(first, files.size > 1 ? `${text}, here and in ${plural(files.size - 1, "more log")}` : text));
  }

  private remark(text: string, place: Place): void {
    if (!this.remarks.has(text)) this.remarks.set(text, { first: place, files: new Set() });
    this.remarks.get(text)?.files.add(place.file);
  }

  /** Where the tester stopped looking, if it did. */
  private cutOf(log: LogText, failures: readonly Failure[], firstCycle: number, file: string): Cut | undefined {
    const { entries, full, lastApplied, lastCycle } = log;
    const { points, expected, cycles } = this.patterns;
    const lastOfAll = failures.at(-1) ?? { row: -1, point: points.length };
    const cuts: Cut[] = [];
    if (lastApplied) {
      const row = this.lines.rowOf(lastApplied);
      const isWithin = lastApplied.mayBeCut && lastOfAll.row === row && row < expected.vectors - 1;
      cuts.push(isWithin ? lastOfAll : { row, point: points.length });
    }
    if (lastCycle !== undefined) {
      const row = cycles?.doneBy(lastCycle - firstCycle) ?? lastCycle - firstCycle;
      cuts.push(lastOfAll.row > row ? lastOfAll : { row, point: points.length });
    }
    if (full?.length === 0 || entries.length >= (this.failLimit ?? Infinity)) cuts.push(lastOfAll);
    for (const name of full ?? []) {
      const pin = this.lines.pinOf(name);
      cuts.push(failures.findLast(({ point }) => points[point].pin === pin) ?? lastOfAll);
    }
    const [cut] = cuts.sort((a, b) => a.row - b.row || a.point - b.point);
    if (!cut || (cut.row >= expected.vectors - 1 && cut.point === points.length)) return undefined;
    this.remark("the log is cut short, so what follows its end counts as not observed", {
      file,
      line: entries.at(-1)?.line,
    });
    return cut;
  }
}

/** From fail logs to devices. */

import { located, type Place, type Warn } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import type { Device } from "../../tester/device.js";
import { loggedDevice } from "../../tester/fail-log.js";
import { HELD, MASKED, type Patterns, type Point } from "../../tester/patterns.js";
import type { ShiftFailure } from "../../tester/scan.js";
import { type Cut, unobservedAfter } from "../../tester/truncation.js";
import { type Source, stemOf } from "../source.js";
import { textOf } from "../text.js";
import { type Failure, LineReader } from "./log-lines.js";
import { type LogText, parseLog } from "./log-syntax.js";

/** `textOf` refuses an empty file, but a device that passes leaves just that. */
const isBlank = ({ bytes }: Source): boolean =>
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

  device(source: Source): Device {
    const { patterns } = this;
    const { circuit, expected, points, columns, bits, chains } = patterns;
    const { file } = source;
    const log = parseLog(isBlank(source) ? "" : textOf(source, this.warn), file);
    const failures = log.entries.map((entry) => this.lines.failureOf(entry, file));
    const [failing, vague]: number[][] = [[], []];
    const shiftFailures = new Map<number, ShiftFailure>();
    for (const [i, { row, point, isVague }] of failures.entries()) {
      const [{ net, cell }, at] = [points[point], row * points.length + point];
      const remark = (text: string): void => this.remark(text, { file, line: log.entries[i].line });
      const index = row * expected.nets.length + columns[point];
      const isInLogic = net >= circuit.inputCount && !(bits[at] & HELD);
      const loaded = this.cellByState.get(net);
      if (bits[at] & MASKED) remark("failures of masked bits are left out");
      else if (isVague && isInLogic) {
        remark("failures that are neither 0 nor 1 are taken as unknown");
        vague.push(index);
      } else if (isInLogic) failing.push(index);
      else if (cell && bits[at] & HELD) shiftFailures.set(at, { row, chain: cell.chain, position: cell.position });
      else if (loaded) shiftFailures.set(at, { row, chain: loaded.chain, position: loaded.position, isLoad: true });
      else remark("failures of an output that is wired straight to an input are left out, as no gate can cause them");
    }
    const cut = this.cutOf(log, failures, file);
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
    return loggedDevice(expected, stemOf(file), failLog, chains.length > 0 ? scan : undefined);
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
  private cutOf({ entries, full, lastApplied }: LogText, failures: readonly Failure[], file: string): Cut | undefined {
    const { points, expected } = this.patterns;
    const cuts: Cut[] = lastApplied ? [{ row: this.lines.rowOf(lastApplied), point: points.length }] : [];
    const lastOfAll = failures.at(-1) ?? { row: -1, point: points.length };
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

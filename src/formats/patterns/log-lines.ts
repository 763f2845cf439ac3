/** Which bit of the patterns a fail log's line means, and whether it can have failed so. */

import { UNKNOWN } from "../../circuit/circuit.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { printable, quoted } from "../../support/words.js";
import { FLOATING, type Patterns, pointName } from "../../tester/patterns.js";
import { unguarded } from "../observations/net-names.js";
import { logicValue } from "../observations/values.js";
import type { LogEntry } from "./log-syntax.js";

export interface Failure {
  readonly row: number;
  readonly point: number;
  /** The tester saw neither 0 nor 1. */
  readonly isVague: boolean;
  /** It expected neither, but that nothing drives the pin. */
  readonly isFloating: boolean;
}

/** The first point of an output or a chain, by name. An exact name comes before one in another letter case. */
class Pins extends Map<string, number> {
  private readonly folded = new Map<string, number | undefined>();

  add(name: string, point: number): void {
    const key = name.toLowerCase();
    this.folded.set(key, this.folded.has(key) && this.folded.get(key) !== point ? undefined : point);
    if (!this.has(name)) this.set(name, point);
  }

  find(name: string): number | undefined {
    return (
      this.get(name) ??
      this.folded.get(
        unguarded(name)
          .replace(/^[/\\]/, "")
          .toLowerCase(),
      )
    );
  }
}

export class LineReader {
  private readonly outputs = new Pins();
  private readonly chains = new Pins();

  constructor(private readonly patterns: Patterns) {
    const starts = [...patterns.points.entries()].filter(([, { cell }]) => !cell?.position);
    for (const [i, { pin, cell }] of starts) (cell ? this.chains : this.outputs).add(pin, i);
    for (const [i, { cell }] of starts) if (cell) this.chains.add(patterns.chains[cell.chain].name, i);
  }

  /** The pin of an output or a chain. */
  pinOf(name: string): string | undefined {
    return this.patterns.points[this.chains.find(name) ?? this.outputs.find(name) ?? -1]?.pin;
  }

  rowOf({ pattern, inScanTest }: Pick<LogEntry, "pattern" | "inScanTest">): number {
    return pattern + (inScanTest ? this.patterns.scanStart : 0);
  }

  /** A line that counts cycles from `first`, as one that names its pattern and position. */
  byPattern(entry: LogEntry, first: number, file: string): LogEntry {
    const { points, expected, cycles } = this.patterns;
    const { pin, line } = entry;
    const [output, chain] = [this.outputs.find(pin), points[this.chains.find(pin) ?? -1]?.cell?.chain];
    const [cycle, total] = [entry.pattern - first, cycles?.total ?? expected.vectors];
    if (cycle < 0 || cycle >= total)
      throw new InputError(`there is no cycle ${entry.pattern}: they count from ${first} to ${total - 1 + first}`, {
        file,
        line,
      });
    // A pin that the patterns lack is for `failureOf` to refuse.
    if (output === undefined && chain === undefined) return { ...entry, pattern: 0 };
    const cell = chain === undefined ? undefined : cycles?.unloadedIn(cycle, chain);
    const row = cell?.row ?? (output === undefined ? undefined : cycles ? cycles.strobedIn(cycle) : cycle);
    if (row !== undefined)
      return {
        ...entry,
        pattern: row,
        position: String(cell?.position ?? "-"),
        inScanTest: false,
        cycle: entry.pattern,
      };
    throw new InputError(
      `the patterns compare nothing at ${printable(pin)} in cycle ${entry.pattern}. Is the log of these patterns, counted from ${first}?`,
      { file, line },
    );
  }

  failureOf(entry: LogEntry, file: string, isAtCells = false): Failure {
    const { points, bits, chains, expected: table } = this.patterns;
    const refuse = (reason: string): never => {
      throw new InputError(reason, { file, line: entry.line });
    };
    const { pin, pattern } = entry;
    const row = this.rowOf(entry);
    if (row >= table.vectors)
      refuse(`there is no pattern ${pattern}: they count from 0 to ${table.vectors - 1 - row + pattern}`);
    const [output, chain] = [this.outputs.find(pin), this.chains.find(pin)];
    if (pin === "") refuse("the failing pin is missing after the pattern's number");
    if (output === undefined && chain === undefined)
      refuse(
        `the patterns have no output or scan chain ${quoted(pin)}.${didYouMean(pin, [...this.outputs.keys(), ...this.chains.keys()])}`,
      );
    const rest = [...entry.rest];
    if (
      output !== undefined &&
      chain !== undefined &&
      /^(0 1|1 0)$/.test(rest.join(" ")) &&
      !entry.expected &&
      entry.cycle === undefined
    )
      refuse("these two digits may be a position and a value, or two values. Write the values as (exp=1, got=0)");
    const hasPosition =
      rest[0] === "-" || (/^\d+$/.test(rest[0]) && (chain !== undefined || entry.expected || Number(rest[0]) > 1));
    const [position = "-", expected, got] = [
      entry.position ?? (hasPosition ? rest.shift() : undefined),
      entry.expected ?? rest.shift(),
      entry.got ?? rest.shift(),
    ];
    if (rest.length > 0) refuse(`${quoted(rest[0])} is one field too many`);
    let point = output ?? -1;
    if (position !== "-") {
      point = chain ?? refuse(`${quoted(pin)} is the output of no scan chain, so it takes no position`);
      const { length } = chains[points[point].cell?.chain ?? 0].cells;
      if (!/^\d+$/.test(position) || Number(position) >= length)
        refuse(`${quoted(pin)} has no position ${quoted(position)}: they count from 0 to ${length - 1}`);
      point += Number(position);
    } else if (point < 0) refuse(`${quoted(pin)} is a scan chain, so the cell's position must follow it`);
    const bit = bits[row * points.length + point] ^ (isAtCells ? points[point].inverted : 0);
    const [stated, seen] = [expected, got].map((text) =>
      text === undefined
        ? undefined
        : (logicValue(text.replace(/^[zt]$/i, "x")) ?? refuse(`${quoted(text)} is no value: expected 0, 1, L or H`)),
    );
    const contradict = (what: string): never =>
      refuse(
        `pattern ${pattern} ${what} ${printable(pointName(points[point]))}${entry.cycle === undefined ? ". Is the log of these patterns, counted from 0?" : `, in cycle ${entry.cycle}. Is the log of these patterns?`}`,
      );
    const statesFloating = /^[zt]$/i.test(expected ?? "");
    if (bit & UNKNOWN && (statesFloating || ((bit & FLOATING) === FLOATING && (stated ?? UNKNOWN) === UNKNOWN)))
      return { row, point, isVague: false, isFloating: true };
    if (bit & UNKNOWN) contradict((bit & FLOATING) === FLOATING ? "expects Z at" : "expects no value at");
    if (stated !== undefined && stated !== (bit & 1))
      contradict(`expects ${bit & 1}, not ${printable(expected ?? "")}, at`);
    if (seen === (bit & 1)) contradict(`expects the very ${seen} that is logged as a failure of`);
    return { row, point, isVague: seen === UNKNOWN, isFloating: false };
  }
}

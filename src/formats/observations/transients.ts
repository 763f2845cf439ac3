/** A logic analyser also records the moments before outputs settle. Such a row fails, though the device is healthy. */

import { UNKNOWN } from "../../circuit/circuit.js";
import { healthyResponses } from "../../simulation/respond.js";
import { ascending } from "../../support/collections.js";
import { plural, quoted } from "../../support/words.js";
import type { Device } from "../../tester/device.js";
import type { Collector } from "./collector.js";

/** A state is short-lived if the long ones last this many times as long. */
const RATIO = 100;
const UNITS = [
  [1, "s", /^(s|secs?|seconds?)$/],
  [1e-3, "ms", /^(ms|msecs?|milliseconds?)$/],
  [1e-6, "µs", /^([uµμ]s|usecs?|microseconds?)$/],
  [1e-9, "ns", /^(ns|nsecs?|nanoseconds?)$/],
  [1e-12, "ps", /^(ps|picoseconds?)$/],
] as const;

export const TIME_HEADING = /^(time|t(?![a-z\d]))/i;

const secondsIn = (unit = ""): number | undefined => UNITS.find(([, , name]) => name.test(unit.toLowerCase()))?.[0];

function secondsText(seconds: number): string {
  const [size, unit] = UNITS.find(([size]) => seconds >= size * 0.9995) ?? UNITS[4];
  return `${Number((seconds / size).toPrecision(3))} ${unit}`;
}

/** The time of each vector of a table, from a column or from a fixed period. */
export class Timeline {
  private readonly times: number[] = [];
  private readonly lines: number[] = [];
  /** The seconds in one unit of the column, if it says. */
  private readonly unit?: number;
  private inSeconds: boolean;

  constructor(
    private readonly heading = "",
    private readonly period?: number,
  ) {
    this.unit = secondsIn(/([a-zµμ]+)\W*$/i.exec(heading)?.[1]);
    this.inSeconds = this.unit !== undefined || heading === "";
  }

  add(cell: string | undefined, line: number): void {
    this.lines.push(line);
    this.times.push(this.heading === "" ? this.times.length * (this.period ?? 0) : this.timeOf(cell ?? ""));
  }

  private timeOf(cell: string): number {
    const plain = cell === "" ? Number.NaN : Number(cell);
    if (!Number.isNaN(plain)) return plain * (this.unit ?? 1);
    const match = /^(-?[\d.,]+(?:e[-+]?\d+)?) ?([a-zµμ]*)$/i.exec(cell);
    if (!match) return Number.NaN;
    if (match[2]) this.inSeconds = true;
    return Number(match[1].replace(",", ".")) * (match[2] ? (secondsIn(match[2]) ?? Number.NaN) : (this.unit ?? 1));
  }

  /** Each run of equal rows, with how long it lasts. The last has no end. */
  private states({ nets, values, vectors }: Device): { row: number; duration: number }[] {
    const states = [];
    for (let row = 0, next = 1; next < vectors; next++) {
      if (nets.every((_, i) => values[row * nets.length + i] === values[next * nets.length + i])) continue;
      const duration = this.times[next] - this.times[row];
      if (duration > 0) states.push({ row, duration });
      row = next;
    }
    return states;
  }

  warnOfTransients(collector: Collector): void {
    if (this.times.every(Number.isNaN)) return;
    const states = this.states(collector.device("", this.times.length, (row) => row));
    // Several glitches may follow each vector, so the median could be one of them.
    const usual = states.map(({ duration }) => duration).sort(ascending)[Math.floor(states.length * 0.9)];
    const short = states.filter(({ duration }) => duration * RATIO <= usual * 1.001);
    const device = collector.device("", short.length, (i) => short[i].row);
    const failing = new Set<number>();
    let at = 0;
    for (const { values } of healthyResponses(collector.names.circuit, [device], device.nets)) {
      for (const healthy of values) {
        const measured = device.values[at];
        if (healthy !== measured && healthy !== UNKNOWN && measured !== UNKNOWN)
          failing.add(Math.floor(at / device.nets.length));
        at++;
      }
    }
    if (failing.size === 0) return;
    const [first] = failing;
    const text = (time: number): string =>
      this.inSeconds ? secondsText(time) : `${Number(time.toPrecision(3))} in ${quoted(this.heading)}`;
    const more = failing.size > 1 ? `, and ${plural(failing.size - 1, "more is", "more are")} short-lived too` : "";
    collector.warn(
      `this failing row lasts ${text(short[first].duration)}, where others last ${text(usual)}${more}. If the outputs had not yet settled, remove such rows`,
      this.lines[short[first].row],
    );
  }
}

/** What the tester has on each signal: the waveform characters that statements have assigned. */

import { UNKNOWN } from "../../../circuit/circuit.js";
import { quoted } from "../../../support/words.js";
import type { Queue } from "./data.js";
import type { Signal, Waveform, WaveformTable } from "./signals.js";
import type { At, Refuse } from "./syntax.js";

/** An assignment of a V, C or F statement. */
export interface Assignment {
  readonly signals: readonly number[];
  /** A character for each signal. */
  readonly data: string;
  readonly joins: boolean;
  /** Whether it takes the data of scan pins, in a call that has any. */
  readonly takesScan: boolean;
}

const [HASH, PERCENT] = [35, 37];
const IDLE: Waveform = {
  level: UNKNOWN,
  pulses: 0,
  pulseTime: NaN,
  expected: UNKNOWN,
  strobeTime: NaN,
  oddTime: undefined,
};

export class Pins {
  /** By signal, the code of its character, or 0. A `\j` gives a bidirectional one a second. */
  private readonly chars: Uint16Array;
  private readonly joined: Uint16Array;
  private readonly fixed: Uint8Array;
  /** As of the last `settle`. */
  readonly drives: Waveform[];
  readonly compares: Waveform[];
  table?: WaveformTable;

  constructor(
    private readonly signals: readonly Signal[],
    private readonly refuse: Refuse,
  ) {
    const { length } = signals;
    [this.chars, this.joined, this.fixed] = [new Uint16Array(length), new Uint16Array(length), new Uint8Array(length)];
    [this.drives, this.compares] = [signals.map(() => IDLE), signals.map(() => IDLE)];
  }

  /** As a procedure finds them. */
  copy({ chars, fixed, table }: Pins): this {
    for (let signal = 0; signal < chars.length; signal++) {
      this.chars[signal] = chars[signal];
      this.fixed[signal] = fixed[signal];
      this.joined[signal] = 0;
    }
    this.table = table;
    return this;
  }

  /** `queues` have what call number `call` hands over for `#` and `%`. */
  assign(
    { signals, data, joins }: Assignment,
    isScan: boolean,
    fixes: boolean,
    queues: readonly Queue[],
    call: number,
  ): void {
    const { chars, joined, fixed } = this;
    for (let i = 0; i < signals.length; i++) {
      const signal = signals[i];

      let char = data.charCodeAt(i);
      if (char === HASH || char === PERCENT) {
        const queue = queues[signal];
        const isGiven = !isScan && queue.call === call && !queue.isScan;
        const index = !isGiven ? Infinity : char === HASH ? queue.used++ : 0;
        if (index < queue.length) char = queue.at(index);
        else char = isScan || joins || this.signals[signal].direction === "Out" ? 0 : chars[signal];
        if (isGiven) queue.used ||= 1;
      }
      if (fixed[signal] && !fixes) continue;
      const isSecond = joins && this.signals[signal].direction === "InOut";
      joined[signal] = isSecond ? char : 0;
      if (!isSecond) chars[signal] = char;
      if (fixes) fixed[signal] = 1;
    }
  }

  waveform(signal: number, char: number, at: At): Waveform {
    const table = this.table ?? this.refuse("no WaveformTable has been chosen with W", at);
    return (
      table[signal][char] ??
      this.refuse(
        `the WaveformTable defines no ${quoted(String.fromCharCode(char))} for ${quoted(this.signals[signal].name)}`,
        at,
      )
    );
  }

  /** Looks up each signal's waveforms. */
  settle(at: At): void {
    const { chars, joined, drives, compares } = this;
    for (let signal = 0; signal < chars.length; signal++) {
      drives[signal] = chars[signal] ? this.waveform(signal, chars[signal], at) : IDLE;
      compares[signal] = joined[signal] ? this.waveform(signal, joined[signal], at) : drives[signal];
    }
  }
}

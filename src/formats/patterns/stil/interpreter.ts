/**
 * Runs the patterns of a STIL file as a tester would, but for shifting: a procedure or macro with a Shift block loads and
 * unloads whole chains at once. Left out: Include, Goto, MatchLoop, variables, and data in hexadecimal.
 */

import { UNKNOWN } from "../../../circuit/circuit.js";
import { addTo, sum } from "../../../support/collections.js";
import { didYouMean } from "../../../support/suggest.js";
import { formatNumber, plural, quoted } from "../../../support/words.js";
import type { DeclaredChain } from "./chains.js";
import { Recorder, type ScanPattern } from "./recorder.js";
import { routinesOf } from "./routines.js";
import type { Signals, Waveform, WaveformTable } from "./signals.js";
import { bare, charactersOf, named, type Refuse, type Statement } from "./syntax.js";

/** What a call hands over, by signal. */
interface Passed {
  readonly queues: Map<number, { readonly data: string; used: number }>;
  readonly scan: Map<number, string>;
  readonly at: Statement;
}

/** Each signal's character. A `\j` gives a bidirectional one a second. */
interface State {
  readonly chars: string[];
  readonly joined: string[];
  readonly fixed: Set<number>;
  table?: WaveformTable;
}

const IDLE: Waveform = { level: UNKNOWN, pulses: 0, pulseTime: NaN, expected: UNKNOWN, strobeTime: NaN };
const WITHOUT_EFFECT = /^(|E|Equivalent|IddqTestPoint|IDDQTestPoint|ScanChain|ActiveScanChains|X)$/;
const MOST_CALL_DEPTH = 20;
/** Beyond one for each character of the file: loops and calls may not blow it up without bound. */
const SPARE_STEPS = 1_000_000;

export class Interpreter {
  /** The inputs while the chains shift, by signal. */
  shiftLevels?: Uint8Array;
  private readonly recorder: Recorder;
  private readonly scanPins: ReadonlySet<number>;
  private readonly routines: ReturnType<typeof routinesOf>;
  private state: State;
  private steps: number;

  constructor(
    file: readonly Statement[],
    characters: number,
    private readonly signals: Signals,
    private readonly chains: readonly DeclaredChain[],
    private readonly refuse: Refuse,
  ) {
    const width = signals.all.length + 2 * sum(chains.map(({ length }) => length));
    this.recorder = new Recorder(chains.length > 0, width, refuse);
    this.scanPins = new Set(chains.flatMap(({ input, output }) => [input, output]));
    this.routines = routinesOf(file, refuse);
    this.state = { chars: signals.all.map(() => ""), joined: [], fixed: new Set() };
    this.steps = SPARE_STEPS + characters;
  }

  patterns(): ScanPattern[] {
    for (const at of this.routines.patterns) this.run(at.block, { queues: new Map(), scan: new Map(), at }, 0);
    this.recorder.close();
    return this.recorder.patterns;
  }

  private run(block: readonly Statement[] = [], passed: Passed, depth: number): void {
    for (const at of block) {
      const [keyword = "", operand] = at.words;
      this.spend(1, at);
      if (at.pattern !== undefined && depth === 0) this.recorder.labelNext(at.pattern);
      if (keyword === "V" || keyword === "Vector") {
        if (!this.assign(at, passed)) this.recorder.cycle(...this.waveforms(at), depth > 0 ? passed.at : at);
      } else if (keyword === "C" || keyword === "Condition") this.assign(at, passed);
      else if (keyword === "F" || keyword === "Fixed") this.assign(at, passed, true);
      else if (keyword === "W" || keyword === "WaveformTable")
        this.state.table = this.lookUp(this.signals.tables, "WaveformTable", at);
      else if (keyword === "Call" || keyword === "Macro") this.call(at, depth);
      else if (keyword === "Shift") this.shift(at, passed);
      else if (keyword === "BreakPoint") this.run(at.block, passed, depth);
      else if (keyword === "Loop" && /^\d+$/.test(operand)) {
        this.spend(Number(operand), at);
        for (let left = Number(operand); left > 0; left--) this.run(at.block, passed, depth);
      } else if (!WITHOUT_EFFECT.test(keyword))
        this.refuse(`the statement ${quoted(at.words.join(" "))} is not supported in patterns`, at);
    }
  }

  private spend(steps: number, at: Statement): void {
    this.steps -= steps;
    if (this.steps < 0)
      this.refuse(`loops and calls add more than ${formatNumber(SPARE_STEPS)} statements, which is the limit`, at);
  }

  private lookUp<T>(known: ReadonlyMap<string, T>, what: string, at: Statement): T {
    const name = bare(at.words[1]);
    return known.get(name) ?? this.refuse(`there is no ${what} ${quoted(name)}.${didYouMean(name, known.keys())}`, at);
  }

  private call(at: Statement, depth: number): void {
    const isMacro = at.words[0] === "Macro";
    const { procedures, macros } = this.routines;
    const { block } = isMacro ? this.lookUp(macros, "macro", at) : this.lookUp(procedures, "procedure", at);
    if (depth >= MOST_CALL_DEPTH) this.refuse(`calls nest more than ${MOST_CALL_DEPTH} deep, which is the limit`, at);
    const shifts = named(block, "Shift").length > 0;
    const passed: Passed = { queues: new Map(), scan: new Map(), at };
    for (const given of at.block ?? []) {
      const [signals, data] = [this.signals.of(given.words[0], given), charactersOf(given, this.refuse)];
      if (data.length % signals.length !== 0) this.refuseLength(given, signals, data);
      const isScan = shifts && this.areScanPins(signals);
      const shares = new Map<number, string[]>();
      if (signals.length > 1) for (let i = 0; i < data.length; i++) addTo(shares, signals[i % signals.length], data[i]);
      for (const signal of signals) {
        const share = shares.get(signal)?.join("") ?? data;
        if (isScan) passed.scan.set(signal, share);
        else passed.queues.set(signal, { data: (passed.queues.get(signal)?.data ?? "") + share, used: 0 });
      }
    }
    // What a macro sets stays set, but a procedure leaves the signals as it found them.
    const outer = this.state;
    if (!isMacro) this.state = { ...outer, chars: [...outer.chars], joined: [], fixed: new Set(outer.fixed) };
    this.run(block, passed, depth + 1);
    this.state = outer;
    for (const [signal, { data, used }] of passed.queues)
      if (used < data.length)
        this.refuse(`${quoted(bare(at.words[1]))} leaves data for ${quoted(this.signals.all[signal].name)} unused`, at);
  }

  private areScanPins(signals: readonly number[]): boolean {
    return signals.every((signal) => this.scanPins.has(signal));
  }

  private refuseLength(at: Statement, signals: readonly number[], data: string): never {
    const [has, gets] = [plural(signals.length, "signal"), plural(data.length, "value")];
    return this.refuse(`${quoted(bare(at.words[0]))} has ${has}, but gets ${gets}`, at);
  }

  /** Returns whether the statement takes scan data, which makes it a part of shifting wherever it stands. */
  private assign({ block = [] }: Statement, { queues, scan }: Passed, fixes = false): boolean {
    const { chars, joined, fixed } = this.state;
    let shifts = false;
    for (const at of block) {
      const [signals, data] = [this.signals.of(at.words[0], at), charactersOf(at, this.refuse)];
      if (data.length !== signals.length && data !== "#") this.refuseLength(at, signals, data);
      const isScan = scan.size > 0 && data.includes("#") && this.areScanPins(signals);
      const joins = at.value?.includes("\\j");
      shifts ||= isScan;
      for (const [i, signal] of signals.entries()) {
        let char = data[i] ?? "#";
        if (char === "#" || char === "%") {
          const queue = isScan ? undefined : queues.get(signal);
          const kept = isScan || joins || this.signals.all[signal].direction === "Out" ? "" : chars[signal];
          char = queue?.data[char === "#" ? queue.used++ : 0] ?? kept;
          if (queue) queue.used ||= 1;
        }
        if (fixed.has(signal) && !fixes) continue;
        if (joins && this.signals.all[signal].direction === "InOut") joined[signal] = char;
        else [chars[signal], joined[signal]] = [char, ""];
        if (fixes) fixed.add(signal);
      }
    }
    return shifts;
  }

  private waveform(signal: number, char: string, at: Statement): Waveform {
    const table = this.state.table ?? this.refuse("no WaveformTable has been chosen with W", at);
    return (
      table[signal].get(char) ??
      this.refuse(`the WaveformTable defines no ${quoted(char)} for ${quoted(this.signals.all[signal].name)}`, at)
    );
  }

  private waveforms(at: Statement): [drives: Waveform[], compares: Waveform[]] {
    const { chars, joined } = this.state;
    const drives = chars.map((char, signal) => (char ? this.waveform(signal, char, at) : IDLE));
    return [drives, drives.map((wave, signal) => (joined[signal] ? this.waveform(signal, joined[signal], at) : wave))];
  }

  private shift(shift: Statement, passed: Passed): void {
    const { at, scan } = passed;
    if (this.chains.length === 0)
      this.refuse("this shifts, but the file has no ScanStructures to say through what", shift);
    for (const inner of shift.block ?? [])
      if (/^(V|Vector)$/.test(inner.words[0])) this.assign(inner, passed);
      else if (/^(W|WaveformTable|C|Condition)$/.test(inner.words[0])) this.run([inner], passed, 1);
      else if (!WITHOUT_EFFECT.test(inner.words[0] ?? "")) this.refuse("this is not supported inside Shift", inner);
    this.shiftLevels ??= Uint8Array.from(this.waveforms(shift)[0], ({ level }) => level);
    const bitsOf = (
      { name, length }: DeclaredChain,
      pin: number,
      key: "level" | "expected",
    ): Uint8Array | undefined => {
      const data = scan.get(pin);
      if (data === undefined) return undefined;
      const bits = new Uint8Array(data.length);
      for (let i = 0; i < data.length; i++) bits[i] = this.waveform(pin, data[i], at)[key];
      // A short chain is padded to the longest: before its load, and after its unload.
      if (data.length < length || (key === "expected" && bits.subarray(length).some((bit) => bit !== UNKNOWN)))
        this.refuse(
          `chain ${quoted(name)} has ${plural(length, "cell")}, but ${quoted(this.signals.all[pin].name)} gets ${plural(data.length, "value")}. If the patterns use scan compression, that is not supported`,
          at,
        );
      return key === "level" ? bits.slice(-length) : bits.slice(0, length);
    };
    const loads = this.chains.map((chain) => bitsOf(chain, chain.input, "level"));
    this.recorder.shift(
      loads,
      this.chains.map((chain) => bitsOf(chain, chain.output, "expected")),
      at,
    );
  }
}

/**
 * Runs the patterns of a STIL file as a tester would, but for shifting: a procedure or macro with a Shift block loads and
 * unloads whole chains at once. Left out: Goto, MatchLoop, variables, and data in hexadecimal.
 */

import { UNKNOWN } from "../../../circuit/circuit.js";
import { didYouMean } from "../../../support/suggest.js";
import { formatNumber, plural, quoted } from "../../../support/words.js";
import type { DeclaredChain } from "./chains.js";
import { charactersOf, Queue } from "./data.js";
import { type Assignment, Pins } from "./pins.js";
import { Recorder, type Shifting } from "./recorder.js";
import { routinesOf } from "./routines.js";
import { type ShiftShape, scanSignalsOf, shapeOf } from "./shift-shape.js";
import type { Signals, Waveform } from "./signals.js";
import type { PatternStore } from "./store.js";
import { bare, type Reading, type Refuse, type Statement } from "./syntax.js";

/** A Pattern block, or a call of a procedure or a macro. */
interface Call {
  readonly number: number;
  readonly depth: number;
  readonly at: Statement;
  readonly queues: readonly Queue[];
  /** Its first cycle. */
  readonly start: number;
  /** If it hands over scan data: how often its Shift block runs, and when the cells come out. */
  shifts?: { readonly times: number; readonly order: number[][]; readonly isNew: boolean };
}

const WITHOUT_EFFECT = /^(|E|Equivalent|IddqTestPoint|IDDQTestPoint|ScanChain|ActiveScanChains|X)$/;
const MOST_CALL_DEPTH = 20;
/** Beyond one for each character of the file: loops and calls may not blow it up without bound. */
const SPARE_STEPS = 1_000_000;
const MOST_PADDING = 50_000_000;
const isVector = ({ words }: Statement): boolean => words[0] === "V" || words[0] === "Vector";

export class Interpreter {
  /** What drives each signal while the chains shift. */
  shifting?: readonly Waveform[];
  private readonly refuse: Refuse;
  private readonly recorder: Recorder;
  private readonly scanPins: ReadonlySet<number>;
  private readonly longestChain: number;
  private readonly routines: ReturnType<typeof routinesOf>;
  /** By the depth of the call. */
  private readonly frames: { readonly pins: Pins; readonly queues: Queue[] }[] = [];
  private readonly compiled = new Map<Statement, Assignment[]>();
  private readonly shapes = new Map<Statement, ShiftShape | undefined>();
  private readonly bareNames = new Map<string, string>();
  private pins: Pins;
  private isStopped = false;
  private steps = 0;
  private calls = 0;
  private cycle = 0;
  private padding = 0;

  constructor(
    file: readonly Statement[],
    private readonly reading: Reading,
    private readonly signals: Signals,
    private readonly chains: readonly DeclaredChain[],
  ) {
    this.refuse = reading.refuse;
    this.recorder = new Recorder(signals.all.length, chains, this.refuse);
    this.scanPins = new Set(chains.flatMap(({ input, output }) => [input, output]));
    this.longestChain = chains.reduce((most, { length }) => Math.max(most, length), 1);
    this.routines = routinesOf(file, this.refuse);
    this.pins = this.frameAt(0).pins;
  }

  patterns(): PatternStore {
    const { recorder } = this;
    for (const at of this.routines.patterns) this.run(at.stream?.(), this.callAt(at, 0));
    recorder.close();
    recorder.store.cycles.total = this.cycle;
    return recorder.store;
  }

  private frameAt(depth: number): Interpreter["frames"][number] {
    const { all } = this.signals;
    this.frames[depth] ??= { pins: new Pins(all, this.refuse), queues: all.map(() => new Queue()) };
    return this.frames[depth];
  }

  private callAt(at: Statement, depth: number): Call {
    return {
      number: ++this.calls,
      depth,
      at,
      queues: this.frameAt(depth).queues,
      start: this.cycle,
      shifts: undefined,
    };
  }

  private run(block: Iterable<Statement> = [], call: Call): void {
    for (const at of block) {
      if (this.isStopped) return;
      const keyword = at.words[0] ?? "";
      this.spend(1, at);
      if (at.pattern !== undefined && call.depth === 0) this.recorder.labelNext(at.pattern);
      if (isVector(at)) this.vector(at, call);
      else if (keyword === "C" || keyword === "Condition") this.assign(at, call);
      else if (keyword === "F" || keyword === "Fixed") this.assign(at, call, true);
      else if (keyword === "W" || keyword === "WaveformTable")
        this.pins.table = this.lookUp(this.signals.tables, "WaveformTable", at);
      else if (keyword === "Call" || keyword === "Macro") this.call(at, call.depth);
      else if (keyword === "Shift") this.shift(at, call);
      else if (keyword === "BreakPoint") this.run(at.block, call);
      else if (keyword === "Stop") this.isStopped = true;
      else if (keyword === "Loop" && /^\d+$/.test(at.words[1])) {
        this.spend(Number(at.words[1]), at);
        for (let left = Number(at.words[1]); left > 0; left--) this.run(at.block, call);
      } else if (!WITHOUT_EFFECT.test(keyword))
        this.refuse(`the statement ${quoted(at.words.join(" "))} is not supported in patterns`, at);
    }
  }

  private spend(steps: number, at: Statement): void {
    this.steps += steps;
    if (this.steps > SPARE_STEPS + this.reading.characters)
      this.refuse(`loops and calls add more than ${formatNumber(SPARE_STEPS)} statements, which is the limit`, at);
  }

  private lookUp<T>(known: ReadonlyMap<string, T>, what: string, at: Statement): T {
    const word = at.words[1] ?? "";
    const name = this.bareNames.get(word) ?? (this.bareNames.set(word, bare(word)).get(word) as string);
    return known.get(name) ?? this.refuse(`there is no ${what} ${quoted(name)}.${didYouMean(name, known.keys())}`, at);
  }

  private call(at: Statement, depth: number): void {
    const isMacro = at.words[0] === "Macro";
    const { procedures, macros } = this.routines;
    const routine = isMacro ? this.lookUp(macros, "macro", at) : this.lookUp(procedures, "procedure", at);
    if (depth >= MOST_CALL_DEPTH) this.refuse(`calls nest more than ${MOST_CALL_DEPTH} deep, which is the limit`, at);
    if (!this.shapes.has(routine))
      this.shapes.set(
        routine,
        shapeOf(routine, (inner) => (isVector(inner) ? this.assignmentsOf(inner, true) : [])),
      );
    const call = this.callAt(at, depth + 1);
    this.handOver(call, this.shapes.get(routine));
    // What a macro sets stays set, but a procedure leaves the signals as it found them.
    const outer = this.pins;
    if (!isMacro) this.pins = this.frameAt(depth + 1).pins.copy(outer);
    this.run(routine.block, call);
    this.pins = outer;
    for (let signal = 0; signal < call.queues.length; signal++) {
      const queue = call.queues[signal];
      if (queue.call === call.number && !queue.isScan && queue.used < queue.length && !this.isStopped)
        this.refuse(`${quoted(bare(at.words[1]))} leaves data for ${quoted(this.signals.all[signal].name)} unused`, at);
    }
  }

  private handOver(call: Call, shape?: ShiftShape): void {
    let times = -1;
    for (const given of call.at.block ?? []) {
      const signals = this.signals.of(given.words[0], given);
      const data = charactersOf(given, this.refuse);
      if (data.length % signals.length !== 0) this.refuseLength(given, signals, data);
      this.padding += Math.max(0, data.length - Math.max(signals.length * this.longestChain, given.value?.length ?? 0));
      if (this.padding > MOST_PADDING)
        this.refuse(
          `repeats add more than ${formatNumber(MOST_PADDING)} characters that no chain holds, which is the limit`,
          given,
        );
      const isScan = shape !== undefined && this.areScanPins(signals);
      for (let i = 0; i < signals.length; i++) {
        call.queues[signals[i]].fill(call.number, data, i, signals.length, isScan);
        if (isScan) times = Math.max(times, shape.timesFor(signals[i], data.length / signals.length));
      }
    }
    if (!shape || times < 0) return;
    const isNew = !shape.orders.has(times);
    if (isNew)
      shape.orders.set(
        times,
        this.chains.map(() => []),
      );
    call.shifts = { times, order: shape.orders.get(times) as number[][], isNew };
  }

  private areScanPins(signals: readonly number[]): boolean {
    return signals.every((signal) => this.scanPins.has(signal));
  }

  private refuseLength(at: Statement, signals: readonly number[], data: string): never {
    const [has, gets] = [plural(signals.length, "signal"), plural(data.length, "value")];
    return this.refuse(`${quoted(bare(at.words[0]))} has ${has}, but gets ${gets}`, at);
  }

  /** Those of a procedure are kept, since it runs for every pattern. */
  private assignmentsOf(statement: Statement, keeps: boolean): Assignment[] {
    const known = keeps && this.compiled.get(statement);
    if (known) return known;
    const assignments = (statement.block ?? []).map((at): Assignment => {
      const signals = this.signals.of(at.words[0], at);
      const given = charactersOf(at, this.refuse);
      const data = given === "#" || given === "%" ? given.repeat(signals.length) : given;
      if (data.length !== signals.length) this.refuseLength(at, signals, data);
      const takesScan = data.includes("#") && this.areScanPins(signals);
      return { signals, data, joins: at.value?.includes("\\j") === true, takesScan };
    });
    if (keeps) this.compiled.set(statement, assignments);
    return assignments;
  }

  /** Returns whether the statement takes scan data, which makes it a part of shifting wherever it stands. */
  private assign(at: Statement, call: Call, fixes = false): boolean {
    let shifts = false;
    for (const assignment of this.assignmentsOf(at, call.depth > 0)) {
      const isScan = assignment.takesScan && call.shifts !== undefined;
      this.pins.assign(assignment, isScan, fixes, call.queues, call.number);
      shifts ||= isScan;
    }
    return shifts;
  }

  private vector(at: Statement, call: Call): void {
    const { pins } = this;
    if (this.assign(at, call)) this.noteUnloads([at], 1, call);
    else {
      pins.settle(at);
      this.recorder.cycle(pins.drives, pins.compares, this.cycle, call.depth > 0 ? call.at : at);
    }
    this.cycle++;
  }

  /** The cycles in which cells come out, if these vectors run so many times from now. */
  private noteUnloads(vectors: readonly Statement[], times: number, { shifts, start }: Call): void {
    if (!shifts?.isNew) return;
    const taken = vectors.map((at) => new Set(scanSignalsOf(this.assignmentsOf(at, true))));
    for (const [chain, { output, length }] of this.chains.entries()) {
      const offsets = shifts.order[chain];
      for (let step = 0; step < times * vectors.length && offsets.length < length; step++)
        if (taken[step % vectors.length].has(output)) offsets.push(this.cycle - start + step);
    }
  }

  private shift(shift: Statement, call: Call): void {
    const { chains, pins } = this;
    if (chains.length === 0) this.refuse("this shifts, but the file has no ScanStructures to say through what", shift);
    const vectors = shift.block?.filter(isVector) ?? [];
    for (const inner of shift.block ?? [])
      if (isVector(inner)) this.assign(inner, call);
      else if (/^(W|WaveformTable|C|Condition)$/.test(inner.words[0])) this.run([inner], call);
      else if (!WITHOUT_EFFECT.test(inner.words[0] ?? "")) this.refuse("this is not supported inside Shift", inner);
    if (!this.shifting) {
      pins.settle(shift);
      this.shifting = [...pins.drives];
    }
    const { times = 0, order = [] } = call.shifts ?? {};
    this.noteUnloads(vectors, times, call);
    this.cycle += times * vectors.length;
    const has = (pin: number): boolean => call.queues[pin].call === call.number && call.queues[pin].isScan;
    const write: Shifting["write"] = (chain, side, row, first) => {
      const pin = side === "level" ? chains[chain].input : chains[chain].output;
      if (has(pin)) this.decode(chains[chain], pin, side, call, row, first);
    };
    const [loads, unloads] = [chains.some(({ input }) => has(input)), chains.some(({ output }) => has(output))];
    this.recorder.shift({ loads, unloads, start: call.start, order, write }, call.at);
  }

  /** A short chain is padded to the longest: before its load, and after its unload. */
  private decode(
    { name, length }: DeclaredChain,
    pin: number,
    side: "level" | "expected",
    { queues, at }: Call,
    row: Uint8Array,
    first: number,
  ): void {
    const { pins } = this;
    const queue = queues[pin];
    const skipped = side === "level" ? queue.length - length : 0;
    let fits = queue.length >= length;
    for (let i = 0; fits && i < queue.length - skipped; i++) {
      const wave = pins.waveform(pin, queue.at(skipped + i), at);
      if (i < length) row[first + i] = side === "level" ? wave.level : wave.expected;
      else fits = (wave.expected & UNKNOWN) !== 0;
    }
    if (!fits)
      this.refuse(
        `chain ${quoted(name)} has ${plural(length, "cell")}, but ${quoted(this.signals.all[pin].name)} gets ${plural(queue.length, "value")}. If the patterns use scan compression, that is not supported`,
        at,
      );
  }
}

/** Many copies of a circuit through one trace, each in a lane of the wide simulator and with faults of its own. */

import { UNKNOWN } from "../../circuit/circuit.js";
import { addTo } from "../../support/collections.js";
import type { LaneFault } from "../fault.js";
import { LANES, lowestLane } from "../simulate.js";
import { WideSimulator } from "../wide/simulator.js";
import type { Trace } from "./trace.js";

export class TraceSimulator implements Disposable {
  readonly wide: WideSimulator;
  /** In the kernel's memory, the row of a net starts at `base + net * words`. */
  private readonly base: number;
  /** In words: from a lane to its "possibly 1". */
  private readonly upper: number;
  private forced: number[] = [];

  constructor(
    readonly trace: Trace,
    lanes: number,
    ternary = !trace.isClosed,
  ) {
    this.wide = new WideSimulator(trace.circuit, { vectors: lanes, ternary });
    this.base = this.wide.kernel.values.value >> 2;
    this.upper = this.wide.upperHalf >> 5;
    this.ints.fill(0, this.base, this.base + trace.circuit.inputCount * this.words);
  }

  get words(): number {
    return this.wide.words;
  }

  private get ints(): Int32Array {
    return this.wide.arena.ints;
  }

  /** Gives each copy its faults, in place of any before. */
  inject(copies: readonly (readonly LaneFault[])[]): void {
    const { wide, words, upper } = this;
    for (const gate of this.forced) wide.release(gate);
    const byGate = new Map<number, [number, LaneFault["gives"]][]>();
    for (const [copy, faults] of copies.entries())
      for (const { gate, gives } of faults) addTo(byGate, gate, [wide.laneOf(copy), gives]);
    for (const [gate, lanes] of byGate) {
      const [keep, toggle] = [new Int32Array(words).fill(-1), new Int32Array(words)];
      for (const [lane, [onZero, onOne]] of lanes) {
        const [word, bit] = [lane >> 5, 1 << lane];
        for (const at of onZero === onOne ? [word, word + upper] : []) keep[at] &= ~bit;
        if (onZero === 1) toggle[word] |= bit;
        if (onZero !== 0) toggle[word + upper] |= bit;
      }
      wide.force(gate, keep, toggle);
    }
    this.forced = [...byGate.keys()];
  }

  /** Gives an input the same value in every copy. */
  hold(net: number, value: number): void {
    const { ints, words } = this;
    const first = this.base + net * words;
    for (let word = 0; word < words; word++)
      ints[first + word] = value === UNKNOWN ? -(word & this.upper ? 1 : 0) : -value;
  }

  /** A value for each live flip-flop. */
  setState(state: Uint8Array): void {
    const { circuit, flipFlops } = this.trace;
    for (let i = 0; i < state.length; i++) this.hold(circuit.memory.state[flipFlops[i]], state[i]);
  }

  /** The first copy's. */
  get state(): Uint8Array {
    const { circuit, flipFlops } = this.trace;
    return Uint8Array.from(flipFlops, (i) => this.valueOf(circuit.memory.state[i]));
  }

  loadInputs(row: number): void {
    for (const net of this.trace.inputs) this.hold(net, this.trace.at(row, net));
  }

  /** Settles the logic on a row's inputs. */
  apply(row: number): void {
    this.loadInputs(row);
    this.wide.kernel.simulate();
  }

  /** The clock edge. */
  tick(): void {
    const { ints, base, words, trace } = this;
    const { state, next } = trace.circuit.memory;
    for (const i of trace.flipFlops) {
      const [to, from] = [base + state[i] * words, base + next[i] * words];
      for (let word = 0; word < words; word++) ints[to + word] = ints[from + word];
    }
  }

  /** Each row in turn, with its logic settled. The `low` inputs are 0 throughout. */
  *cycles(low: readonly number[] = []): Generator<number> {
    for (const run of this.trace.runs) {
      this.setState(this.trace.startOf(run));
      for (let row = run.first; row < run.end; row++) {
        this.loadInputs(row);
        for (const net of low) this.hold(net, 0);
        this.wide.kernel.simulate();
        yield row;
        this.tick();
      }
    }
  }

  /** 0, 1 or `UNKNOWN`. */
  valueOf(net: number, lane = 0): number {
    const at = this.base + net * this.words + (lane >> 5);
    const low = (this.ints[at] >>> lane) & 1;
    return low === ((this.ints[at + this.upper] >>> lane) & 1) ? low : UNKNOWN;
  }

  isCertainAndAlike(net: number): boolean {
    const { ints, words } = this;
    const first = this.base + net * words;
    for (let word = 1; word < words; word++) if (ints[first + word] !== ints[first]) return false;
    return ints[first] === 0 || ints[first] === -1;
  }

  /** Those of the `open` lanes in which a net is certainly not `reading`, or with `orUnknown` not certainly so. */
  lanesOff(net: number, reading: number, orUnknown: boolean, open: Int32Array): number[] {
    const { ints, words, upper } = this;
    const lanes: number[] = [];
    for (let word = 0, at = this.base + net * words; reading !== UNKNOWN && word < words; word++, at++) {
      if (open[word] === 0) continue;
      const [low, high] = [ints[at] ^ -reading, ints[at + upper] ^ -reading];
      for (let rest = (orUnknown ? low | high : low & high) & open[word]; rest !== 0; rest &= rest - 1)
        lanes.push(LANES * word + lowestLane(rest));
    }
    return lanes;
  }

  /** Adds the lanes in which a measured net is certainly wrong on this row, and those in which one is unknown. */
  compare(row: number, wrong: Int32Array, unsure?: Int32Array, excused?: ReadonlySet<number>): void {
    const { ints, words, upper, trace } = this;
    for (const net of trace.measured) {
      const reading = trace.at(row, net);
      if (reading === UNKNOWN || excused?.has(net)) continue;
      for (let word = 0, at = this.base + net * words; word < words; word++, at++) {
        if (word & upper) continue;
        wrong[word] |= (ints[at] ^ -reading) & (ints[at + upper] ^ -reading);
        if (unsure) unsure[word] |= ints[at] ^ ints[at + upper];
      }
    }
  }

  [Symbol.dispose](): void {
    this.wide[Symbol.dispose]();
  }
}

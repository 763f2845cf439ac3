/**
 * Simulation of hundreds of vectors at a time, in WebAssembly with 128-bit instructions. Each net has a row with a bit
 * for each vector, so decoding a gate is paid once a row, where `../simulate.ts` pays it for every 32 vectors.
 *
 * A probe is a net that is compared with what was measured. A force makes a gate give `(healthy & keep) ^ toggle`, with
 * a row for each of the two, which covers a stuck gate, an inverted one, and one that is wrong on some vectors only.
 */

import { type Circuit, UNKNOWN } from "../../circuit/circuit.js";
import type { Device } from "../../tester/device.js";
import { LANES, laneMask } from "../simulate.js";
import { Arena, type Kernel } from "./kernel.js";

/** What a gate makes of its healthy output, as in a `Fault`. */
type Gives = (healthy: number) => number;

const BLOCK = 128;
const HALF = BLOCK / 2;
/** For a search, which keeps about ten rows for each net. */
const MOST_ROW_BYTES = 32 << 20;
/** For one pass, whose rows should stay in the cache. */
const CACHED_ROW_BYTES = 1 << 20;

const vectorsIn = (bytes: number, { size }: Circuit, most: number): number =>
  Math.min(most, BLOCK * Math.max(1, Math.floor(bytes / size / (BLOCK / 8))));

export const vectorsToSearch = (circuit: Circuit, most: number): number => vectorsIn(MOST_ROW_BYTES, circuit, most);
export const vectorsToPass = (circuit: Circuit): number =>
  Math.max(vectorsIn(CACHED_ROW_BYTES, circuit, 2048), vectorsIn(MOST_ROW_BYTES, circuit, 512));

export interface WideOptions {
  /** The most that will be loaded at once. */
  readonly vectors: number;
  /** Each must be among the nets of every device that is loaded. Traces start from the first and the last that is wrong, so a search gives them in the circuit's order. */
  readonly probes?: readonly number[];
  /** The nodes that changes are followed through, and whose probes count. By default, all. */
  readonly live?: Uint8Array;
  /** Whether a probe's readers see what was measured, whatever its gate gives. */
  readonly holdsReadings?: boolean;
  /** Whether an unknown input stays unknown. A vector then takes two lanes, as `kernel/ternary.ts` says. */
  readonly ternary?: boolean;
}

export class WideSimulator implements Disposable {
  readonly arena = new Arena();
  readonly kernel: Kernel = this.arena.kernel;
  /** 32-bit words in a row. */
  words: number;
  readonly probes: readonly number[];
  /** How far after a vector's lane lies the one that says "possibly 1". It is 0 unless values can be unknown. */
  readonly upperHalf: number;
  private stride: number;
  private readonly at: Record<
    "values" | "readings" | "lanes" | "probeOf" | "forceOf" | "forces" | "scratch" | "live",
    number
  >;
  private readonly freeForces: number[] = [];
  private forceCount = 0;
  private table = { address: 0, bytes: 0 };

  constructor(
    readonly circuit: Circuit,
    { vectors, probes = [], live, holdsReadings = false, ternary = false }: WideOptions,
  ) {
    const { arena } = this;
    const { size, inputCount, fanin, fanout } = circuit;
    const stride = (BLOCK / 8) * Math.max(1, Math.ceil(vectors / (ternary ? HALF : BLOCK)));
    const rows = size + probes.length;
    [this.stride, this.words, this.probes] = [stride, stride / 4, probes];
    this.upperHalf = ternary ? HALF : 0;
    const settings = {
      size,
      inputCount,
      stride,
      probeCount: probes.length,
      holdsReadings: Number(holdsReadings),
      ternary: Number(ternary),
      op: arena.copyOf(circuit.op),
      live: live ? arena.copyOf(live) : arena.filled(size, 1),
      faninStart: arena.copyOf(fanin.start),
      fanin: arena.copyOf(fanin.items),
      fanoutStart: arena.copyOf(fanout.start),
      fanout: arena.copyOf(fanout.items),
      probeNets: arena.copyOf(Int32Array.from(probes)),
      probeOf: arena.filled(4 * size, 255),
      forceOf: arena.filled(4 * size, 255),
      waiting: arena.filled(size / 8 + 8, 0),
      lanes: arena.reserve(stride),
      scratch: arena.reserve(4 * stride),
      values: arena.reserve(rows * stride),
      readings: arena.reserve(2 * probes.length * stride),
      // Memory that is never touched costs nothing, so a plain pass does not pay for these.
      forces: arena.reserve(2 * size * stride),
      before: arena.reserve(rows * stride),
      touched: arena.reserve(4 * rows),
      marks: arena.reserve(size),
      reach: arena.reserve(2 * size * stride),
    };
    arena.configure({ ...settings, steps: 0 });
    this.at = settings;
    for (let probe = 0; probe < probes.length; probe++) arena.ints[(settings.probeOf >> 2) + probes[probe]] = probe;
  }

  /** The measured bits that the simulation gets wrong. */
  get wrongBits(): number {
    return this.kernel.wrongBits.value;
  }

  /** The work so far, in nodes evaluated. */
  get steps(): number {
    return this.kernel.steps.value;
  }

  /** The lanes in use. Like every row that is handed out, it is a view of the kernel's memory. */
  get lanes(): Int32Array {
    return this.rowAt(this.at.lanes);
  }

  /** The bit of a row that holds the vector with this number. */
  laneOf(vector: number): number {
    return this.upperHalf ? 2 * vector - (vector % HALF) : vector;
  }

  rowAt(address: number): Int32Array {
    return this.arena.intsAt(address, this.words);
  }

  valuesOf(net: number): Int32Array {
    return this.rowAt(this.at.values + net * this.stride);
  }

  /** The rows of all nets. */
  allValues(): Int32Array {
    return this.arena.intsAt(this.at.values, this.circuit.size * this.words);
  }

  /** By its index among the probes: the lanes in which it was measured. */
  knownAt(probe: number): Int32Array {
    return this.rowAt(this.at.readings + 2 * probe * this.stride);
  }

  wrongAt(probe: number): Int32Array {
    return this.valuesOf(this.circuit.size + probe);
  }

  /** Shortens the rows to so many lanes, up to what it was made for. Every row and every force is then to be set anew. */
  narrowTo(lanes: number): void {
    this.stride = (BLOCK / 8) * Math.ceil(lanes / (this.upperHalf ? HALF : BLOCK));
    this.words = this.stride / 4;
    this.kernel.stride.value = this.stride;
  }

  /** Those that are wrong in some lane. */
  wrongProbes(): number[] {
    const { words, probes } = this;
    const rows = this.arena.intsAt(this.at.values + this.circuit.size * this.stride, probes.length * words);
    const found: number[] = [];
    for (let i = 0; i < rows.length; i++)
      if (rows[i] !== 0 && found.at(-1) !== ((i / words) | 0)) found.push((i / words) | 0);
    return found;
  }

  /**
   * Puts the device's vectors `rows` into the lanes, and simulates them. Returns false if an input is unknown: unless the
   * simulator is ternary, it is taken as 0. An input that nothing reads does not count, unless `everyInput`.
   */
  load({ nets, values }: Device, rows: readonly number[], everyInput = false): boolean {
    const { arena, kernel, at, stride, circuit, upperHalf, words, probes } = this;
    const { inputCount, fanout } = circuit;
    const [columns, lines] = [nets.length, 8 * stride];
    const table = this.tableFor(columns);
    const targets = table + 16 * Math.ceil((lines * columns) / 16 + 1);
    const { lanes } = this;
    lanes.fill(0);
    arena.bytes.fill(0, table + (upperHalf ? 0 : rows.length * columns), table + lines * columns);
    for (let from = 0, to = 1; from < rows.length; from = to++) {
      while (to < rows.length && rows[to] === rows[to - 1] + 1 && !(upperHalf && to % HALF === 0)) to++;
      const run = values.subarray(rows[from] * columns, (rows[to - 1] + 1) * columns);
      const lane = this.laneOf(from);
      arena.bytes.set(run, table + lane * columns);
      if (upperHalf) arena.bytes.set(run, table + (lane + HALF) * columns);
    }
    for (let word = 0; LANES * word < rows.length; word++)
      lanes[upperHalf ? 2 * word - (word & 1) : word] = laneMask(rows.length - LANES * word);
    const packPlane = (shift: number, inputRows: number): number => {
      let inputs = 0;
      for (let column = 0; column < columns; column++) {
        const net = nets[column];
        const probe = arena.ints[(at.probeOf >> 2) + net];
        const target = probe < 0 ? 0 : at.readings + (2 * probe + 1 - shift) * stride;
        arena.ints[(targets >> 2) + column] = net < circuit.inputCount ? inputRows + net * stride : target;
        if (net < circuit.inputCount) inputs++;
      }
      kernel.pack(table, lines, columns, targets, shift, at.scratch);
      return inputs;
    };
    arena.bytes.fill(0, at.values, at.values + inputCount * stride);
    let isClosed = true;
    if (packPlane(0, at.values) === inputCount && kernel.areBits(table, lines * columns)) {
      for (let probe = 0; probe < probes.length; probe++) arena.ints.set(lanes, (at.readings >> 2) + 2 * probe * words);
    } else {
      // The rows that a trial keeps its old values in are free now, and take the inputs' unknown lanes.
      const unknown = arena.intsAt(kernel.before.value, inputCount * words).fill(-1);
      packPlane(1, kernel.before.value);
      const { ints } = arena;
      for (let probe = 0, known = at.readings >> 2; probe < probes.length; probe++, known += 2 * words)
        for (let word = 0; word < words; word++) ints[known + word] = ~ints[known + word] & lanes[word];
      for (let i = 0; i < unknown.length; i++) {
        if (unknown[i] === 0) continue;
        const net = (i / words) | 0;
        if (everyInput || fanout.start[net + 1] > fanout.start[net]) isClosed = false;
        if (upperHalf && i & 2) ints[(at.values >> 2) + i] |= unknown[i];
      }
    }
    kernel.simulate();
    return isClosed;
  }

  /** A line for each of the first `vectors` lanes, with a byte for each of the nets. */
  read(nets: Int32Array, vectors: number): Uint8Array {
    const { arena, at, stride } = this;
    const table = this.tableFor(nets.length);
    const sources = table + 16 * Math.ceil((8 * stride * nets.length) / 16 + 1);
    for (let column = 0; column < nets.length; column++)
      arena.ints[(sources >> 2) + column] = at.values + nets[column] * stride;
    this.kernel.unpack(table, vectors, nets.length, sources, at.scratch);
    return arena.bytes.slice(table, table + vectors * nets.length);
  }

  /** It acts from the next `propagate` or `trial`. Each of `keep` and `toggle` is a row, or one word for all. */
  force(gate: number, keep: number | Int32Array, toggle: number | Int32Array): void {
    const { ints } = this.arena;
    const place = (this.at.forceOf >> 2) + gate;
    if (ints[place] < 0) ints[place] = this.freeForces.pop() ?? this.forceCount++;
    const first = (this.at.forces >> 2) + 2 * ints[place] * this.words;
    for (let word = 0; word < this.words; word++) {
      ints[first + word] = typeof keep === "number" ? keep : keep[word];
      ints[first + this.words + word] = typeof toggle === "number" ? toggle : toggle[word];
    }
    this.kernel.schedule(gate);
  }

  /** In one vector, a gate that has a force gives this value, which may be `UNKNOWN`, or with none what it would. */
  forceVector(gate: number, vector: number, value?: number): void {
    const { ints } = this.arena;
    const lane = this.laneOf(vector);
    const keep = (this.at.forces >> 2) + 2 * ints[(this.at.forceOf >> 2) + gate] * this.words + (lane >> 5);
    const [bit, upper] = [1 << lane, this.upperHalf >> 5];
    for (let half = 0; half <= upper; half += 2) {
      const [at, isOne] = [keep + half, value === 1 || (value === UNKNOWN && half > 0)];
      ints[at] = value === undefined ? ints[at] | bit : ints[at] & ~bit;
      ints[at + this.words] = isOne ? ints[at + this.words] | bit : ints[at + this.words] & ~bit;
    }
  }

  forceFault(gate: number, gives: Gives): void {
    this.force(gate, gives(0) ^ gives(-1), gives(0));
  }

  /** A copy of the `toggle` of a gate that has a force. */
  toggleOf(gate: number): Int32Array {
    const force = this.arena.ints[(this.at.forceOf >> 2) + gate];
    return this.rowAt(this.at.forces + (2 * force + 1) * this.stride).slice();
  }

  release(gate: number): void {
    this.forget(gate);
    this.kernel.schedule(gate);
  }

  /**
   * The wrong bits that there would be with this fault too, or with this row as the gate's output. The gate must have no force yet. While the fault acts,
   * `visit` gets each probe whose wrong lanes have changed, and those that were wrong before.
   */
  tryFault(gate: number, gives: Gives | Int32Array, visit?: (probe: number, before: Int32Array) => void): number {
    const { arena, kernel, circuit, stride } = this;
    const wrongBits = this.startTrial(gate, gives);
    if (visit) {
      const [touched, before] = [arena.intsAt(kernel.touched.value, kernel.touchedCount.value), kernel.before.value];
      for (let i = 0; i < touched.length; i++)
        if (touched[i] >= circuit.size) visit(touched[i] - circuit.size, this.rowAt(before + i * stride));
    }
    this.kernel.rollBack();
    this.forget(gate);
    return wrongBits;
  }

  /** What a later net would carry with this fault too, which is not followed beyond that. The gate must have no force yet. */
  rowUnder(gate: number, gives: Gives | Int32Array, later: number): Int32Array {
    const { start, items } = this.circuit.fanout;
    const live = this.arena.bytes.subarray(this.at.live);
    const readers = items.subarray(start[later], start[later + 1]).filter((net) => live[net]);
    for (const net of readers) live[net] = 0;
    this.startTrial(gate, gives);
    const row = this.valuesOf(later).slice();
    this.kernel.rollBack();
    this.forget(gate);
    for (const net of readers) live[net] = 1;
    return row;
  }

  /** Follows the changes of forces through the circuit, and returns the wrong bits. */
  propagate(): number {
    return this.kernel.propagate();
  }

  [Symbol.dispose](): void {
    // The kernel's next user expects nothing to be waiting.
    this.propagate();
    this.arena[Symbol.dispose]();
  }

  private startTrial(gate: number, gives: Gives | Int32Array): number {
    if (typeof gives === "function") this.forceFault(gate, gives);
    else this.force(gate, 0, gives);
    return this.kernel.trial(-1);
  }

  private forget(gate: number): void {
    const place = (this.at.forceOf >> 2) + gate;
    if (this.arena.ints[place] >= 0) this.freeForces.push(this.arena.ints[place]);
    this.arena.ints[place] = -1;
  }

  /** Room for a table, and after it an address for each column. */
  private tableFor(columns: number): number {
    const bytes = (8 * this.stride + 4) * columns + 48;
    if (bytes > this.table.bytes) this.table = { address: this.arena.reserve(bytes), bytes };
    return this.table.address;
  }
}

/** A patched draft and its golden design, simulated on the vectors so far. A change can be tried and taken back. */

import { type Circuit, inverts, Op } from "../../circuit/circuit.js";
import type { Comparison } from "../../diagnosis/golden/comparison.js";
import { type Formula, wordOf } from "../../diagnosis/golden/formulas.js";
import { type Patch, Patched } from "../../diagnosis/golden/patched.js";
import { valueOn } from "../../equivalence/graph.js";
import { countLanes, LANES, lowestLane } from "../../simulation/simulate.js";
import { ascending, sum } from "../../support/collections.js";

/** What a change of one gate would do. */
export interface Effect {
  /** The vectors on which fewer outputs are wrong, and those on which more are. */
  readonly better: Int32Array;
  readonly worse: Int32Array;
  /** The wrong bits that go on the first, and those that go in all. */
  readonly hope: number;
  readonly mended: number;
  /** How many more of the golden design's nets have one like them in the draft. */
  readonly matches: number;
}

const NEAR = 12;

export class Workpiece {
  readonly circuit: Circuit;
  readonly width: number;
  /** In words computed. */
  work = 0;
  patched: Patched;
  /** A row for each of the draft's nets, and then for each of the golden design's. */
  private readonly rows: Int32Array;
  /** By a net that has a duty: the row on which it must be 0, and that on which it must be 1. */
  private readonly wanted = new Map<number, Int32Array[]>();
  /** By the key of each of the golden design's nets, how many of the draft's are like it. */
  private readonly alike = new Map<number, number>();
  private readonly saved: Int32Array;
  private readonly isStale: Uint8Array;

  constructor(
    readonly comparison: Comparison,
    readonly words: readonly Int32Array[],
    patch: Patch,
  ) {
    const { circuit, healthy, golden, duties } = comparison;
    const width = words.length;
    const edges = Int32Array.from([...healthy[0], ...golden[0].map(([, one]) => one)]);
    [this.circuit, this.width, this.rows] = [circuit, width, new Int32Array(edges.length * width)];
    [this.saved, this.isStale] = [new Int32Array(circuit.size * width), new Uint8Array(circuit.size)];
    for (const { net } of duties) this.wanted.set(net, [new Int32Array(width), new Int32Array(width)]);
    for (const [word, vectors] of words.entries()) {
      const values = comparison.valuesOn(vectors);
      for (let net = 0; net < edges.length; net++) this.rows[net * width + word] = valueOn(values, edges[net]);
      for (const { net, wanted } of duties)
        for (const [value, row] of (this.wanted.get(net) ?? []).entries()) row[word] = valueOn(values, wanted[value]);
    }
    for (let net = circuit.size; net < edges.length; net++) this.alike.set(this.keyOf(net), 0);
    this.alike.delete(0);
    this.patched = this.take(patch);
  }

  readonly rowOf = (net: number): Int32Array => this.rows.subarray(net * this.width, (net + 1) * this.width);

  rowFor(formula: Formula): Int32Array {
    return new Int32Array(this.width).map((_, word) => wordOf(formula, word, this.rowOf));
  }

  take(patch: Patch): Patched {
    this.patched = new Patched(this.circuit, patch);
    for (const net of this.patched.order) if (net >= this.circuit.inputCount) this.evaluate(net);
    for (const key of this.alike.keys()) this.alike.set(key, 0);
    for (const net of this.patched.order) this.count(this.keyOf(net), 1);
    return this.patched;
  }

  /** By the nets that have a duty, the vectors on which they miss it. */
  wrongRows(): Map<number, Int32Array> {
    const all = Array.from(this.wanted, ([net, [zeros, ones]]): [number, Int32Array] => [
      net,
      this.rowOf(net).map((bits, word) => (bits & zeros[word]) | (~bits & ones[word])),
    ]);
    return new Map(all.filter(([, row]) => row.some(Boolean)));
  }

  /** A digest of its row that its inverse shares. It is 0 for a constant one. */
  keyOf(net: number, rows = this.rows): number {
    const first = net * this.width;
    let key = 0;
    for (let at = first, sign = -(rows[first] & 1); at < first + this.width; at++) {
      key = Math.imul(key ^ rows[at] ^ sign, 0x9e3779b1);
      key ^= key >>> 15;
    }
    return key;
  }

  isMatched(net: number): boolean {
    return this.alike.has(this.keyOf(net));
  }

  /** For each row that the gate could give, how many of the next few nets would be like one that the draft lacks. */
  matchesNear(gate: number, options: readonly Int32Array[]): number[] {
    const { fanout } = this.circuit;
    const found = new Set([gate]);
    for (const net of found)
      for (let pin = fanout.start[net]; pin < fanout.start[net + 1] && found.size < NEAR; pin++)
        found.add(fanout.items[pin]);
    const window = [...found].sort(ascending);
    const kept = window.map((net) => this.rowOf(net).slice());
    const counts = options.map((row) => {
      this.rowOf(gate).set(row);
      for (const net of window) if (net !== gate) this.evaluate(net);
      return window.filter((net) => this.alike.get(this.keyOf(net)) === 0).length;
    });
    for (const [i, net] of window.entries()) this.rowOf(net).set(kept[i]);
    return counts;
  }

  /** Gives by how many the golden design's nets that have a match grow. */
  private count(key: number, step: number): number {
    const before = this.alike.get(key);
    if (before === undefined) return 0;
    this.alike.set(key, before + step);
    return Math.sign(before + step) - Math.sign(before);
  }

  /** If the gate gave this row. */
  effectOf(gate: number, row: Int32Array, countsMatches: boolean): Effect {
    const { rows, saved, width } = this;
    const [gains, changed] = [new Int16Array(LANES * width), this.spread(gate, row)];
    const keys = countsMatches ? changed.map((net) => [this.keyOf(net, saved), this.keyOf(net)]) : [];
    const matches = sum(keys.map(([old, key]) => this.count(old, -1) + this.count(key, 1)));
    for (const [old, key] of keys) {
      this.count(old, 1);
      this.count(key, -1);
    }
    for (const net of changed) {
      const [wanted, first] = [this.wanted.get(net), net * width];
      for (let word = 0; wanted && word < width; word++) {
        const [now, zeros, ones] = [rows[first + word], wanted[0][word], wanted[1][word]];
        const right = (now & ones) | (~now & zeros);
        for (let rest = (now ^ saved[first + word]) & (zeros | ones); rest !== 0; rest &= rest - 1)
          gains[LANES * word + lowestLane(rest)] += right & rest & -rest ? 1 : -1;
      }
      for (let at = first; at < first + width; at++) rows[at] = saved[at];
    }
    const [better, worse] = [new Int32Array(width), new Int32Array(width)];
    let [hope, mended] = [0, 0];
    for (let lane = 0; lane < gains.length; lane++) {
      if (gains[lane] !== 0) (gains[lane] > 0 ? better : worse)[lane >> 5] |= 1 << lane;
      hope += Math.max(0, gains[lane]);
      mended += gains[lane];
    }
    return { better, worse, hope, mended, matches };
  }

  /** Gives the nets that change. Their old rows are in `saved`. */
  private spread(gate: number, row: Int32Array): number[] {
    const { rows, saved, width, isStale } = this;
    const [{ fanout }, { order, patch }] = [this.circuit, this.patched];
    const changed: number[] = [];
    isStale[gate] = 1;
    const start = order.indexOf(gate);
    for (const net of patch.keys()) isStale[net] = Number(order.indexOf(net) >= start);
    for (let i = start; i < order.length; i++) {
      const net = order[i];
      if (!isStale[net]) continue;
      const first = net * width;
      for (let at = first; at < first + width; at++) saved[at] = rows[at];
      if (net === gate) rows.set(row, first);
      else this.evaluate(net);
      let differs = 0;
      for (let at = first; at < first + width; at++) differs |= saved[at] ^ rows[at];
      if (differs === 0) continue;
      changed.push(net);
      for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++) isStale[fanout.items[pin]] = 1;
    }
    isStale.fill(0);
    this.work += order.length / 4;
    return changed;
  }

  private evaluate(net: number): void {
    const { rows, width, circuit } = this;
    const [{ start, items }, op, first, formula] = [
      circuit.fanin,
      circuit.op[net],
      net * width,
      this.patched.patch.get(net),
    ];
    this.work += 2 * width;
    if (formula) return void rows.set(this.rowFor(formula), first);
    const end = first + width;
    rows.fill(op <= Op.Nand ? -1 : 0, first, end);
    for (let pin = start[net]; pin < start[net + 1]; pin++) {
      const gap = items[pin] * width - first;
      if (op <= Op.Nand) for (let at = first; at < end; at++) rows[at] &= rows[at + gap];
      else if (op <= Op.Nor) for (let at = first; at < end; at++) rows[at] |= rows[at + gap];
      else for (let at = first; at < end; at++) rows[at] ^= rows[at + gap];
    }
    if (inverts(op)) for (let at = first; at < end; at++) rows[at] = ~rows[at];
  }

  /** Of these nets, the one whose row is most nearly 1 on `ones` and 0 on `zeros`, if it misses fewer vectors than `most`. */
  nearest(
    nets: readonly number[],
    ones: Int32Array,
    zeros: Int32Array,
    most: number,
  ): [net: number, misses: number] | undefined {
    const { rows, width } = this;
    const cares = Array.from(ones, (bits, word) => countLanes(bits | zeros[word]));
    const words = Int32Array.from(
      [...cares.keys()].filter((word) => cares[word] > 0).sort((a, b) => cares[b] - cares[a]),
    );
    let best: [number, number] | undefined;
    let bound = most;
    for (const net of nets) {
      let misses = 0;
      let i = 0;
      for (; i < words.length && misses < bound; i++) {
        const bits = rows[net * width + words[i]];
        misses += countLanes((~bits & ones[words[i]]) | (bits & zeros[words[i]]));
      }
      this.work += 2 * i;

      if (misses < bound) [best, bound] = [[net, misses], misses];
      if (bound === 0) break;
    }
    return best;
  }
}

/**
 * Circuits as one graph of two-input ANDs, in which equal structure is shared. An edge is twice its node, plus 1 if it
 * inverts. Node 0 is the constant 0, and every node comes after those that it reads.
 */

import { inverts, Op, withoutInversion } from "../circuit/circuit.js";

export type Edge = number;
export const [ZERO, ONE] = [0, 1];

const grown = (array: Int32Array): Int32Array<ArrayBuffer> => {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
};

export class Graph {
  size = 1;
  /** Both are 0 for an input. */
  left = new Int32Array(1024);
  right = new Int32Array(1024);
  level = new Int32Array(1024);
  readonly inputs: number[] = [];
  /** For each node, an edge that is proved equal to it: its own, until it is merged. */
  private equal = new Int32Array(1024);
  private table = new Int32Array(4096);

  input(): Edge {
    return 2 * this.inputs[this.inputs.push(this.add(0, 0)) - 1];
  }

  /** The edge that stands for all that are proved equal to this one. */
  current(edge: Edge): Edge {
    let at = edge;
    while (this.equal[at >> 1] !== (at & ~1)) at = this.equal[at >> 1] ^ (at & 1);
    return at;
  }

  merge(edge: Edge, into: Edge): void {
    const [from, to] = [this.current(edge), this.current(into)];
    if (from >> 1 === 0) this.equal[to >> 1] = from ^ (to & 1);
    else if (from !== to) this.equal[from >> 1] = to ^ (from & 1);
  }

  and(one: Edge, other: Edge): Edge {
    const [first, second] = [this.current(one), this.current(other)];
    const [a, b] = [Math.min(first, second), Math.max(first, second)];
    if (a === ZERO || a === (b ^ 1)) return ZERO;
    if (a === ONE || a === b) return b;
    if (2 * this.size > this.table.length) this.rehash();
    const slot = this.slotOf(a, b);
    this.table[slot] ||= this.add(a, b);
    return this.current(2 * this.table[slot]);
  }

  or(a: Edge, b: Edge): Edge {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: Edge, b: Edge): Edge {
    const [x, y] = [a & ~1, b & ~1];
    return this.or(this.and(x, y ^ 1), this.and(x ^ 1, y)) ^ ((a ^ b) & 1);
  }

  gate(op: number, inputs: readonly Edge[]): Edge {
    const kind = withoutInversion(op);
    let edge = kind === Op.And ? ONE : ZERO;
    for (const input of inputs)
      edge = kind === Op.And ? this.and(edge, input) : kind === Op.Or ? this.or(edge, input) : this.xor(edge, input);
    return edge ^ inverts(op);
  }

  /** The nodes that these edges rest on, in order, with node 0. */
  cone(roots: Iterable<Edge>): Int32Array {
    const { left, right } = this;
    const [marks, nodes] = [new Uint8Array(this.size), new Int32Array(this.size)];
    let at = this.size;
    marks[0] = 1;
    for (const edge of roots) marks[edge >> 1] = 1;
    for (let node = this.size - 1; node >= 0; node--) {
      if (!marks[node]) continue;
      nodes[--at] = node;
      marks[left[node] >> 1] = marks[right[node] >> 1] = 1;
    }
    return nodes.subarray(at);
  }

  /** 32 vectors at a time. `word` has a word for each input, and `values` gets one for each node of the cone. */
  simulate(cone: Int32Array, word: Int32Array, values: Int32Array = new Int32Array(this.size)): Int32Array {
    const { left, right, inputs } = this;
    for (let i = 0; i < inputs.length; i++) values[inputs[i]] = word[i];
    for (let i = 0; i < cone.length; i++) {
      const node = cone[i];
      const a = left[node];
      const b = right[node];
      if (b !== 0) values[node] = (values[a >> 1] ^ -(a & 1)) & (values[b >> 1] ^ -(b & 1));
    }
    return values;
  }

  private add(a: Edge, b: Edge): number {
    if (this.size === this.left.length)
      [this.left, this.right, this.level, this.equal] = [this.left, this.right, this.level, this.equal].map(grown);
    const node = this.size++;
    [this.left[node], this.right[node], this.equal[node]] = [a, b, 2 * node];
    this.level[node] = b === 0 ? 0 : 1 + Math.max(this.level[a >> 1], this.level[b >> 1]);
    return node;
  }

  private slotOf(a: Edge, b: Edge): number {
    const { table, left, right } = this;
    let slot = (Math.imul(Math.imul(a, 0x9e3779b1) ^ b, 0x85ebca6b) >>> 7) & (table.length - 1);
    while (table[slot] !== 0 && (left[table[slot]] !== a || right[table[slot]] !== b))
      slot = (slot + 1) & (table.length - 1);
    return slot;
  }

  private rehash(): void {
    this.table = new Int32Array(4 * 2 ** Math.ceil(Math.log2(this.size)));
    for (let node = 1; node < this.size; node++)
      if (this.right[node] !== 0) this.table[this.slotOf(this.left[node], this.right[node])] = node;
  }
}

export const valueOn = (values: Int32Array, edge: Edge): number => values[edge >> 1] ^ -(edge & 1);

/** The nodes of a cone that no vector so far has told apart, up to inversion. */

import type { Edge, Graph } from "./graph.js";

export class Classes {
  readonly values: Int32Array;
  /** For each node, the first of its class. */
  private readonly leader: Int32Array;
  /** -1 for a node that is 1 on the first vector. */
  private readonly phase: Int32Array;
  /** Those that are not the first of theirs. */
  private followers: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly cone: Int32Array,
    words: readonly Int32Array[],
  ) {
    const [values, leader, phase, high, low] = [0, 1, 2, 3, 4].map(() => new Int32Array(graph.size));
    [this.values, this.leader, this.phase] = [values, leader, phase];
    for (const word of words) {
      graph.simulate(cone, word, values);
      for (let i = 0; i < cone.length; i++) {
        const node = cone[i];
        if (word === words[0]) phase[node] = -(values[node] & 1);
        const mixed = Math.imul(high[node] ^ values[node] ^ phase[node], 0x9e3779b1);
        high[node] = mixed ^ (mixed >>> 15);
        low[node] = (Math.imul(low[node], 31) + mixed) | 0;
      }
    }
    const [byHash, followers]: [Map<number, number>, number[]] = [new Map(), []];
    for (const node of cone) {
      const hash = high[node] * 2 ** 20 + (low[node] >>> 12);
      leader[node] = byHash.get(hash) ?? node;
      if (leader[node] === node) byHash.set(hash, node);
      else followers.push(node);
    }
    this.followers = Int32Array.from(followers);
  }

  /** The earliest edge that the node may be equal to. */
  candidateFor(node: number): Edge {
    return 2 * this.leader[node] + ((this.phase[node] ^ this.phase[this.leader[node]]) & 1);
  }

  /** Those that are proved equal to an earlier one, as `merged` marks them, need no more care. */
  refine(word: Int32Array, merged: Uint8Array): void {
    const { leader, phase, values, followers } = this;
    this.graph.simulate(this.cone, word, values);
    const split = new Map<number, number>();
    let kept = 0;
    for (let i = 0; i < followers.length; i++) {
      const node = followers[i];
      const value = values[node] ^ phase[node];
      if (value !== (values[leader[node]] ^ phase[leader[node]])) {
        const key = leader[node] * 2 ** 32 + (value >>> 0);
        leader[node] = split.get(key) ?? node;
        split.set(key, leader[node]);
      }
      if (leader[node] !== node && !merged[node]) followers[kept++] = node;
    }
    this.followers = followers.subarray(0, kept);
  }
}

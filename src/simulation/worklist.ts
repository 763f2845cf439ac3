import type { Logic } from "../circuit/circuit.js";
import { lowestLane } from "./simulate.js";

/** Nets that wait to be evaluated, handed out in topological order. A bit set is faster here than a heap. */
export class Worklist {
  size = 0;
  private readonly bits: Int32Array;
  private lowestWord = 0;

  constructor(private readonly circuit: Logic) {
    this.bits = new Int32Array((circuit.size >> 5) + 1);
  }

  add(net: number): void {
    const word = net >> 5;
    if (this.bits[word] & (1 << net)) return;
    this.bits[word] |= 1 << net;
    if (this.size++ === 0 || word < this.lowestWord) this.lowestWord = word;
  }

  /** Adds the readers of `net` that `among` marks, or all. */
  addReaders(net: number, among?: Uint8Array): void {
    const { start, items } = this.circuit.fanout;
    for (let i = start[net]; i < start[net + 1]; i++) if (!among || among[items[i]]) this.add(items[i]);
  }

  take(): number {
    const { bits } = this;
    while (bits[this.lowestWord] === 0) this.lowestWord++;
    const word = bits[this.lowestWord];
    bits[this.lowestWord] = word & (word - 1);
    this.size--;
    return (this.lowestWord << 5) + lowestLane(word);
  }
}

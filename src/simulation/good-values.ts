/** What every net of a healthy circuit carries under a test's patterns. A lot has it once, and its threads share it. */

import { type Circuit, UNKNOWN } from "../circuit/circuit.js";
import { host } from "../host/index.js";
import { range } from "../support/collections.js";
import type { Device } from "../tester/device.js";
import { WideSimulator } from "./wide/simulator.js";

export const BLOCK_WORDS = 4;

/** Block by block, and in each a row of the wide simulator for each net. */
export interface GoodValues {
  readonly words: Int32Array;
  readonly size: number;
  readonly vectors: number;
  /** The vectors in a block: 128, or 64 if values can be unknown. The last two words then say "possibly 1". */
  readonly span: number;
}

export const hasUnknowns = ({ span }: Pick<GoodValues, "span">): boolean => span < 32 * BLOCK_WORDS;

export function simulateGood(circuit: Circuit, patterns: Device): GoodValues {
  const [{ size }, { vectors }] = [circuit, patterns];
  for (let span = 32 * BLOCK_WORDS; ; span /= 2) {
    const [ternary, blocks] = [hasUnknowns({ span }), Math.ceil(vectors / span)];
    const words = new Int32Array(host.sharedMemory(4 * BLOCK_WORDS * size * blocks));
    using simulator = new WideSimulator(circuit, { vectors: span, ternary });
    const isLoaded = (block: number): boolean => {
      const isClosed = simulator.load(patterns, range(block * span, Math.min(vectors, (block + 1) * span)));
      words.set(simulator.allValues(), block * size * BLOCK_WORDS);
      return isClosed || ternary;
    };
    if (range(0, blocks).every(isLoaded)) return { words, size, vectors, span };
  }
}

/** Writes the values of these nets into their columns of a table with rows so wide. */
export function fillColumns(
  { words, size, vectors, span }: GoodValues,
  nets: Int32Array,
  table: Uint8Array,
  width: number,
): void {
  const isTernary = hasUnknowns({ span });
  const [sure, possible] = [new Int32Array(nets.length), new Int32Array(nets.length)];
  for (let first = 0; first < vectors; first += 32) {
    const base = Math.floor(first / span) * size * BLOCK_WORDS + (first % span) / 32;
    for (let i = 0; i < nets.length; i++) {
      sure[i] = words[base + nets[i] * BLOCK_WORDS];
      possible[i] = isTernary ? words[base + nets[i] * BLOCK_WORDS + 2] & ~sure[i] : 0;
    }
    for (let lane = 0; lane < 32 && first + lane < vectors; lane++)
      for (let i = 0, at = (first + lane) * width; i < nets.length; i++, at++)
        table[at] = ((sure[i] >>> lane) & 1) | (((possible[i] >>> lane) & 1) * UNKNOWN);
  }
}

/** The patterns of a STIL file as its pins see them, with a byte for each value and no object for a pattern. */

import { IntList } from "../../../support/collections.js";
import { CycleMap } from "../../../tester/cycle-map.js";
import type { DeclaredChain } from "./chains.js";
import type { At } from "./syntax.js";

const CHUNK_BYTES = 1 << 20;

export class PatternStore {
  /** For each pattern, the signals that are pulsed. Equal lists are one array. */
  readonly pulsed: (readonly number[])[] = [];
  /** The number that the file gives each, or -1. */
  readonly labels = new IntList();
  readonly cycles = new CycleMap();
  /**
   * A row holds the signals' levels, a pulsed one at rest, and from `expected` on their expected values. Then come each
   * chain's load and its unload, by position.
   */
  readonly expected: number;
  readonly loads: number[] = [];
  readonly unloads: number[] = [];
  readonly width: number;
  private readonly lines = new IntList();
  private readonly files: (readonly [firstRow: number, file?: string])[] = [[0, undefined]];
  private readonly chunks: Uint8Array[] = [];
  private readonly rowsInChunk: number;
  private readonly lists = new Map<string | number, readonly number[]>();

  constructor(signals: number, chains: readonly DeclaredChain[]) {
    this.expected = signals;
    this.width = 2 * signals;
    for (const { length } of chains) {
      this.loads.push(this.width);
      this.unloads.push(this.width + length);
      this.width += 2 * length;
    }
    this.rowsInChunk = Math.ceil(CHUNK_BYTES / this.width);
  }

  get count(): number {
    return this.pulsed.length;
  }

  add(values: Uint8Array, pulsed: readonly number[], label: number, { line, file }: At): void {
    const { count, width, rowsInChunk, chunks, lists, files } = this;
    if (count % rowsInChunk === 0) chunks.push(new Uint8Array(rowsInChunk * width));
    chunks[chunks.length - 1].set(values, (count % rowsInChunk) * width);
    const key = pulsed.length === 1 ? pulsed[0] : pulsed.join();
    this.pulsed.push(lists.get(key) ?? (lists.set(key, pulsed).get(key) as readonly number[]));
    this.labels.push(label);
    this.lines.push(line);
    if (file !== files[files.length - 1][1]) files.push([count, file]);
  }

  /** Each row once. What has been drawn is let go. */
  *drain(): Generator<Uint8Array> {
    const { width, chunks } = this;
    let left = this.count;
    for (let chunk = chunks.shift(); chunk; chunk = chunks.shift())
      for (let at = 0; at < chunk.length && left-- > 0; at += width) yield chunk.subarray(at, at + width);
  }

  placeOf(row: number): At {
    const file = this.files.findLast(([first]) => first <= row)?.[1];
    return { line: this.lines.data[row], ...(file && { file }) };
  }
}

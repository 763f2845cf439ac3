/**
 * The vectors of a device that say something, packed 32 to a word.
 *
 * A faulty gate may behave well, so a passing vector rules out nothing and is dropped, unless the fault model
 * is a fixed one. The rest are simulated with each measured net held at its measured value: whatever the fault,
 * that is what the net's readers saw.
 */

import type { Circuit } from "../../circuit/circuit.js";
import { Buffer } from "../../host/index.js";
import { emptyMeasured, type Measured, pack } from "../../simulation/measured.js";
import { evaluate, LANES, laneMask, lowestLane } from "../../simulation/simulate.js";
import { range } from "../../support/collections.js";
import type { Device } from "../../tester/device.js";

/** One word of vectors. `values` covers every net; an unknown input is taken as 0. */
export interface Frame extends Measured {
  readonly lanes: number;
  /** The lanes in which an input that matters is unknown. */
  readonly open: number;
  /** For each measured net whose gate would give another value, in which lanes. */
  readonly wrong: ReadonlyMap<number, number>;
}

const MOST_RANKED_WORDS = 4;
const MOST_CACHED_BYTES = 256 << 20;
const MOST_DEDUPLICATED_BYTES = 16 << 20;

function distinct({ nets, values }: Device, rows: readonly number[]): readonly number[] {
  if (rows.length < 2 || rows.length * nets.length > MOST_DEDUPLICATED_BYTES) return rows;
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.length);
  const seen = new Set<string>();
  return rows.filter(
    (row) => seen.size < seen.add(bytes.toString("latin1", row * nets.length, (row + 1) * nets.length)).size,
  );
}

export class PackedVectors {
  /** The device's row for each vector here. */
  readonly rows: readonly number[];
  readonly words: number;
  /** Whether every input that matters is known on every vector. Simulation then settles everything. */
  readonly closed: boolean;
  private readonly frames: Frame[] = [];
  readonly liveInputs: number[] = [];

  constructor(
    readonly circuit: Circuit,
    readonly device: Device,
    rows: readonly number[],
    live: Uint8Array,
    keepRepeats: boolean,
  ) {
    this.rows = keepRepeats ? rows : distinct(device, rows);
    this.words = Math.ceil(this.rows.length / LANES);
    for (let net = 0; net < circuit.inputCount; net++) if (live[net]) this.liveInputs.push(net);
    const measured = emptyMeasured(circuit);
    let open = 0;
    for (let word = 0; word < this.words && open === 0; word++) open = this.load(word, measured);
    this.closed = open === 0;
  }

  get count(): number {
    return this.rows.length;
  }

  frame(word: number): Frame {
    const frame = this.frames[word] ?? this.build(word);
    if (word === 0 || word * this.circuit.size * 8 < MOST_CACHED_BYTES) this.frames[word] = frame;
    return frame;
  }

  /** The vectors of the first few words, those with the most wrong nets first. */
  worstFirst(): number[] {
    const wrong = new Int32Array(Math.min(this.count, MOST_RANKED_WORDS * LANES));
    for (let word = 0; word * LANES < wrong.length; word++) {
      for (const lanes of this.frame(word).wrong.values())
        for (let rest = lanes; rest !== 0; rest &= rest - 1) wrong[word * LANES + lowestLane(rest)]++;
    }
    return range(0, wrong.length).sort((a, b) => wrong[b] - wrong[a]);
  }

  /** Packs a word, and returns its open lanes. */
  private load(word: number, into: Measured): number {
    pack(this.device, this.rows, word * LANES, into);
    return this.liveInputs.reduce((open, net) => open | ~into.known[net], 0) & laneMask(this.count - word * LANES);
  }

  private build(word: number): Frame {
    const { circuit } = this;
    const { known, values } = emptyMeasured(circuit);
    const open = this.load(word, { known, values });
    const wrong = new Map<number, number>();
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      const healthy = evaluate(circuit, net, values);
      const differs = (healthy ^ values[net]) & known[net];
      if (differs !== 0) wrong.set(net, differs);
      values[net] = healthy ^ differs;
    }
    return { known, values, lanes: laneMask(this.count - word * LANES), open, wrong };
  }
}

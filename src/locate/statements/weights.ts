/** How unlikely it is that a statement is the bug, in bits: those that name it, and those that say what it should have done. */

import type { Unit } from "../../circuit/circuit.js";
import type { Site, StatementKind } from "../../circuit/site.js";
import { range, sum } from "../../support/collections.js";
import { patternBits, subsetBits } from "../likelihood.js";
import type { Outcome } from "./lanes.js";
import type { Patch } from "./replay.js";

const KIND_BITS: Readonly<Record<StatementKind, number>> = {
  assignment: 0,
  condition: 0,
  connection: 1,
  constant: 1,
  missing: 3,
};
/** For the need of one more defect, and for each row that is left to it. */
const [DEFECT_BITS, ROW_BITS] = [8, 3];
/** For saying when another statement acts, which has been weighed already. */
const OTHERS_BITS = 2;
/** A value that takes more is beyond guessing, and how far beyond says nothing. */
const MOST_VALUE_BITS = 16;

/** For what a block lacks, if that makes a latch of its variable: the latch is evidence enough. */
export const LATCH_BITS = -2;

/** The more names and numbers it has, the more can be wrong with it. */
export const namingBits = ({ kind, text }: Site): number =>
  KIND_BITS[kind] - (kind === "missing" ? 0 : Math.log2(Math.min(16, text.match(/[\w']+/g)?.length ?? 1)));

/** To say which bits flip in each act. What has been said before is cheap. */
export function valueBits(patch: Patch, { gates }: Unit): number {
  const [own, said] = [new Set(gates), new Set<string>()];
  let bits = 0;
  for (const act of patch.values()) {
    const flips = [...act.keys()].filter((gate) => own.has(gate));
    if (flips.length < act.size) bits += OTHERS_BITS;
    if (flips.length === 0 || gates.length === 1) continue;
    bits += said.has(flips.join())
      ? Math.log2(said.size + 1)
      : Math.min(MOST_VALUE_BITS, gates.length, subsetBits(gates.length, flips.length));
    said.add(flips.join());
  }
  return bits;
}

/**
 * To say in which of the rows before `end` it acts, among those that heed it. That may go by the value that it gives, and
 * by one of so many signals, as it does where a term is lacking or a path is.
 */
export function timingBits(patch: Patch, { gates }: Unit, outcome: Outcome, end: number, signals: number): number {
  const acting = new Set([...patch].flatMap(([row, act]) => (gates.some((gate) => act.has(gate)) ? row : [])));
  const byValue = Array.from(outcome.heeded.values(), (rows) => rows.filter((row) => row < end));
  const bitsBy = (classes: readonly number[][], signal?: number): number => {
    const counts = range(0, 2 * classes.length).map((): [number, number] => [0, 0]);
    for (const [i, rows] of classes.entries())
      for (const row of rows) {
        const own = counts[2 * i + (signal === undefined ? 0 : outcome.signalAt(signal, row))];
        own[0]++;
        own[1] += Number(acting.has(row));
      }
    return patternBits(counts.filter(([all]) => all > 0));
  };
  const plain = Math.min(bitsBy([byValue.flat()]), bitsBy(byValue));
  const naming = Math.log2(signals);
  const told = plain > naming ? range(0, signals).map((signal) => naming + bitsBy(byValue, signal)) : [];
  return Math.min(plain, ...told);
}

export const missingBits = ({ wrong }: Outcome): number =>
  wrong.length === 0 ? 0 : DEFECT_BITS + sum(wrong.map((bits) => ROW_BITS + Math.log2(bits)));

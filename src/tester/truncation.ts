/** What a log that was cut short leaves unobserved. */
import type { Patterns } from "./patterns.js";

/** The last bit that was logged. A point past the last stands for the whole pattern. */
export interface Cut {
  readonly row: number;
  readonly point: number;
}

/**
 * Ranges of the expected values. Testers list a pattern's failures by time or by chain, so in the last one only what
 * comes first in both orders is sure to have passed: the outputs before a scan cell, and the cells ahead in its chain.
 */
export function* unobservedAfter(
  { circuit, expected, points, columns }: Patterns,
  cut: Cut,
): Generator<[number, number]> {
  const width = expected.nets.length;
  const firstDriven = expected.nets.filter((net) => net < circuit.inputCount).length;
  const last = points[cut.point]?.cell;
  for (const [i, { cell }] of cut.point < points.length ? points.entries() : []) {
    const isSeen = last && (!cell || (cell.chain === last.chain && cell.position < last.position));
    const at = cut.row * width + columns[i];
    if (!isSeen && columns[i] >= firstDriven) yield [at, at + 1];
  }
  for (let row = cut.row + 1; row < expected.vectors; row++) yield [row * width + firstDriven, (row + 1) * width];
}

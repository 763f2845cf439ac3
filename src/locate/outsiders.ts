/** The nets outside a log's cones that one of its defects could be bridged to. They are found by their good values. */

import { BLOCK_WORDS, type GoodValues, hasUnknowns } from "../simulation/good-values.js";
import { countLanes } from "../simulation/simulate.js";

/** For a 0 and for a 1 on a victim: the vectors on which that helps, and those on which it harms. */
export interface Wishes {
  readonly net: number;
  readonly helpful: readonly [number[], number[]];
  readonly harmful: readonly [number[], number[]];
}

/** An aggressor may get this share of the victim's vectors wrong, and two more. */
const SPARE_SHARE = 1 / 8;

/** For each word of a net that matters: its place, the lanes that must not be 1, and those that must not be 0. */
function masksOf({ size, span }: GoodValues, notOne: readonly number[], notZero: readonly number[]): Int32Array {
  const masks = new Map<number, number[]>();
  for (const [side, vectors] of [notOne, notZero].entries())
    for (const vector of vectors) {
      const word =
        Math.floor(vector / span) * size * BLOCK_WORDS +
        ((vector % span) >> 5) +
        (hasUnknowns({ span }) ? 2 * side : 0);
      const mask = masks.get(word) ?? [word, 0, 0];
      mask[1 + side] |= 1 << vector;
      masks.set(word, mask);
    }
  const fullest = [...masks.values()].sort((a, b) => countLanes(b[1] | b[2]) - countLanes(a[1] | a[2]));
  return Int32Array.from(fullest.flat());
}

/** The best `most` of the candidates, or all nets, for each way to be bridged. Nothing for a way in which more fit as well. */
export function outsidersFor(
  good: GoodValues,
  { helpful, harmful }: Wishes,
  candidates: readonly number[] | undefined,
  isOutside: (net: number) => boolean,
  most: number,
): { nets: number[]; isCut: boolean } {
  const { words, size } = good;
  const [nets, all]: [number[], number] = [[], helpful[0].length + helpful[1].length];
  let isCut = false;
  for (const [pullsDown, pullsUp] of [
    [true, true],
    [true, false],
    [false, true],
  ]) {
    const [zeros, ones] = [pullsDown ? helpful[0] : [], pullsUp ? helpful[1] : []];
    let bound = Math.min(Math.floor(SPARE_SHARE * all) + 2, all >> 1) - (all - zeros.length - ones.length);
    if (bound < 0) continue;
    const masks = masksOf(
      good,
      [...zeros, ...(pullsUp ? harmful[1] : [])],
      [...ones, ...(pullsDown ? harmful[0] : [])],
    );
    let found: [net: number, misses: number][] = [];
    for (let i = 0; i < (candidates?.length ?? size) && bound >= 0; i++) {
      const net = candidates ? candidates[i] : i;
      let misses = 0;
      for (let at = 0; at < masks.length && misses <= bound; at += 3) {
        const bits = words[masks[at] + net * BLOCK_WORDS];
        misses += countLanes((bits & masks[at + 1]) | (~bits & masks[at + 2]));
      }
      if (misses > bound || !isOutside(net) || found.push([net, misses]) <= most) continue;
      bound = Math.max(...found.map(([, count]) => count)) - 1;
      found = found.filter(([, count]) => count <= bound);
    }
    isCut ||= bound < 0;
    nets.push(...found.map(([net]) => net));
  }
  return { nets, isCut };
}

/** From the fits of one defect's candidates, the likeliest first, to their ranks and scores. */

import type { Fit } from "./defect.js";
import type { Places } from "./places.js";
import { type Listed, named } from "./result.js";

const MOST_RANKS = 10;

/** What the candidates of a rank share. */
export const keyOf = ({ likelihood }: Places, fit: Fit, failures: number): string =>
  [fit.defect.kind, fit.misses, fit.extras, likelihood.bits(fit, failures).toFixed(2)].join();

/** Whole ranks, as long as they fit in the limit. The first is never cut. */
export function ranksOf(places: Places, fits: readonly Fit[], failures: number, limit: number): Fit[][] {
  const keys = fits.map((fit) => keyOf(places, fit, failures));
  const starts = [...fits.keys()].filter((i) => keys[i] !== keys[i - 1]);
  const ranks: Fit[][] = [];
  let count = 0;
  for (const [i, start] of starts.entries()) {
    const equals = fits.slice(start, starts[i + 1]);
    if (i > 0 && limit < Infinity && (count + equals.length > limit || ranks.length === MOST_RANKS)) continue;
    ranks.push(equals);
    count += equals.length;
  }
  return ranks;
}

/** `share` is what the first explains. */
export function listedFits(
  places: Places,
  fits: readonly Fit[],
  failures: number,
  share: number,
  limit: number,
): Listed[] {
  const [best] = fits;
  const bitsOf = (fit: Fit): number => places.likelihood.bits(fit, failures);
  const agreement = (failures - best.misses) / (failures + best.extras);
  return ranksOf(places, fits, failures, limit).flatMap((equals, i) => {
    const score = Number((agreement * 2 ** Math.min(0, bitsOf(best) - bitsOf(equals[0]))).toPrecision(3));
    return equals.map(({ defect, misses, extras }) => {
      const tfsf = Math.max(0, share + best.misses - misses);
      return named(places.circuit, defect, i + 1, { score, tfsf, tfsp: misses, tpsf: extras });
    });
  });
}

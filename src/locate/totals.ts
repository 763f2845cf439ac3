/** The counts of a set of defects over all of a device's vectors, of which the search may have seen only the first batch. */
import { sum } from "../support/collections.js";
import { formatNumber, plural } from "../support/words.js";
import type { Fit } from "./defect.js";
import type { DefectSimulator } from "./defect-simulator.js";
import { fitOf } from "./fit.js";
import type { Places } from "./places.js";
import { type Ranking, ranked } from "./ranking.js";
import { type Account, type Listed, named } from "./result.js";
import { type DefectSet, leaderOf } from "./search.js";

const MOST_RANKS = 10;

interface CountedRanking extends Ranking {
  /** The failures that its first candidate explains, beyond those of the defects before it. */
  readonly share: number;
}

export class Totals {
  failures: number;
  misses: number;
  extras: number;
  entries: CountedRanking[];

  constructor(
    private readonly places: Places,
    simulator: DefectSimulator,
    set: DefectSet,
    /** How many are counted so far. */
    public vectors: number,
  ) {
    const shares = this.sharesIn(simulator, set.rankings, set.misses);
    [this.failures, this.misses, this.extras] = [simulator.failures, set.misses, set.extras];
    this.entries = set.rankings.map((ranking, i) => ({ ...ranking, share: shares[i] }));
  }

  /** Counts another batch, which may also change the order of the candidates. */
  add(simulator: DefectSimulator, vectors: number): void {
    const leaders = this.entries.map(leaderOf);
    simulator.add(...leaders);
    const { misses, extras } = simulator.mismatch;
    const counted = this.entries.map(({ fits }, i) => {
      simulator.remove(leaders[i]);
      const now = simulator.mismatch;
      const more = fits.map((fit): Fit => {
        const { misses, extras, freedom } = fitOf(simulator, now, fit.defect);
        return { ...fit, misses: fit.misses + misses, extras: fit.extras + extras, freedom: fit.freedom + freedom };
      });
      simulator.add(leaders[i]);
      return more;
    });
    const shares = this.sharesIn(simulator, this.entries, misses);
    this.vectors += vectors;
    this.failures += simulator.failures;
    this.misses += misses;
    this.extras += extras;
    this.entries = this.entries.map((entry, i) => {
      // With several defects the counts hold for these leaders alone, so they keep their places.
      const fits = leaders.length === 1 ? ranked(counted[i], this.places, this.failures) : counted[i];
      const gained = counted[i][0].misses - fits[0].misses;
      this.misses -= gained;
      this.extras -= counted[i][0].extras - fits[0].extras;
      return { ...entry, fits, share: entry.share + shares[i] + gained };
    });
  }

  /** `shifted` are more failures, which no defect in the logic can explain. */
  account(all: number, shifted: number, lowerBound: number, limit: number): Account {
    const { failures, misses, vectors } = this;
    const defects = this.entries.map((entry) => {
      const listed = this.listed(entry, limit);
      return { listed, omitted: entry.fits.length - listed.length, chanceBridges: entry.hasChanceBridges };
    });
    const notes = vectors < all ? [`The counts cover ${formatNumber(vectors)} of ${plural(all, "vector")}.`] : [];
    return {
      defects,
      failures: failures + shifted,
      unexplained: misses + shifted,
      lowerBound,
      notes,
      isCounted: vectors === all,
    };
  }

  /** Whole ranks, as long as they fit in the limit. The first is never cut. */
  private listed({ fits, share }: CountedRanking, limit: number): Listed[] {
    const { failures, places } = this;
    const bits = fits.map((fit) => places.likelihood.bits(fit, failures));
    const keys = fits.map(({ defect, misses, extras }, i) => [defect.kind, misses, extras, bits[i].toFixed(2)].join());
    const starts = [...fits.keys()].filter((i) => keys[i] !== keys[i - 1]);
    const [best] = fits;
    const agreement = (failures - best.misses) / (failures + best.extras);
    const listed: Listed[] = [];
    let rank = 0;
    for (const [i, start] of starts.entries()) {
      const equals = fits.slice(start, starts[i + 1]);
      if (i > 0 && limit < Infinity && (listed.length + equals.length > limit || rank === MOST_RANKS)) continue;
      rank++;
      const score = Number((agreement * 2 ** Math.min(0, bits[0] - bits[start])).toPrecision(3));
      for (const { defect, misses, extras } of equals) {
        const tfsf = Math.max(0, share + best.misses - misses);
        listed.push(named(places.circuit, defect, rank, { score, tfsf, tfsp: misses, tpsf: extras }));
      }
    }
    return listed;
  }

  private sharesIn(simulator: DefectSimulator, rankings: readonly Ranking[], misses: number): number[] {
    const shares: number[] = [];
    if (rankings.length > 1) simulator.remove(...simulator.defects);
    for (const [i, ranking] of rankings.entries()) {
      const left = simulator.failures - misses - sum(shares);
      if (i < rankings.length - 1) simulator.add(leaderOf(ranking));
      shares.push(
        i < rankings.length - 1 ? Math.max(0, Math.min(left, left + misses - simulator.mismatch.misses)) : left,
      );
    }
    return shares;
  }
}

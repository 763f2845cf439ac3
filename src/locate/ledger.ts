/** A story's counts over all of a device's vectors, of which the search may have seen only the first batch. */
import { sum } from "../support/collections.js";
import type { Fit } from "./defect.js";
import { fitOf } from "./fit.js";
import type { Places } from "./places.js";
import { type Ranking, ranked } from "./ranking.js";
import type { Rig } from "./rig.js";
import { leaderOf, type Story } from "./search.js";

export interface Entry extends Ranking {
  /** The failures that its first candidate explains, beyond those of the defects before it. */
  readonly share: number;
}

export class Ledger {
  failures: number;
  misses: number;
  extras: number;
  entries: Entry[];

  constructor(
    private readonly places: Places,
    rig: Rig,
    story: Story,
    /** How many are counted so far. */
    public vectors: number,
  ) {
    const shares = this.sharesIn(rig, story.rankings, story.misses);
    [this.failures, this.misses, this.extras] = [rig.failures, story.misses, story.extras];
    this.entries = story.rankings.map((ranking, i) => ({ ...ranking, share: shares[i] }));
  }

  /** Counts another batch, which may also change the order of the candidates. */
  add(rig: Rig, vectors: number): void {
    const leaders = this.entries.map(leaderOf);
    rig.add(...leaders);
    const { misses, extras } = rig.mismatch;
    const counted = this.entries.map(({ fits }, i) => {
      rig.remove(leaders[i]);
      const now = rig.mismatch;
      const more = fits.map((fit): Fit => {
        const { misses, extras, freedom } = fitOf(rig, now, fit.defect);
        return { ...fit, misses: fit.misses + misses, extras: fit.extras + extras, freedom: fit.freedom + freedom };
      });
      rig.add(leaders[i]);
      return more;
    });
    const shares = this.sharesIn(rig, this.entries, misses);
    this.vectors += vectors;
    this.failures += rig.failures;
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

  private sharesIn(rig: Rig, rankings: readonly Ranking[], misses: number): number[] {
    const shares: number[] = [];
    if (rankings.length > 1) rig.remove(...rig.defects);
    for (const [i, ranking] of rankings.entries()) {
      const left = rig.failures - misses - sum(shares);
      if (i < rankings.length - 1) rig.add(leaderOf(ranking));
      shares.push(i < rankings.length - 1 ? Math.max(0, Math.min(left, left + misses - rig.mismatch.misses)) : left);
    }
    return shares;
  }
}

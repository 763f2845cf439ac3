import type { Watch } from "../support/watch.js";
import { formatNumber, plural } from "../support/words.js";
import { canJoin } from "./bridges.js";
import type { Defect, Fit, Mismatch } from "./defect.js";
import type { DefectSimulator } from "./defect-simulator.js";
import { exactFitOf, fitOf } from "./fit.js";
import { keyOf, listedFits, ranksOf } from "./listing.js";
import type { Places } from "./places.js";
import { type Ranking, ranked } from "./ranking.js";
import type { Account } from "./result.js";
import { type DefectSet, leaderOf } from "./search.js";

interface Entry {
  /** The leader first. */
  readonly fits: readonly Fit[];
  /** The candidates that are cut. */
  readonly omitted: number;
  readonly chanceBridges: boolean;
  /** The failures that the leader explains, beyond those of the defects before it. */
  readonly share: number;
}

const plus = (a: Fit, b: Omit<Fit, "defect">): Fit => ({
  defect: a.defect,
  misses: a.misses + b.misses,
  extras: a.extras + b.extras,
  freedom: a.freedom + b.freedom,
});
const uncounted = ({ defect }: Fit): Fit => ({ defect, misses: 0, extras: 0, freedom: 0 });

/** The search counts a candidate beside the defects of the moment, and takes their behaviour as fixed. */
const isExact = ({ beside }: Ranking, others: readonly Defect[]): boolean =>
  beside?.length === others.length && beside.every((defect) => defect.kind === "stuck-at" && others.includes(defect));

export class Totals {
  private failures: number;
  private entries: Entry[];

  /** Until `recount` is done, a defect whose candidates have no exact counts has only its leader. */
  constructor(
    private readonly places: Places,
    private readonly simulator: DefectSimulator,
    private readonly set: DefectSet,
    private readonly limit: number,
    /** How many are counted so far. */
    private vectors: number,
  ) {
    const { rankings, misses, extras } = set;
    const leaders = rankings.map(leaderOf);
    const shares = sharesIn(simulator, leaders, misses);
    this.failures = simulator.failures;
    this.entries = rankings.map((ranking, i) => {
      const fits = isExact(ranking, leaders.toSpliced(i, 1)) ? ranking.fits : [{ ...ranking.fits[0], misses, extras }];
      const omitted = ranking.fits.length - fits.length;
      return { fits, omitted, chanceBridges: ranking.hasChanceBridges, share: shares[i] };
    });
  }

  /** Counts the first batch again, for the candidates that need it. */
  async recount(watch: Watch): Promise<void> {
    const { simulator, set, failures } = this;
    const leaders = set.rankings.map(leaderOf);
    for (const [i, ranking] of set.rankings.entries()) {
      if (isExact(ranking, leaders.toSpliced(i, 1))) continue;
      const shown = ranksOf(this.places, ranking.fits, failures, this.limit).flat();
      const fits = await countedIn(simulator, leaders, i, shown.map(uncounted), set, watch);
      const omitted = ranking.fits.length - shown.length;
      this.entries[i] = this.ordered({ ...this.entries[i], omitted }, fits, failures);
    }
  }

  /** Counts another batch, which may also change the order of the candidates. A stop leaves it out whole. */
  async add(simulator: DefectSimulator, vectors: number, watch: Watch): Promise<void> {
    const leaders = this.entries.map(({ fits }) => fits[0].defect);
    simulator.add(...leaders);
    const { mismatch } = simulator;
    const shares = sharesIn(simulator, leaders, mismatch.misses);
    const failures = this.failures + simulator.failures;
    const entries: Entry[] = [];
    for (const [i, entry] of this.entries.entries()) {
      const fits = await countedIn(simulator, leaders, i, entry.fits, mismatch, watch);
      entries.push(this.ordered({ ...entry, share: entry.share + shares[i] }, fits, failures));
    }
    [this.entries, this.failures] = [entries, failures];
    this.vectors += vectors;
  }

  /** `shifted` are more failures, which no defect in the logic can explain. */
  account(all: number, shifted: number, lowerBound: number): Account {
    const { failures, vectors, entries } = this;
    const defects = entries.map((entry) => {
      const listed = listedFits(this.places, entry.fits, failures, entry.share, this.limit);
      return { listed, omitted: entry.omitted + entry.fits.length - listed.length, chanceBridges: entry.chanceBridges };
    });
    const notes = vectors < all ? [`The counts cover ${formatNumber(vectors)} of ${plural(all, "vector")}.`] : [];
    const unexplained = (entries[0]?.fits[0].misses ?? failures) + shifted;
    return { defects, failures: failures + shifted, unexplained, lowerBound, notes, isCounted: vectors === all };
  }

  /** With several defects the counts hold for these leaders alone, so they keep their places. */
  private ordered(entry: Entry, counted: readonly Fit[], failures: number): Entry {
    const fits = ranked(counted, this.places, failures);
    if (this.entries.length === 1) return { ...entry, fits, share: failures - fits[0].misses };
    const key = keyOf(this.places, counted[0], failures);
    const isFirst = (fit: Fit): boolean => keyOf(this.places, fit, failures) === key;
    return { ...entry, fits: [...counted.filter(isFirst), ...fits.filter((fit) => !isFirst(fit))] };
  }
}

/** Adds this batch to the counts of the candidates for one leader's place. `together` is what the leaders leave. */
async function countedIn(
  simulator: DefectSimulator,
  leaders: readonly Defect[],
  place: number,
  fits: readonly Fit[],
  together: Mismatch,
  watch: Watch,
): Promise<Fit[]> {
  simulator.remove(...simulator.defects);
  simulator.add(...leaders.toSpliced(place, 1));
  const now = simulator.mismatch;
  const counted: Fit[] = [];
  for (const fit of fits) {
    if (watch.due) await watch.pause();
    const isShared = leaders.length > 1 && fit.defect === leaders[place];
    if (isShared)
      counted.push(
        plus(fit, { ...fitOf(simulator, now, fit.defect), misses: together.misses, extras: together.extras }),
      );
    else if (canJoin(simulator, fit.defect)) counted.push(plus(fit, exactFitOf(simulator, now, fit.defect)));
  }
  return counted;
}

/** Shares out what the leaders explain together: to each, what it adds to those before it. */
function sharesIn(simulator: DefectSimulator, leaders: readonly Defect[], misses: number): number[] {
  if (leaders.length > 1) simulator.remove(...simulator.defects);
  let left = simulator.failures - misses;
  return leaders.map((leader, i) => {
    if (i === leaders.length - 1) return left;
    simulator.add(leader);
    const share = Math.max(0, Math.min(left, left + misses - simulator.mismatch.misses));
    left -= share;
    return share;
  });
}

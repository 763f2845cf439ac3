/**
 * The fewest defects that account for a device's failures. The likeliest defect is added until none is left
 * unexplained; then each in turn is taken out and looked for anew beside the others, and the exact searches try for less.
 */

import { compareLists, sum } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import type { Defect, Mismatch } from "./defect.js";
import { fewerSites, stuckPins } from "./exact.js";
import { fitOf } from "./fit.js";
import { accountsForAll } from "./likelihood.js";
import { sourceOf } from "./places.js";
import { type Ranking, rankCandidates, type SearchSpace } from "./ranking.js";

const MOST_DEFECTS = 20;
const MOST_ROUNDS = 3;
/** Among so few, a bridge seldom fits by chance. */
const FEW_NETS = 100;

/** A ranking for each defect, whose first candidates together leave this mismatch. */
export interface DefectSet extends Mismatch {
  readonly rankings: readonly Ranking[];
}

export const leaderOf = ({ fits }: Ranking): Defect => fits[0].defect;

export class DefectSearch {
  /** The best so far, which is what a stop leaves. */
  best: DefectSet;
  /** No fewer defects reproduce the log. */
  lowerBound: number;
  /** Bridges with which fewer defects would fit. */
  passedOver: readonly Defect[] = [];
  private rankings: Ranking[] = [];

  constructor(
    private readonly space: SearchSpace,
    private readonly device: Device,
    private readonly bounding?: () => Device,
  ) {
    this.best = { rankings: [], ...space.simulator.mismatch };
    this.lowerBound = Math.min(1, space.simulator.failures);
  }

  /** Finds the likeliest defect, and returns whether that is all that the logic can explain. */
  async findFirst(watch: Watch): Promise<boolean> {
    const { simulator } = this.space;
    if (simulator.failures === 0) return true;
    const first = await this.addOne(watch);
    if (!first?.isWhole) watch.check();
    if (!first || accountsForAll(this.best, simulator.failures)) return true;
    if (first.isWhole && !simulator.wide.upperHalf) this.lowerBound = 2;
    return false;
  }

  async findOthers(watch: Watch): Promise<void> {
    const { simulator } = this.space;
    await this.complete(watch);
    const exact = await sourceOf(this.space.places, this.device, watch);
    const count = (): number => this.best.rankings.length + (accountsForAll(this.best, simulator.failures) ? 0 : 1);
    const isAllStuck = this.best.rankings.every((ranking) => leaderOf(ranking).kind === "stuck-at");
    const isExact = this.best.misses + this.best.extras === 0;
    await this.startFrom(await stuckPins(...exact, isAllStuck && isExact ? count() - 1 : count()), watch);
    if (count() <= this.lowerBound) return;
    const { defects, lowerBound } = await fewerSites(
      ...(this.bounding ? await sourceOf(this.space.places, this.bounding(), watch) : exact),
      count(),
    );
    this.lowerBound = Math.max(this.lowerBound, lowerBound);
    await this.startFrom(defects, watch);
  }

  /**
   * Among millions of bridges, one often does just what two stuck pins do. Stuck pins that reproduce the log are then the
   * better story, unless the bridge is between neighbours.
   */
  async preferStuckPins(watch: Watch): Promise<void> {
    const { best, space } = this;
    const bridges = best.rankings.map(leaderOf).filter(({ kind }) => kind === "bridge");
    if (bridges.length === 0 || space.places.neighbours || space.places.nets.length <= FEW_NETS) return;
    const pins = await stuckPins(
      ...(await sourceOf(space.places, this.device, watch)),
      best.rankings.length + bridges.length,
    );
    if (!pins) return;
    this.best = { rankings: [], misses: space.simulator.failures, extras: 0 };
    try {
      await this.startFrom(pins, watch);
    } finally {
      if (this.best.misses + this.best.extras > 0) this.best = best;
      else if (best.misses + best.extras === 0) this.passedOver = bridges;
    }
  }

  private async startFrom(defects: readonly Defect[] | undefined, watch: Watch): Promise<void> {
    if (!defects) return;
    const { simulator } = this.space;
    simulator.remove(...simulator.defects);
    const fits = defects.map((defect) => fitOf(simulator, simulator.mismatch, defect));
    simulator.add(...defects);
    this.rankings = fits.map((fit) => ({
      fits: [{ ...fit, ...simulator.mismatch }],
      isWhole: false,
      hasChanceBridges: false,
    }));
    this.keepIfBetter();
    await this.complete(watch);
  }

  private async complete(watch: Watch): Promise<void> {
    const { simulator } = this.space;
    for (let round = 0, changed = true; changed && round < MOST_ROUNDS; round++) {
      while (simulator.mismatch.misses > 0 && this.rankings.length < MOST_DEFECTS && (await this.addOne(watch)));
      changed = false;
      for (const ranking of [...this.rankings]) changed = (await this.reconsider(ranking, watch)) || changed;
    }
    watch.check();
  }

  private async addOne(watch: Watch): Promise<Ranking | undefined> {
    const { simulator } = this.space;
    const ranking = await rankCandidates(this.space, watch);
    if (!(ranking.fits[0]?.misses < simulator.mismatch.misses)) return undefined;
    simulator.add(leaderOf(ranking));
    this.rankings.push(ranking);
    this.keepIfBetter();
    return watch.reason && this.rankings.length > 1 ? undefined : ranking;
  }

  /** Returns whether the defect was dropped or exchanged. */
  private async reconsider(old: Ranking, watch: Watch): Promise<boolean> {
    const { simulator } = this.space;
    watch.check();
    const before = simulator.mismatch;
    simulator.remove(leaderOf(old));
    const without = simulator.mismatch;
    const isIdle = without.misses <= before.misses && without.extras <= before.extras;
    const fresh = isIdle ? undefined : await rankCandidates(this.space, watch);
    watch.check();
    const next = fresh?.fits.length === 0 ? old : fresh;
    this.rankings = this.rankings.flatMap((ranking) => (ranking === old ? (next ?? []) : ranking));
    if (next) simulator.add(leaderOf(next));
    this.keepIfBetter();
    return !next || JSON.stringify(leaderOf(next)) !== JSON.stringify(leaderOf(old));
  }

  /** Fewer failures unexplained come first, then fewer defects, and then the likelier. */
  private keepIfBetter(): void {
    const { simulator, places } = this.space;
    const { likelihood } = places;
    const merit = (set: DefectSet): number[] => [
      set.misses,
      Number(!accountsForAll(set, simulator.failures)),
      set.rankings.length,
      likelihood.mismatchBits(set, simulator.failures) +
        sum(set.rankings.map(({ fits }) => likelihood.ownBits(fits[0]))),
    ];
    const set = { rankings: [...this.rankings], ...simulator.mismatch };
    const leaders = ({ rankings }: DefectSet): string => JSON.stringify(rankings.map(leaderOf));
    const isSame = leaders(set) === leaders(this.best) && set.misses <= this.best.misses;
    if (isSame || compareLists(merit(set), merit(this.best)) < 1e-6) this.best = set;
  }
}

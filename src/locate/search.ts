/**
 * The fewest defects that account for a device's failures. The likeliest defect is added until none is left
 * unexplained; then each in turn is taken out and looked for anew beside the others, and the exact searches try for less.
 */

import { compareLists, sum } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import type { Defect, Mismatch } from "./defect.js";
import { ExactSearches } from "./exact.js";
import { fitOf } from "./fit.js";
import { accountsForAll } from "./likelihood.js";
import { type Ranking, rankCandidates, type Scene } from "./ranking.js";

const MOST_DEFECTS = 20;
const MOST_ROUNDS = 3;

/** A ranking for each defect, whose first candidates together leave this mismatch. */
export interface Story extends Mismatch {
  readonly rankings: readonly Ranking[];
}

export const leaderOf = ({ fits }: Ranking): Defect => fits[0].defect;

export class DefectSearch {
  /** The best so far, which is what a stop leaves. */
  story: Story;
  /** No fewer defects reproduce the log. */
  lowerBound: number;
  private rankings: Ranking[] = [];

  constructor(
    private readonly scene: Scene,
    private readonly device: Device,
  ) {
    this.story = { rankings: [], ...scene.rig.mismatch };
    this.lowerBound = Math.min(1, scene.rig.failures);
  }

  /** Finds the likeliest defect, and returns whether that is all that the logic can explain. */
  async findFirst(watch: Watch): Promise<boolean> {
    const { rig } = this.scene;
    if (rig.failures === 0) return true;
    const first = await this.addOne(watch);
    if (!first?.isWhole) watch.check();
    if (!first || accountsForAll(this.story, rig.failures)) return true;
    if (first.isWhole && !rig.simulator.upperHalf) this.lowerBound = 2;
    return false;
  }

  async findOthers(watch: Watch): Promise<void> {
    const { rig } = this.scene;
    await this.complete(watch);
    const exact = await ExactSearches.create(this.scene.places, this.device, watch);
    const count = (): number => this.story.rankings.length + (accountsForAll(this.story, rig.failures) ? 0 : 1);
    const isAllStuck = this.story.rankings.every((ranking) => leaderOf(ranking).kind === "stuck-at");
    const isExact = this.story.misses + this.story.extras === 0;
    await this.startFrom(await exact.stuckPins(isAllStuck && isExact ? count() - 1 : count()), watch);
    if (count() <= this.lowerBound) return;
    const { defects, lowerBound } = await exact.fewerSites(count());
    this.lowerBound = Math.max(this.lowerBound, lowerBound);
    await this.startFrom(defects, watch);
  }

  private async startFrom(defects: readonly Defect[] | undefined, watch: Watch): Promise<void> {
    if (!defects) return;
    const { rig } = this.scene;
    rig.remove(...rig.defects);
    const fits = defects.map((defect) => fitOf(rig, rig.mismatch, defect));
    rig.add(...defects);
    this.rankings = fits.map((fit) => ({
      fits: [{ ...fit, ...rig.mismatch }],
      isWhole: false,
      hasChanceBridges: false,
    }));
    this.keepIfBetter();
    await this.complete(watch);
  }

  private async complete(watch: Watch): Promise<void> {
    const { rig } = this.scene;
    for (let round = 0, changed = true; changed && round < MOST_ROUNDS; round++) {
      while (rig.mismatch.misses > 0 && this.rankings.length < MOST_DEFECTS && (await this.addOne(watch)));
      changed = false;
      for (const ranking of [...this.rankings]) changed = (await this.reconsider(ranking, watch)) || changed;
    }
    watch.check();
  }

  private async addOne(watch: Watch): Promise<Ranking | undefined> {
    const { rig } = this.scene;
    const ranking = await rankCandidates(this.scene, watch);
    if (!(ranking.fits[0]?.misses < rig.mismatch.misses)) return undefined;
    rig.add(leaderOf(ranking));
    this.rankings.push(ranking);
    this.keepIfBetter();
    return watch.reason && this.rankings.length > 1 ? undefined : ranking;
  }

  /** Returns whether the defect was dropped or exchanged. */
  private async reconsider(old: Ranking, watch: Watch): Promise<boolean> {
    const { rig } = this.scene;
    watch.check();
    const before = rig.mismatch;
    rig.remove(leaderOf(old));
    const without = rig.mismatch;
    const isIdle = without.misses <= before.misses && without.extras <= before.extras;
    const fresh = isIdle ? undefined : await rankCandidates(this.scene, watch);
    watch.check();
    const next = fresh?.fits.length === 0 ? old : fresh;
    this.rankings = this.rankings.flatMap((ranking) => (ranking === old ? (next ?? []) : ranking));
    if (next) rig.add(leaderOf(next));
    this.keepIfBetter();
    return !next || JSON.stringify(leaderOf(next)) !== JSON.stringify(leaderOf(old));
  }

  /** Fewer failures unexplained come first, then fewer defects, and then the likelier. */
  private keepIfBetter(): void {
    const { rig, places } = this.scene;
    const { likelihood } = places;
    const merit = (story: Story): number[] => [
      story.misses,
      Number(!accountsForAll(story, rig.failures)),
      story.rankings.length,
      likelihood.mismatchBits(story, rig.failures) + sum(story.rankings.map(({ fits }) => likelihood.ownBits(fits[0]))),
    ];
    const story = { rankings: [...this.rankings], ...rig.mismatch };
    const leaders = ({ rankings }: Story): string => JSON.stringify(rankings.map(leaderOf));
    const isSame = leaders(story) === leaders(this.story) && story.misses <= this.story.misses;
    if (isSame || compareLists(merit(story), merit(this.story)) < 1e-6) this.story = story;
  }
}

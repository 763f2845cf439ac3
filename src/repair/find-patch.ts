/** A patch that makes a draft equal to its golden design: a small one at a diagnosis, or else the golden design's own logic. */

import { fanoutCone, Op } from "../circuit/circuit.js";
import { countOf, type FlatGroup, flatten, type Group, membersOf, sizeOf } from "../diagnosis/answer/group.js";
import { noKnowledge } from "../diagnosis/answer/knowledge.js";
import { autoSearch } from "../diagnosis/auto.js";
import type { Comparison, Duty } from "../diagnosis/golden/comparison.js";
import { type Patch, Patched } from "../diagnosis/golden/patched.js";
import { patchFor } from "../diagnosis/golden/patches.js";
import type { GoldenSearch } from "../diagnosis/golden/search.js";
import type { Problem } from "../diagnosis/question/problem.js";
import type { Vector } from "../equivalence/checker.js";
import { Climb } from "./climbing/climb.js";
import type { Means } from "./climbing/steps.js";

/** For each part of a group; and in all, with a small patch and without one. */
const [MOST_FLATS, MOST_GROUPS, MOST_VAIN_GROUPS] = [24, 6, 200];

const MOST_SIZE = 3;

export interface Preferences extends Means {
  /** The gates that a patch takes. */
  costOf(patch: Patch): number;
  readonly maxSize: number;
}

export class PatchFinder {
  /** The cheapest so far, which a stop leaves. */
  best?: Patch;
  readonly climb: Climb;
  private readonly known = new Map<string, Patch | undefined>();

  /** The search must have begun. */
  constructor(
    private readonly search: GoldenSearch,
    private readonly preferences: Preferences,
  ) {
    this.climb = new Climb(search.comparison, preferences);
  }

  /** First one error at a time, and then at the few gates that could still do better. */
  async run(): Promise<void> {
    for await (const patch of this.climb.patches(() => this.costOf(this.best))) this.offer(patch);
    const isLost = !this.best && this.climb.begun.size <= MOST_SIZE;
    const size = isLost ? Infinity : Math.min(MOST_SIZE, Math.floor(this.costOf(this.best) / 2));
    if (size > 0) await this.atDiagnoses(Math.min(size, this.preferences.maxSize));
  }

  private offer(patch: Patch): void {
    if (patch.size <= this.preferences.maxSize && this.costOf(patch) < this.costOf(this.best)) this.best = patch;
  }

  /** Goes through the minimal diagnoses by their size, until no later one could be cheaper. */
  private async atDiagnoses(maxSize: number): Promise<void> {
    const { search } = this;
    const goal = { mode: "all", maxSize, limit: Infinity, rowsOf: countOf } as const;
    let [left, patience] = [MOST_GROUPS, MOST_VAIN_GROUPS];
    for (let isAnew = true; isAnew; ) {
      const problem = await search.problem();
      isAnew = false;
      for await (const group of autoSearch(problem, goal, noKnowledge())) {
        const found = await this.patchOf(problem, group);
        if (Array.isArray(found)) {
          search.add(found);
          isAnew = true;
          break;
        }
        if (found) this.offer(found as Patch);
        if (
          this.costOf(this.best) <= sizeOf(group) + 1 ||
          (this.costOf(this.best) <= 2 * sizeOf(group) ? --left : --patience) === 0
        )
          return;
      }
    }
  }

  private costOf(patch: Patch | undefined): number {
    return patch ? this.preferences.costOf(patch) : Infinity;
  }

  /** Or vectors that refute some of the group. */
  private async patchOf(problem: Problem, group: Group): Promise<Patch | Vector[] | undefined> {
    const { groups, comparison } = this.search;
    const parts = groups.partsOf(problem, group);
    const patches: Patch[] = [];
    for (const [part, duties] of parts) {
      const others = parts.flatMap(([other]) => (other === part ? [] : membersOf(other)));
      const shaken = fanoutCone(comparison.circuit, others);
      const canRead = (net: number): boolean => this.preferences.canRead(net) && !shaken[net];
      const found = await this.patchOfPart(part, duties, canRead);
      if (!found || Array.isArray(found)) return found;
      patches.push(found as Patch);
    }
    return new Map(patches.flatMap((patch) => [...patch]));
  }

  private async patchOfPart(
    part: Group,
    duties: readonly Duty[],
    canRead: (net: number) => boolean,
  ): Promise<Patch | Vector[] | undefined> {
    const { groups, comparison } = this.search;
    let [best, left]: [Patch | undefined, number] = [undefined, MOST_FLATS];
    for (const flat of flatten(part)) {
      const key = JSON.stringify([flat, duties.length, duties[0]?.net]);
      const patch =
        flat.length === 0
          ? undefined
          : this.known.has(key)
            ? this.known.get(key)
            : await patchFor(comparison, flat, duties, { canRead, copies: true });
      this.known.set(key, patch);
      if (this.costOf(patch) < this.costOf(best)) best = patch;
      if (!best || this.costOf(best) > flat.length + 1) {
        const vectors: Vector[] = [];
        for (const members of someOf(flat)) {
          const vector = await groups.verifier.refute(members, duties, flat.length === 0);
          if (vector) vectors.push(vector);
        }
        if (vectors.length > 0) return vectors;
      }
      if (flat.length === 0) return new Map();
      if (this.costOf(best) <= flat.length || --left === 0) break;
    }
    return best;
  }
}

/** The first and the last of the sets, and each set's last with the others' first. */
function someOf(flat: FlatGroup): number[][] {
  const picks = [() => 0, () => -1, ...flat.map((_, own) => (i: number) => (i === own ? -1 : 0))];
  const all = picks.map((pick: (i: number) => number) => flat.map((set, i) => set.at(pick(i)) as number));
  return [...new Map(all.map((members) => [members.join(), members])).values()];
}

/** Beside a patch: each net that is not quickly proved right takes the golden design's, and so does each that those would disturb. */
export async function wholeCones(comparison: Comparison, patch: Patch): Promise<Patch> {
  const { circuit, checker, duties, golden } = comparison;
  const patched = new Patched(circuit, patch);
  const mismatches = comparison.mismatches([patched.edgesIn(comparison)]);
  await checker.sweep(mismatches);
  const wrong: number[] = [];
  for (const [i, { net }] of duties.entries()) if ((await checker.find([mismatches[i]], 1)) !== null) wrong.push(net);
  const reach = patched.reach(wrong);
  const netOf = new Map(golden[0].map(([, edge], net) => [edge, circuit.size + net]));
  const copies = duties.flatMap(({ net, wanted }) => {
    const [own, inverse] = [netOf.get(wanted[1]), netOf.get(wanted[0])];
    return reach[net]
      ? [[net, { op: own === undefined ? Op.Nand : Op.And, inputs: [(own ?? inverse) as number] }] as const]
      : [];
  });
  return new Map([...patch, ...copies]);
}

import { LANES, lowestLane } from "../../../simulation/simulate.js";

/** Up to 32 conflicts: `lanes[i]` says which of them hold `gates[i]`. */
export interface Conflicts {
  readonly active: number;
  readonly gates: readonly number[];
  readonly lanes: readonly number[];
}

export const inAll = ({ active, gates, lanes }: Conflicts): number[] => gates.filter((_, i) => lanes[i] === active);

/** Bounds on the gates that it takes to hit conflicts. */
export class HittingBounds {
  /** The lanes, smallest conflict first. */
  private readonly order: number[] = [];
  /** For each conflict, those that share a gate with it. */
  private readonly overlaps = new Int32Array(LANES);

  constructor(private readonly conflicts: Conflicts) {
    const sizes = new Int32Array(LANES);
    for (const mask of conflicts.lanes) {
      for (let rest = mask; rest !== 0; rest &= rest - 1) {
        const lane = lowestLane(rest);
        sizes[lane]++;
        this.overlaps[lane] |= mask;
      }
    }
    for (let rest = conflicts.active; rest !== 0; rest &= rest - 1) this.order.push(lowestLane(rest));
    this.order.sort((a, b) => sizes[a] - sizes[b]);
  }

  /** Disjoint conflicts each need a gate of their own. */
  gatesNeeded(wanted = this.conflicts.active): number {
    let left = wanted;
    let count = 0;
    for (const lane of this.order) {
      if (((left >>> lane) & 1) === 0) continue;
      left &= ~this.overlaps[lane];
      count++;
    }
    return count;
  }

  /** The gates of the smallest conflict with which `others` more might hit them all. */
  branches(others: number): number[] {
    const { active, gates, lanes } = this.conflicts;
    const canHit = (rest: number): boolean =>
      others === 1 ? lanes.some((mask) => (rest & ~mask) === 0) : this.gatesNeeded(rest) <= others;
    return gates.filter((_, i) => (lanes[i] >>> this.order[0]) & 1 && canHit(active & ~lanes[i]));
  }
}

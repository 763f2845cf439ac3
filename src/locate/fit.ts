/** How well one more defect would fit, from what its sites change on each vector. */
import { pinsOf } from "../circuit/pins.js";
import { bitAt } from "../simulation/simulate.js";
import type { Bridge, Defect, Fit, Mismatch } from "./defect.js";
import { type Change, type DefectSimulator, helps } from "./defect-simulator.js";
import { patternBits } from "./likelihood.js";

const MOST_PINS_IN_A_TABLE = 6;

interface Sum {
  misses: number;
  extras: number;
  freedom: number;
}

function take(sum: Sum, change: Change, vague = change.vague): void {
  sum.misses += change.misses;
  sum.extras += change.extras;
  sum.freedom += vague;
}

/** A gate acts at one rate, at a rate for each value, or by a changed truth table: whichever is likeliest. */
function actingBits({ circuit, wide }: DefectSimulator, site: number, changes: readonly Change[]): number {
  const pins = pinsOf(circuit, site).map((net) => wide.valuesOf(net));
  const splits: ((change: Change) => number)[] = [() => 0, ({ value }) => value];
  if (pins.length > 1 && pins.length <= MOST_PINS_IN_A_TABLE)
    splits.push(({ lane }) => pins.reduce((key, row) => 2 * key + bitAt(row, lane), 0));
  const bits = splits.map((keyOf) => {
    const classes: [number, number][] = [];
    for (const change of changes) {
      const key = keyOf(change);
      classes[key] ??= [0, 0];
      classes[key][0]++;
      if (helps(change)) classes[key][1]++;
    }
    return patternBits(classes.filter(Boolean));
  });
  return Math.min(...bits) + Math.log2(3);
}

/** On any one vector a bridge changes one of its nets at most, so the two sides add up. */
function addSide(sum: Sum, simulator: DefectSimulator, { site, other, joint }: Omit<Bridge, "kind">): void {
  const { upperHalf } = simulator.wide;
  const row = simulator.wide.valuesOf(other);
  const barred = joint === "&" ? 1 : joint === "|" ? 0 : -1;
  for (const change of simulator.changesAt(site)) {
    if (change.value === barred) continue;
    const value = bitAt(row, change.lane);
    if (value === bitAt(row, change.lane + upperHalf)) {
      if (value === change.value) take(sum, change);
    } else if (helps(change)) take(sum, change, Math.max(0, -change.misses));
  }
}

/** `now` is the simulator's mismatch. */
export function fitOf(simulator: DefectSimulator, now: Mismatch, defect: Defect): Fit {
  const sum = { misses: now.misses, extras: now.extras, freedom: 0, defect };
  if (defect.kind === "bridge") {
    addSide(sum, simulator, defect);
    if (defect.joint !== "<-") addSide(sum, simulator, { site: defect.other, other: defect.site, joint: defect.joint });
  } else {
    const changes = simulator.changesAt(defect.site);
    for (const change of changes)
      if (defect.kind === "gate" ? helps(change) : change.value === defect.value) take(sum, change);
    if (defect.kind === "gate") sum.freedom += actingBits(simulator, defect.site, changes);
  }
  // Where a site is unknown, both of its values may claim the same failure.
  sum.misses = Math.max(0, sum.misses);
  sum.extras = Math.max(0, sum.extras);
  return sum;
}

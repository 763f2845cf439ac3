/** How well one more defect would fit, from what its sites change on each vector. */
import { pinsOf } from "../circuit/pins.js";
import { bitAt, LANES } from "../simulation/simulate.js";
import type { Bridge, Defect, Fit, Mismatch } from "./defect.js";
import { type Change, type DefectSimulator, helps } from "./defect-simulator.js";
import { patternBits } from "./likelihood.js";

const MOST_PINS_IN_A_TABLE = 6;

interface Sum {
  misses: number;
  extras: number;
  freedom: number;
}

function take(sum: Sum, { misses, extras, vague }: Change): void {
  sum.misses += misses;
  sum.extras += extras;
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
  const { wide } = simulator;
  const { upperHalf } = wide;
  const barred = joint === "&" ? 1 : joint === "|" ? 0 : -1;
  const changes = simulator.changesAt(site);
  const row = wide.valuesOf(other);
  for (const change of changes) {
    const { lane, value } = change;
    if (value !== barred && bitAt(row, lane) === value && bitAt(row, lane + upperHalf) === value) take(sum, change);
  }
  if (!upperHalf || row.every((bits, word) => bits === row[word ^ (upperHalf / LANES)])) return;
  const own = wide.valuesOf(site);
  for (const change of simulator.unknownAt(site)) {
    const { lane } = change;
    if (bitAt(row, lane) !== bitAt(row, lane + upperHalf) && (barred < 0 || bitAt(own, lane) === barred))
      take(sum, change);
  }
}

/** `now` is the simulator's mismatch. The counts are exact if the defects that are in act the same beside this one. */
export function fitOf(simulator: DefectSimulator, now: Mismatch, defect: Defect): Fit {
  const sum = { misses: now.misses, extras: now.extras, freedom: 0, defect };
  if (defect.kind === "bridge") {
    addSide(sum, simulator, defect);
    if (defect.joint !== "<-") addSide(sum, simulator, { site: defect.other, other: defect.site, joint: defect.joint });
  } else if (defect.kind === "gate") {
    for (const change of simulator.actsAt(defect.site)) take(sum, change);
    sum.freedom += actingBits(simulator, defect.site, simulator.changesAt(defect.site));
  } else for (const change of simulator.changesAt(defect.site)) if (change.value === defect.value) take(sum, change);
  return sum;
}

/** The same, and exact beside bridges and bad gates too, which answer to what this defect does. */
export function exactFitOf(simulator: DefectSimulator, now: Mismatch, defect: Defect): Fit {
  const fit = fitOf(simulator, now, defect);
  if (simulator.defects.every(({ kind }) => kind === "stuck-at")) return fit;
  simulator.add(defect);
  const { mismatch } = simulator;
  simulator.remove(defect);
  return { ...fit, ...mismatch };
}

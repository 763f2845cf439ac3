/**
 * Strategies checked by evaluating the network, with nothing taken from the translation.
 *
 * An intervention can spoil a goal and another mend it, so it is not enough to drop one at a time: minimal means that
 * no proper subset works. The subsets are searched as a tree. An intervention that is still open lets its variable count
 * as both its sign and what it would be otherwise, and if the goals fail even so, they fail in that whole branch.
 */
import type { Network, Signed } from "../../formats/networks.js";

/** A value is a set of these; the empty one is unknown. */
const [ON, OFF] = [1, 2];
const valueFor = (sign: number): number => (sign > 0 ? ON : OFF);

/** Says whether a set of interventions is a minimal strategy. */
export function strategyChecker(network: Network): (strategy: readonly Signed[]) => boolean {
  const places = new Map<string, number>();
  const placeOf = (name: string): number => places.get(name) ?? places.set(name, places.size).size - 1;
  const placed = ([name, sign]: Signed): { at: number; value: number } => ({
    at: placeOf(name),
    value: valueFor(sign),
  });
  // Only what the goals read, and the farthest first, which takes few steps.
  const read = new Set(network.scenarios.flatMap(({ goals }) => goals.map(([name]) => name)));
  for (const name of read) for (const [other] of network.formulas.get(name)?.flat() ?? []) read.add(other);
  const formulas = [...read].reverse().flatMap((name) => {
    const terms = network.formulas.get(name)?.map((term) => term.map(placed));
    return terms ? [{ at: placeOf(name), terms }] : [];
  });
  const scenarios = network.scenarios.map(({ clamps, goals }) => ({
    clamps: [...clamps].map(placed),
    goals: goals.map(placed),
  }));
  for (const name of network.candidates) placeOf(name);
  const [values, held] = [new Uint8Array(places.size), new Uint8Array(places.size)];
  type Placed = readonly ReturnType<typeof placed>[];

  const step = (): boolean => {
    let changed = false;
    for (const { at, terms } of formulas) {
      if (held[at]) continue;
      let someTrue = false;
      let allFalse = true;
      for (const term of terms) {
        let isTrue = true;
        let isFalse = false;
        for (const literal of term) {
          isTrue &&= (values[literal.at] & literal.value) !== 0;
          isFalse ||= (values[literal.at] & ~literal.value) !== 0;
        }
        someTrue ||= isTrue;
        allFalse &&= isFalse;
      }
      const value = values[at] | (someTrue ? ON : 0) | (allFalse ? OFF : 0);
      changed ||= value !== values[at];
      values[at] = value;
    }
    return changed;
  };
  /** False if a goal fails. Otherwise the open interventions whose variables took the other sign too on the way. */
  const reaches = (taken: Placed, open: Placed): Placed | false => {
    const torn: Placed[number][] = [];
    for (const { clamps, goals } of scenarios) {
      values.fill(0);
      held.fill(0);
      for (const list of [clamps, taken]) {
        for (const { at, value } of list) {
          values[at] = value;
          held[at] = 1;
        }
      }
      for (const { at, value } of open) values[at] |= value;
      while (!goals.every(({ at, value }) => values[at] & value)) if (!step()) return false;
      torn.push(...open.filter(({ at, value }) => values[at] !== value));
    }
    return torn;
  };
  const someSubsetWorks = (taken: Placed, open: Placed): boolean => {
    const torn = reaches(taken, open);
    if (!torn) return false;
    // No value came of being lenient, so taking all that are open works.
    if (torn.length === 0) return true;
    const rest = open.filter((other) => other !== torn[0]);
    return someSubsetWorks([...taken, torn[0]], rest) || someSubsetWorks(taken, rest);
  };

  return (strategy) => {
    const names = new Set(strategy.map(([name]) => name).filter((name) => network.candidates.has(name)));
    if (names.size < strategy.length) return false;
    const all = strategy.map(placed);
    if (!reaches(all, [])) return false;
    // What is needed even with the rest open is in every subset that works. That is usually all.
    const needed: Placed[number][] = [];
    let open = all;
    for (let before = -1; before < needed.length; ) {
      before = needed.length;
      for (const one of open) {
        const rest = open.filter((other) => other !== one);
        if (reaches(needed, rest)) continue;
        needed.push(one);
        open = rest;
      }
    }
    return !open.some((_, i) => someSubsetWorks([...needed, ...open.slice(0, i)], open.slice(i + 1)));
  };
}

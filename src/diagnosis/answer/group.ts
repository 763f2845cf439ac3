/**
 * Groups: the compact form of many diagnoses.
 *
 * A group is a product: one pick from each of its factors makes a diagnosis. A factor is a set of gates, or a choice
 * among smaller groups, which lets independent parts multiply without being written out. No diagnosis arises twice,
 * so counts multiply and add, and all the diagnoses of a group have the same size.
 */
import { addTo, ascending, compareLists } from "../../support/collections.js";

export type GateSet<Gate = number> = readonly Gate[];
export interface Choice<Gate = number> {
  readonly anyOf: readonly Group<Gate>[];
}
export type Factor<Gate = number> = GateSet<Gate> | Choice<Gate>;
export type Group<Gate = number> = readonly Factor<Gate>[];
export type FlatGroup<Gate = number> = readonly GateSet<Gate>[];

export const isChoice = <Gate>(factor: Factor<Gate>): factor is Choice<Gate> => "anyOf" in factor;

export const singleton = (gates: readonly number[]): FlatGroup => gates.map((gate) => [gate]);

export function sizeOf<Gate>(group: Group<Gate>): number {
  return group.reduce((size: number, factor) => size + (isChoice(factor) ? sizeOf(factor.anyOf[0]) : 1), 0);
}

function measure<Gate>(group: Group<Gate>, ofSet: (set: GateSet<Gate>) => number): bigint {
  let product = 1n;
  for (const factor of group) {
    product *= isChoice(factor)
      ? factor.anyOf.reduce((sum, member) => sum + measure(member, ofSet), 0n)
      : BigInt(ofSet(factor));
  }
  return product;
}

export const countOf = <Gate>(group: Group<Gate>): bigint => measure(group, (set) => set.length);

export const totalCount = (groups: readonly Group[]): bigint => countOf([{ anyOf: groups }]);

/** How many groups it takes to say the same without choices. */
export const flatCountOf = (group: Group): bigint => measure(group, () => 1);

const byFirstGate = (a: GateSet, b: GateSet): number => a[0] - b[0];

function* multiplyOut<Gate>(group: Group<Gate>): Generator<FlatGroup<Gate>> {
  const sets = group.filter((factor): factor is GateSet<Gate> => !isChoice(factor));
  const choices = group.filter(isChoice);
  function* alternatives({ anyOf }: Choice<Gate>): Generator<FlatGroup<Gate>> {
    for (const member of anyOf) yield* multiplyOut(member);
  }
  const wheels = choices.map(alternatives);
  const picks = wheels.map((wheel): FlatGroup<Gate> => wheel.next().value);
  for (let turning = 0; turning >= 0; ) {
    yield sets.concat(...picks);
    for (turning = wheels.length - 1; turning >= 0; turning--) {
      const next = wheels[turning].next();
      if (next.done) wheels[turning] = alternatives(choices[turning]);
      picks[turning] = next.done ? wheels[turning].next().value : next.value;
      if (!next.done) break;
    }
  }
}

export function* flatten(group: Group): Generator<FlatGroup> {
  for (const flat of multiplyOut(group)) yield flat.toSorted(byFirstGate);
}

/** Each diagnosis, with its gates in the circuit's order. */
export function* diagnosesOf(group: Group): Generator<number[]> {
  for (const sets of flatten(group)) {
    const picks = new Int32Array(sets.length);
    for (let turning = 0; turning >= 0; ) {
      const gates: number[] = [];
      for (let i = 0; i < sets.length; i++) {
        // Nearly sorted already, so insertion is the fastest sort.
        const gate = sets[i][picks[i]];
        let at = i;
        for (; at > 0 && gates[at - 1] > gate; at--) gates[at] = gates[at - 1];
        gates[at] = gate;
      }
      yield gates;
      for (turning = sets.length - 1; turning >= 0 && ++picks[turning] === sets[turning].length; turning--) {
        picks[turning] = 0;
      }
    }
  }
}

/** Groups that hold exactly the first `count` diagnoses of `group`, which must have more. */
export function* firstDiagnoses(group: Group, count: bigint): Generator<FlatGroup> {
  let left = count;
  for (const flat of flatten(group)) {
    if (countOf(flat) <= left) {
      left -= countOf(flat);
      yield flat;
      continue;
    }
    const head: GateSet[] = [];
    for (let i = 0; left > 0n; i++) {
      const tail = flat.slice(i + 1);
      const whole = Number(left / countOf(tail));
      if (whole > 0) yield [...head, flat[i].slice(0, whole), ...tail];
      left %= countOf(tail);
      head.push([flat[i][whole]]);
    }
    return;
  }
}

export function renamed<From, To>(group: Group<From>, name: (gate: From) => To): Group<To> {
  return group.map((factor) =>
    isChoice(factor)
      ? { anyOf: factor.anyOf.map((member) => renamed(member, name)) }
      : factor.map((gate) => name(gate)),
  );
}

/** Those of all its diagnoses. */
export const membersOf = (group: Group): number[] =>
  group.flatMap((factor) => (isChoice(factor) ? factor.anyOf.flatMap(membersOf) : factor));

/** The factors that stand for "any of these groups". */
export function anyOf(groups: readonly Group[]): Group {
  const members = groups.flatMap((group) => (group.length === 1 && isChoice(group[0]) ? group[0].anyOf : [group]));
  if (members.length === 1) return members[0];
  const sets = members.map((group) => (group.length === 1 && !isChoice(group[0]) ? group[0] : undefined));
  return sets.every((set) => set !== undefined) ? [sets.flat().sort(ascending)] : [{ anyOf: members }];
}

function compareGroups(a: FlatGroup, b: FlatGroup): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareLists(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Joins groups that differ in one set only. The result does not depend on the order in which they were found. */
export function merged(groups: readonly FlatGroup[]): FlatGroup[] {
  if (groups.every((group) => group.length === 1)) return groups.length === 0 ? [] : [[groups.flat(2).sort(ascending)]];
  let current: FlatGroup[] = groups.map((group) => group.toSorted(byFirstGate)).sort(compareGroups);
  for (let before = Infinity; current.length > 1 && current.length < before; ) {
    before = current.length;
    const ids = new Map<string, number>();
    const idOf = (set: GateSet): number => {
      const key = set.join();
      if (!ids.has(key)) ids.set(key, ids.size);
      return ids.get(key) as number;
    };
    const alike = new Map<string, (readonly [group: number, position: number])[]>();
    current.forEach((group, index) => {
      const setIds = group.map(idOf);
      for (let i = 0; i < group.length; i++) addTo(alike, setIds.toSpliced(i, 1).join(), [index, i]);
    });
    const used = new Uint8Array(before);
    const joined: FlatGroup[] = [];
    const families = [...alike.values()].filter((family) => family.length > 1).sort((a, b) => b.length - a.length);
    for (const family of families) {
      const free = family.filter(([index]) => !used[index]);
      if (free.length < 2) continue;
      for (const [index] of free) used[index] = 1;
      const union = free.flatMap(([index, position]) => current[index][position]).sort(ascending);
      joined.push(current[free[0][0]].with(free[0][1], union).sort(byFirstGate));
    }
    current = [...joined, ...current.filter((_, index) => !used[index])].sort(compareGroups);
  }
  return current;
}

/** One group for the same diagnoses, in which the sets that all of `groups` have are factors of their own. */
export function withSharedSetsOnce(groups: readonly FlatGroup[]): Group {
  const has = (group: FlatGroup, set: GateSet): boolean => group.some((other) => compareLists(set, other) === 0);
  const shared = groups[0].filter((set) => groups.every((group) => has(group, set)));
  return [...shared, ...anyOf(groups.map((group) => group.filter((set) => !has(shared, set))))];
}

/** Merging is for the reader's sake, and nobody reads more groups than this. */
const MOST_MERGED = 5000;

export const tidied = (groups: FlatGroup[]): FlatGroup[] =>
  groups.length <= MOST_MERGED || groups[0].length === 1 ? merged(groups) : groups;

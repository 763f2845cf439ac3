/** Checks every diagnosis of a group against the golden design, without going through all of them. */

import { fanoutCone } from "../../circuit/circuit.js";
import { onlyReader } from "../../circuit/dominators.js";
import type { Vector } from "../../equivalence/checker.js";
import { ascending, DisjointSets, groupBy } from "../../support/collections.js";
import { diagnosesOf, type Factor, flatten, type Group, membersOf } from "../answer/group.js";
import { netsOf, type Problem } from "../question/problem.js";
import type { Duty } from "./comparison.js";
import type { Verifier } from "./verifier.js";

/** After so many, the search had better start again with them. */
const MOST_REFUTATIONS = 6;
const MOST_LEARNED_FROM = 12;

export type Part = readonly [group: Group, duties: readonly Duty[]];

export class GroupChecker {
  /** One array for each set of duties, so that what is learned about it can be found again. */
  private readonly known = new Map<string, readonly Duty[]>();

  constructor(readonly verifier: Verifier) {}

  /** Factors that reach no duty in common are checked apart. The last part has none, and the duties that none reaches. */
  partsOf(problem: Problem, group: Group): Part[] {
    const { circuit, duties } = this.verifier.comparison;
    if (circuit.memory) return [[group, duties]];
    const [sets, owners] = [new DisjointSets(group.length), duties.map(() => -1)];
    for (const [i, factor] of group.entries()) {
      const reach = fanoutCone(circuit, netsOf(problem, membersOf([factor])));
      for (const [at, { net }] of duties.entries()) {
        if (reach[net] && owners[at] >= 0) sets.join(owners[at], i);
        if (reach[net]) owners[at] = i;
      }
    }
    const byOwner = groupBy(duties.keys(), (at) => (owners[at] < 0 ? -1 : sets.find(owners[at])));
    return Array.from(byOwner, ([owner, places]): Part => {
      const key = places.join();
      if (!this.known.has(key))
        this.known.set(
          key,
          places.map((at) => duties[at]),
        );
      return [group.filter((_, i) => sets.find(i) === owner), this.known.get(key) as Duty[]];
    }).sort((a, b) => b[0].length - a[0].length);
  }

  /** Inputs that refute some of the group's diagnoses. None proves them all. */
  async refutations(problem: Problem, group: Group): Promise<Vector[]> {
    const { verifier } = this;
    const found: Vector[] = [];
    const hard: [number[], readonly Duty[]][] = [];
    for (const [part, duties] of this.partsOf(problem, group)) {
      let learned = 0;
      for (const flat of flatten(part)) {
        if (learned++ < MOST_LEARNED_FROM && found.length === 0) await verifier.learnFrom(flat, duties);
        for (const members of diagnosesOf(flat.map((set) => weakest(problem, set)))) {
          const vector = await verifier.refute(members, duties, false);
          if (vector === undefined) hard.push([members, duties]);
          if (vector && found.push(vector) === MOST_REFUTATIONS) return found;
        }
      }
      if (found.length > 0) return found;
    }

    for (const [members, duties] of hard) {
      const vector = await verifier.refute(members, duties, true);
      if (vector) return [vector];
    }
    return [];
  }
}

/** A gate can do all that one can which only it reads. So it need not be checked if that one is. */
function weakest(problem: Problem, set: Exclude<Factor, { anyOf: unknown }>): number[] {
  if (problem.model.fixed || problem.circuit.units || problem.circuit.memory) return [...set];
  const stronger = new Set<number>();
  for (const gate of set)
    for (let at = onlyReader(problem, gate); at !== undefined && !stronger.has(at); at = onlyReader(problem, at))
      stronger.add(at);
  return set.filter((gate) => !stronger.has(gate)).sort(ascending);
}

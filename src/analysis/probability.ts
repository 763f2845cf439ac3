/**
 * Probabilities over groups, without expanding them. Gates fail independently, so a group's weight is the product
 * of its factors' and a factor's the sum of its picks'. Weights are logarithms, since 200 faults would underflow.
 */

import type { Circuit } from "../circuit/circuit.js";
import { Rates } from "../circuit/rates.js";
import { diagnosesOf, type Factor, type Group, isChoice, totalCount } from "../diagnosis/answer/group.js";
import type { FaultModel } from "../diagnosis/fault-models/model.js";
import { ascending } from "../support/collections.js";
import { Random } from "../support/random.js";

/** The logarithm of the odds of a gate, or of a fault. A diagnosis is as likely as the product of its members' odds. */
export type Weigh = (member: number) => number;

export function logOdds(circuit: Circuit, priors: Readonly<Record<string, number>>, model: FaultModel): Weigh {
  const rates = new Rates(circuit);
  for (const [name, rate] of Object.entries(priors)) rates.set(name, rate, { file: "--priors" });
  return (member) => Math.log(model.odds(rates.of(model.gateOf(member))));
}

function logSum(logs: readonly number[]): number {
  const largest = logs.reduce((most, value) => Math.max(most, value), -Infinity);
  return largest + Math.log(logs.reduce((sum, value) => sum + Math.exp(value - largest), 0));
}

class Weights {
  private readonly known = new Map<Factor, { total: number; shares: number[] }>();

  constructor(private readonly weigh: Weigh) {}

  /** The factor's weight, and the share of each of its gates or groups. */
  of(factor: Factor): { total: number; shares: number[] } {
    let weights = this.known.get(factor);
    if (!weights) {
      const logs = isChoice(factor)
        ? factor.anyOf.map((group) => group.reduce((sum: number, inner) => sum + this.of(inner).total, 0))
        : factor.map(this.weigh);
      const total = logSum(logs);
      weights = { total, shares: logs.map((value) => Math.exp(value - total)) };
      this.known.set(factor, weights);
    }
    return weights;
  }
}

/** For each gate in a diagnosis, the probability that it is faulty, given that one of the diagnoses is the truth. */
export function marginals(groups: readonly Group[], weigh: Weigh): Map<number, number> {
  const weights = new Weights(weigh);
  const result = new Map<number, number>();
  const spread = (factor: Factor, probability: number): void => {
    weights.of(factor).shares.forEach((share, i) => {
      if (isChoice(factor)) for (const inner of factor.anyOf[i]) spread(inner, probability * share);
      else result.set(factor[i], (result.get(factor[i]) ?? 0) + probability * share);
    });
  };
  spread({ anyOf: groups }, 1);
  return result;
}

/**
 * A number for each gate that is equal for gates that can take each other's place in every diagnosis. It is the
 * derivative of the total weight by the gate's own, at a random point.
 */
export function roleKeys(groups: readonly Group[]): Map<number, number> {
  const logs = new Map<number, number>();
  const random = new Random(1);
  const weigh = (gate: number): number => logs.get(gate) ?? (logs.set(gate, random.fraction()).get(gate) as number);
  return new Map(
    [...marginals(groups, weigh)].map(([gate, probability]) => [gate, Math.log(probability) - weigh(gate)]),
  );
}

export interface Candidate {
  readonly members: readonly number[];
  readonly probability: number;
}

/** All the diagnoses, or if there are more than `most`, a seeded draw of that many by their probability. */
export function candidatesOf(
  groups: readonly Group[],
  weigh: Weigh,
  most: number,
): { candidates: Candidate[]; whole: boolean } {
  const weights = new Weights(weigh);
  const all: Factor = { anyOf: groups };
  if (totalCount(groups) <= most) {
    const probabilityOf = (members: number[]): number =>
      Math.exp(members.reduce((sum, member) => sum + weigh(member), 0) - weights.of(all).total);
    return {
      candidates: groups
        .flatMap((group) => [...diagnosesOf(group)])
        .map((members) => ({ members, probability: probabilityOf(members) })),
      whole: true,
    };
  }
  const random = new Random(1);
  const draw = (factor: Factor): number[] => {
    const { shares } = weights.of(factor);
    let [i, left] = [0, random.fraction()];
    for (; i < shares.length - 1 && left >= shares[i]; i++) left -= shares[i];
    return isChoice(factor) ? factor.anyOf[i].flatMap(draw) : [factor[i]];
  };
  const drawn = new Map<string, Candidate>();
  for (let i = 0; i < most; i++) {
    const members = draw(all).sort(ascending);
    drawn.set(members.join(), { members, probability: (drawn.get(members.join())?.probability ?? 0) + 1 / most });
  }
  return { candidates: [...drawn.values()], whole: false };
}

/** What users are told of the faults. */

import { type FlipFlop, flipFlopName, type ModuleInstance, type PinSites } from "../circuit/circuit.js";
import { PORT } from "../circuit/pins.js";
import { groupBy, range } from "../support/collections.js";
import { type Assignment, type Faults, memberName } from "./faults.js";
import type { Logs } from "./logs.js";

/** The faults are those of `sites: "pins"`, each gate and pin stuck at 0 and at 1, with none left out for being equal to another. */
export interface Coverage {
  readonly patterns: number;
  readonly faults: number;
  readonly detected: number;
  /** Their share, from 0 to 1. */
  readonly coverage: number;
  /** The number of different fail logs that the detected faults give. */
  readonly classes: number;
}

/** An instance of a module, without those inside it. In the top module each gate and each port stands alone. */
export interface MissedInstance {
  readonly instance: string;
  readonly type: string;
  readonly faults: number;
  readonly undetected: string[];
}

export interface GradeResult extends Coverage {
  readonly undetected: string[];
  /** The same by instance, those with the most first. */
  readonly instances: MissedInstance[];
}

/** @internal */
export const namesOf = (faults: Faults, isWanted: (fault: number) => boolean): string[] =>
  faults.members
    .filter((member) => isWanted(faults.numberOf(member)))
    .map((member) => memberName(faults.circuit, member));

/** @internal */
export function coverageOf(faults: Faults, logs: Logs, patterns: number): Coverage {
  const { members } = faults;
  const detected = members.filter((member) => logs.detected[faults.numberOf(member)]).length;
  const coverage = members.length > 0 ? detected / members.length : 1;
  return { patterns, faults: members.length, detected, coverage, classes: logs.classes(range(0, faults.count)).length };
}

/** A branch belongs to the gate that it enters. */
function ownerOf(
  { plain, netOf, readerOf }: PinSites,
  states: ReadonlyMap<number, FlipFlop>,
  node: number,
): ModuleInstance {
  const net = readerOf[node] >= 0 ? readerOf[node] : netOf[node];
  if (readerOf[node] === PORT) return { name: plain.netNames[net], type: "OUTPUT" };
  const state = states.get(net);
  const gate = state?.next ?? net;
  if (gate < plain.inputCount) return { name: plain.netNames[net], type: "INPUT" };
  return (
    plain.instances?.[gate] ?? {
      name: state ? flipFlopName(plain, state) : plain.gateNames[gate],
      type: plain.gateTypes[gate] || "DFF",
    }
  );
}

/** @internal */
export function gradeResult(faults: Faults, logs: Logs, patterns: number): GradeResult {
  const isMissed = (member: Assignment): boolean => !logs.detected[faults.numberOf(member)];
  const pins = faults.circuit.pins as PinSites;
  const states = new Map(pins.plain.flipFlops.map((flipFlop) => [flipFlop.output, flipFlop]));
  const owned = faults.members.map((member) => ({ member, owner: ownerOf(pins, states, member >> 1) }));
  const instances = Array.from(
    groupBy(owned, ({ owner }) => owner.name),
    ([instance, own]) => ({
      instance,
      type: own[0].owner.type,
      faults: own.length,
      undetected: own.flatMap(({ member }) => (isMissed(member) ? memberName(faults.circuit, member) : [])),
    }),
  );
  return {
    ...coverageOf(faults, logs, patterns),
    undetected: namesOf(faults, (fault) => !logs.detected[fault]),
    instances: instances
      .filter(({ undetected }) => undetected.length > 0)
      .sort((a, b) => b.undetected.length - a.undetected.length),
  };
}

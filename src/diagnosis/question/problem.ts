/**
 * The one view of a device that the searches and analyses have. Vectors provide it, and so do traces of clock cycles.
 * What a provider can do faster by knowing its own kind of evidence, it does in `search`.
 */

import { type Circuit, gatesOf, marking } from "../../circuit/circuit.js";
import type { Scope } from "../../circuit/scope.js";
import { unitOf } from "../../circuit/units.js";
import type { ClauseSink, Context, Solver } from "../../sat/solver.js";
import { ascending } from "../../support/collections.js";
import type { Device, Symptoms } from "../../tester/device.js";
import type { Group } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import type { Faults } from "../encodings/folded.js";
import { FALSE, TRUE } from "../encodings/gate-clauses.js";
import type { FaultModel } from "../fault-models/model.js";
import type { Goal } from "./goal.js";

/** What a provider makes a problem of. */
export interface ProblemSource {
  readonly circuit: Circuit;
  readonly device: Device;
  readonly symptoms: Symptoms;
  readonly model: FaultModel;
  /** Gates that are known to be good. */
  readonly healthy: readonly number[];
  /** For vectors: the rows to explain, by default those that say something; and more nets whose values are wanted. */
  readonly rows?: readonly number[];
  readonly watched?: Iterable<number>;
}

/** Plain data and methods of its own, so that it can be copied with another context. */
export interface Problem extends Scope, ProblemSource {
  readonly context: Context;
  /** The device's rows that take a copy of the circuit each to encode. */
  readonly rows: readonly number[];
  /** From 1, as the user counts the row. */
  numberOf(row: number): number;
  evidence(): Evidence;
  /**
   * The minimal diagnoses that the provider's own methods find. If the goal is in order, those are all the smallest
   * ones, and perhaps all up to `known.listedUpTo`.
   */
  search(goal: Goal, known: Knowledge): AsyncGenerator<Group>;
  /** A diagnosis of one member, for a device that fails. */
  someSingle(): Promise<number | undefined>;
}

export interface Evidence extends Disposable {
  /** A row by which these members are refuted, or nothing if they are a diagnosis. */
  refute(members: readonly number[]): Promise<number | undefined>;
  /** For each set in turn, the rows that still fail under it. It may leave off once a set has `most()` of them. */
  simulate(sets: readonly (readonly number[])[], most: () => number): AsyncIterable<number[]>;
  /** Those of the members that could put this row right alone, or else any failing row, and perhaps others. */
  conflict(members: readonly number[], row?: number): Promise<readonly number[]>;
  encoding(sink: ClauseSink, faults: Faults): Encoding;
}

/** The evidence as clauses. It grows as proposals are refuted, so it may allow more than the diagnoses, but never fewer. */
export interface Encoding {
  /** Adds all the evidence, or what a search or a proof of the size had best start from. */
  add(extent: "all" | "search" | "proof"): Promise<void>;
  /** Called while the solver holds a proposal. */
  readModel?(solver: Solver): void;
  /** On `refined` it has encoded more. On `refuted` the caller rules the proposal out, which takes an atom for every member. */
  test(members: readonly number[]): Promise<"diagnosis" | "refined" | "refuted">;
}

/** Every member that may be in a diagnosis. */
export const membersIn = ({ circuit, suspect, model }: Problem): number[] => [
  ...new Set(gatesOf(circuit).flatMap((gate) => (suspect[gate] ? model.membersOf(unitOf(circuit, gate)) : []))),
];

/** The nets that these members take over, in order if the members are. */
export function netsOf({ model, freed }: Problem, members: readonly number[]): readonly number[] {
  return freed.size === 0 ? model.gatesOf(members) : members.flatMap((unit) => freed.get(unit) ?? unit).sort(ascending);
}

/** For an encoding in which these members, and no others, are faulty. */
export const certainFaults = (problem: Problem, members: readonly number[]): Faults => ({
  mayFail: marking(problem.circuit, netsOf(problem, members)),
  faulty: () => TRUE,
  atomsOf: (net) => problem.model.membersOf(net).map((member) => (members.includes(member) ? TRUE : FALSE)),
});

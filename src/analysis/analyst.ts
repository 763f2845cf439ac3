/** The questions of the analyses that each kind of evidence answers by an algorithm of its own. */

import { type Circuit, isSequential } from "../circuit/circuit.js";
import type { Problem } from "../diagnosis/question/problem.js";
import type { TraceProblem } from "../diagnosis/traces/problem.js";
import type { VectorProblem } from "../diagnosis/vectors/problem.js";
import { LANES } from "../simulation/simulate.js";
import type { Device } from "../tester/device.js";
import type { Advice } from "./advice.js";
import type { GateExplanation } from "./explanation.js";
import type { Candidate } from "./probability.js";
import { traceErrorPaths } from "./traces/error-paths.js";
import { traceAdvice } from "./traces/probes.js";
import { traceRefutingNets, traceRoles } from "./traces/roles.js";
import { vectorErrorPaths } from "./vectors/error-paths.js";
import { vectorAdvice } from "./vectors/probes.js";
import { vectorRefutingNets, vectorRoles } from "./vectors/roles.js";

export interface Analyst<Kind extends Problem = Problem> {
  /** Measured nets that the members cannot all put right on the row that refutes them. */
  refutingNets(problem: Kind, members: readonly number[], row: number): Promise<number[]>;
  /** Adds to `roles` what each member of a diagnosis must have done, and returns whether `limit` has cut that short. */
  findRoles(problem: Kind, members: readonly number[], roles: GateExplanation[], limit: number): Promise<boolean>;
  advise(problem: Kind, candidates: readonly Candidate[], advice: Advice): Promise<void>;
  /** For each diagnosis in turn, the nodes on which its errors travel to a wrong net. */
  errorPaths(problem: Kind, diagnoses: readonly (readonly number[])[]): AsyncIterable<Iterable<number>>;
  /** How many simulations of the circuit one such path takes. */
  pathCost(device: Device): number;
}

const VECTORS: Analyst<VectorProblem> = {
  refutingNets: vectorRefutingNets,
  findRoles: vectorRoles,
  advise: vectorAdvice,
  errorPaths: vectorErrorPaths,
  pathCost: () => 1,
};

const TRACES: Analyst<TraceProblem> = {
  refutingNets: traceRefutingNets,
  findRoles: traceRoles,
  advise: traceAdvice,
  errorPaths: traceErrorPaths,
  pathCost: ({ vectors }) => vectors / LANES,
};

/** It takes the problems of that circuit. */
export const analystFor = (circuit: Circuit): Analyst => (isSequential(circuit) ? TRACES : VECTORS);

import { type SequentialCircuit, UNKNOWN } from "../../circuit/circuit.js";
import type { Trace } from "../../simulation/cycles/trace.js";
import { type LaneFault, laneFault } from "../../simulation/fault.js";
import { netsOf, type Problem } from "../question/problem.js";

/** A device's cycles. As a scope it is one cycle, in which what the flip-flops take counts as observed. */
export interface TraceProblem extends Problem {
  readonly circuit: SequentialCircuit;
  readonly trace: Trace;
}

/** Members that are taken to be faulty. A `quiet` one behaves well on the rows before `until`. */
export interface Hypothesis {
  readonly members: readonly number[];
  readonly quiet?: { readonly member: number; readonly until: number };
  /** What they do, if that is to be narrower than the fault model allows. */
  readonly faults?: readonly LaneFault[];
}

/** For each row, what the nets that are free there carried, each as `2 * net + value`. */
export type World = number[][];

/** A free gate is unknown, which takes a simulator of three values. */
export const laneFaultsOf = (problem: Problem, members: readonly number[]): LaneFault[] =>
  problem.model.fixed
    ? members.map((member) => laneFault(problem.model.faultOf(member)))
    : netsOf(problem, members).map((gate) => ({ gate, gives: [UNKNOWN, UNKNOWN] }));

import { marking, UNKNOWN } from "../../circuit/circuit.js";
import type { Scope } from "../../circuit/dominators.js";
import type { SequentialCircuit } from "../../circuit/memory.js";
import type { Context } from "../../sat/solver.js";
import { Trace } from "../../simulation/cycles/trace.js";
import type { LaneFault } from "../../simulation/fault.js";
import { laneFault } from "../../simulation/fault.js";
import type { Device } from "../../tester/device.js";
import type { FaultModel } from "../fault-models/model.js";

/** A device's cycles. As a scope it is one cycle, in which what the flip-flops take counts as observed. */
export interface TraceProblem extends Scope {
  readonly circuit: SequentialCircuit;
  readonly trace: Trace;
  readonly model: FaultModel;
  readonly context: Context;
}

/** Members that are taken to be faulty. A `quiet` gate among them behaves well on the rows before `until`. */
export interface Hypothesis {
  readonly members: readonly number[];
  readonly quiet?: { readonly gate: number; readonly until: number };
}

/** For each row, what the nets that are free there carried, each as `2 * net + value`. */
export type World = number[][];

export function traceProblem(
  circuit: SequentialCircuit,
  device: Device,
  { model, healthy }: { readonly model: FaultModel; readonly healthy: readonly number[] },
  context: Context,
): TraceProblem {
  const trace = new Trace(circuit, device);
  const { live } = trace;
  const suspect = live.map((isLive, net) => isLive & circuit.isGate[net]);
  for (const gate of healthy) suspect[gate] = 0;
  const observed = marking(circuit, [...trace.measured, ...trace.flipFlops.map((i) => circuit.memory.next[i])]);
  return { circuit, trace, model, context, live, suspect, observed };
}

/** A free gate is unknown, which takes a simulator of three values. */
export const laneFaultOf = (model: FaultModel, member: number): LaneFault =>
  model.fixed ? laneFault(model.faultOf(member)) : { gate: member, gives: [UNKNOWN, UNKNOWN] };

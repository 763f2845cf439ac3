/** Copies of a circuit as clauses, whose nodes are shared by structure. So faults that are equivalent nearby never reach the solver. */

import { type Circuit, inputsOf, inverts, Op, withoutInversion } from "../circuit/circuit.js";
import { defineNode, FALSE, faultyLiteral, isConstant, TRUE } from "../diagnosis/encodings/gate-clauses.js";
import type { FaultModel } from "../diagnosis/fault-models/model.js";
import type { Problem } from "../diagnosis/question/problem.js";
import { type Literal, negated, type Solver } from "../sat/solver.js";
import type { Fault } from "../simulation/fault.js";
import { ascending } from "../support/collections.js";
import type { Candidate } from "./probability.js";

export const faultsOf = (model: FaultModel, { members }: Candidate): Fault[] =>
  members.map((member) => model.faultOf(member));

export class Miter {
  private readonly nodes = new Map<string, Literal>();

  constructor(
    private readonly circuit: Circuit,
    private readonly solver: Solver,
  ) {
    solver.reserve(circuit.inputCount);
  }

  /** Every net's literal under the faults. Input `i` is variable `i + 1`, unless they are `given`. */
  literals(faults: readonly Fault[], like?: Int32Array, given?: Int32Array): Int32Array {
    const { circuit } = this;
    const byGate = new Map(faults.map((fault) => [fault.gate, fault]));
    const literals = new Int32Array(circuit.size).map((_, net) => given?.[net] ?? net + 1);
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      const inputs = [...inputsOf(circuit, net)];
      const unchanged = like && inputs.every((input) => literals[input] === like[input]);
      const read = unchanged ? [] : inputs.map((input) => literals[input]);
      const healthy = unchanged ? like[net] : this.node(circuit.op[net], read);
      const fault = byGate.get(net);
      literals[net] = fault ? faultyLiteral(fault.gives, healthy) : healthy;
    }
    return literals;
  }

  node(op: number, inputs: readonly Literal[]): Literal {
    const sign = inverts(op) ? -1 : 1;
    if (withoutInversion(op) === Op.Or) return -sign * this.node(Op.And, negated(inputs));
    if (withoutInversion(op) === Op.And) {
      const open = new Set(inputs.filter((literal) => literal !== TRUE));
      const isFalse = open.has(FALSE) || [...open].some((literal) => open.has(-literal));
      return sign * (isFalse ? FALSE : this.shared(Op.And, [...open], TRUE));
    }
    // FALSE is the negation of TRUE, so constants and signs both come down to a parity.
    const odd = new Set<Literal>();
    for (const literal of inputs)
      if (!isConstant(literal) && !odd.delete(Math.abs(literal))) odd.add(Math.abs(literal));
    const flips = inputs.filter((literal) => (isConstant(literal) ? literal === TRUE : literal < 0)).length;
    return sign * (flips % 2 ? -1 : 1) * this.shared(Op.Xor, [...odd], FALSE);
  }

  private shared(op: Op, inputs: Literal[], ofNone: Literal): Literal {
    if (inputs.length <= 1) return inputs[0] ?? ofNone;
    const key = `${op} ${inputs.sort(ascending).join()}`;
    if (!this.nodes.has(key)) {
      this.nodes.set(key, this.solver.newVariable());
      defineNode(this.solver, this.nodes.get(key) as Literal, op, inputs, FALSE);
    }
    return this.nodes.get(key) as Literal;
  }
}

/** Inputs on which the first candidate and some other one differ in the `compared` nets. */
export async function byMiter(
  problem: Problem,
  [first, ...others]: readonly Candidate[],
  compared: Iterable<number>,
): Promise<Int32Array | undefined> {
  const { circuit, model, context } = problem;
  using solver = await context.backend.create(context.watch, "queries");
  const miter = new Miter(circuit, solver);
  const healthy = miter.literals([]);
  const reference = miter.literals(faultsOf(model, first), healthy);
  for (const other of others) {
    if (context.watch.due) await context.watch.pause();
    const literals = miter.literals(faultsOf(model, other), healthy);
    const outputs = Array.from(compared, (net) => miter.node(Op.Xor, [reference[net], literals[net]]));
    const differs = miter.node(Op.Or, outputs);
    if (differs === FALSE || !(await solver.solve(differs === TRUE ? [] : [differs]))) continue;
    return new Int32Array(circuit.size).map((_, net) => (net < circuit.inputCount && solver.holds(net + 1) ? -1 : 0));
  }
  return undefined;
}

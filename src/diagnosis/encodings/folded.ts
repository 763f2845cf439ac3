/**
 * One vector's copy of the circuit, as small as it can be made: known values are folded in, healthy buffers and
 * inverters become literals, and logic that cannot reach a measured net on this vector is left out.
 */
import { inverts, Op, withoutInversion } from "../../circuit/circuit.js";
import { LANES } from "../../circuit/simulate.js";
import type { ClauseSink, Literal } from "../../sat/solver.js";
import type { Frame } from "../question/evidence.js";
import type { Problem } from "../question/problem.js";
import { defineNode, FALSE, isConstant, TRUE } from "./gate-clauses.js";

export interface Faults {
  /** Marks the nodes that may fail in this encoding. */
  readonly mayFail: Uint8Array;
  /** True when the node is faulty. Asked only of nodes that matter to the vector. */
  faulty(net: number): Literal;
  /**
   * What a faulty node gives. With a single vector `inverse` has the same minimal diagnoses as `anything`, since a
   * gate that gave the right value could be left out, and it propagates better.
   */
  readonly gives: "anything" | "inverse";
  /** Under a fixed fault model: the atom of each of the node's members. */
  atomsOf?(net: number): readonly Literal[];
}

const UNSET = 0;

export class VectorEncoding {
  /** For each net, what its readers see. */
  readonly literals: Int32Array;
  private defined = 0;
  private readonly frame: Frame;
  private readonly bit: number;
  private readonly added = new Set<number>();

  constructor(
    private readonly problem: Problem,
    vector: number,
    private readonly sink: ClauseSink,
    private readonly faults: Faults,
  ) {
    const { circuit, evidence, live } = problem;
    this.frame = evidence.frame(Math.floor(vector / LANES));
    this.bit = 1 << (vector % LANES);
    this.literals = new Int32Array(circuit.size);
    const { known, values } = this.frame;
    for (let net = 0; net < circuit.size; net++) {
      const isInput = net < circuit.inputCount;
      if (known[net] & this.bit || !(isInput || live[net])) this.literals[net] = values[net] & this.bit ? TRUE : FALSE;
      else if (!isInput && !faults.mayFail[net]) this.literals[net] = this.constantOf(net);
    }
  }

  /** Adds the clauses that make these nets, or all the measured ones, come out as measured. */
  addMeasurements(nets = this.problem.nodes): Promise<void> {
    const { known } = this.frame;
    const fresh = nets.filter((net) => known[net] & this.bit && !this.added.has(net));
    for (const net of fresh) this.added.add(net);
    return this.define(fresh);
  }

  /** Gives literals to nets that the measurements did not need. */
  addNets(nets: readonly number[]): Promise<void> {
    return this.define(nets.filter((net) => this.literals[net] === UNSET));
  }

  private async define(targets: readonly number[]): Promise<void> {
    const { circuit, context } = this.problem;
    const { start, items } = circuit.fanin;
    const needed = new Uint8Array(circuit.size);
    for (const net of targets) needed[net] = 1;
    for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
      if (!needed[net] || this.constantOf(net) !== UNSET) continue;
      for (let i = start[net]; i < start[net + 1]; i++) if (this.literals[items[i]] === UNSET) needed[items[i]] = 1;
    }
    for (let net = 0; net < circuit.size; net++) {
      if (!needed[net]) continue;
      this.literals[net] = net < circuit.inputCount ? this.sink.newVariable() : this.encode(net);
      if (++this.defined % 4096 === 0 && context.watch.due) await context.watch.pause();
    }
  }

  /** What a healthy node gives if its constant inputs decide it. */
  private constantOf(net: number): Literal {
    const { op, fanin } = this.problem.circuit;
    const kind = withoutInversion(op[net]);
    const controlling = kind === Op.And ? FALSE : kind === Op.Or ? TRUE : undefined;
    const sign = inverts(op[net]) ? -1 : 1;
    let result = kind === Op.And ? TRUE : FALSE;
    for (let i = fanin.start[net]; i < fanin.start[net + 1]; i++) {
      const literal = this.literals[fanin.items[i]];
      if (literal === controlling) return sign * literal;
      if (!isConstant(literal)) result = UNSET;
      else if (kind === Op.Xor && literal === TRUE) result = -result;
    }
    return (sign * result) | 0;
  }

  private encode(net: number): Literal {
    const { sink, faults, literals } = this;
    const { fanin } = this.problem.circuit;
    let op = this.problem.circuit.op[net];
    const inputs: Literal[] = [];
    const constant = this.constantOf(net);
    if (constant !== UNSET) {
      op = Op.And;
      inputs.push(constant);
    } else {
      for (let i = fanin.start[net]; i < fanin.start[net + 1]; i++) {
        const literal = literals[fanin.items[i]];
        if (!isConstant(literal)) inputs.push(literal);
        else if (op >= Op.Xor && literal === TRUE) op ^= 1;
      }
    }
    const faulty = faults.mayFail[net] ? faults.faulty(net) : FALSE;
    const inverse = faults.gives === "inverse";
    if (literals[net] === UNSET) {
      if (faulty === FALSE && inputs.length === 1) return inverts(op) ? -inputs[0] : inputs[0];
      if (inverse && constant !== UNSET) return constant === TRUE ? -faulty : faulty;
    }
    const output = literals[net] === UNSET ? sink.newVariable() : literals[net];
    defineNode(sink, output, op, inputs, faulty);
    if (inverse && faulty !== FALSE) defineNode(sink, -output, op, inputs, -faulty);
    if (faulty !== FALSE && faults.atomsOf)
      this.problem.model.encodeBehaviours(sink, { output, op, inputs }, faults.atomsOf(net));
    return output;
  }
}

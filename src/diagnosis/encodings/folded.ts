/**
 * The circuit's copy for one vector or one clock cycle, as small as it can be made: known values are folded in, healthy logic is
 * gathered into small functions, and logic that cannot reach a wanted net there is left out.
 */

import { type Circuit, inverts, Op, withoutInversion } from "../../circuit/circuit.js";
import type { ClauseSink, Context, Literal } from "../../sat/solver.js";
import type { FaultModel } from "../fault-models/model.js";
import { defineNode, FALSE, isConstant, TRUE } from "./gate-clauses.js";
import { asLiteral, composed, defineFunction, type SmallFunction } from "./small-functions.js";

export interface Faults {
  /** Marks the nodes that may fail in this encoding. */
  readonly mayFail: Uint8Array;
  /** True when the node is faulty. Asked only of nodes that matter to the vector. */
  faulty(net: number): Literal;
  /**
   * Whether a faulty node is taken to give the inverse. With a single copy that has the same minimal diagnoses, since a
   * gate that gave the right value could be left out, and it propagates better.
   */
  inverts?(net: number): boolean;

  /** Under a fixed fault model: the atom of each of the node's members. */
  atomsOf?(net: number): readonly Literal[];
}

export const UNSET = 0;
const MOST_GATHERED_INPUTS = 8;

export class FoldedCopy {
  private defined = 0;
  /** Healthy nodes that have no literal, because their readers take in their function. */
  private readonly functions = new Map<number, SmallFunction>();

  /** `literals` has for each net what its readers see. It comes with the known ones, and the others `UNSET`. */
  constructor(
    private readonly problem: { readonly circuit: Circuit; readonly model: FaultModel; readonly context: Context },
    readonly literals: Int32Array,
    private readonly sink: ClauseSink,
    private readonly faults: Faults,
  ) {
    const { inputCount, size } = problem.circuit;
    for (let net = inputCount; net < size; net++)
      if (literals[net] === UNSET && !faults.mayFail[net]) literals[net] = this.constantOf(net);
  }

  /** Adds the clauses that make the `measured` nets come out as they are known, and gives the `wanted` ones literals. */
  async add(measured: readonly number[], wanted: readonly number[] = []): Promise<void> {
    await this.define([...measured, ...wanted.filter((net) => this.isMissing(net))]);
    for (const net of wanted) this.literalOf(net);
  }

  private isMissing(net: number): boolean {
    return this.literals[net] === UNSET && !this.functions.has(net);
  }

  private literalOf(net: number): Literal {
    if (this.literals[net] === UNSET) {
      this.literals[net] = this.sink.newVariable();
      defineFunction(this.sink, this.literals[net], this.functions.get(net) as SmallFunction, FALSE);
    }
    return this.literals[net];
  }

  /** The node's function of at most four variables. Inputs get variables of their own, the widest first, until it fits. */
  private functionOf(op: number, nets: readonly number[]): SmallFunction | undefined {
    for (;;) {
      const inputs = nets.map((net) => this.literals[net] || (this.functions.get(net) as SmallFunction));
      const widths = inputs.map((input) => (typeof input === "number" ? 0 : input.variables.length));
      const widest = Math.max(...widths);
      const whole = composed(op, inputs);
      if (whole || widest === 0) return whole;
      this.literalOf(nets[widths.indexOf(widest)]);
    }
  }

  private async define(targets: readonly number[]): Promise<void> {
    const { circuit, context } = this.problem;
    const { start, items } = circuit.fanin;
    const needed = new Uint8Array(circuit.size);
    for (const net of targets) needed[net] = 1;
    for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
      if (!needed[net] || this.constantOf(net) !== UNSET) continue;
      for (let i = start[net]; i < start[net + 1]; i++) if (this.isMissing(items[i])) needed[items[i]] = 1;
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

  /** Gives the node's literal, or `UNSET` if its function will do for now. */
  private encode(net: number): Literal {
    const { sink, faults, literals } = this;
    const { circuit, model } = this.problem;
    const { start, items } = circuit.fanin;
    let op = circuit.op[net];
    const constant = this.constantOf(net);
    const nets: number[] = [];
    let hasFunctions = false;
    for (let i = start[net]; constant === UNSET && i < start[net + 1]; i++) {
      const literal = literals[items[i]];
      if (!isConstant(literal)) nets.push(items[i]);
      else if (op >= Op.Xor && literal === TRUE) op ^= 1;
      hasFunctions ||= literal === UNSET;
    }
    const faulty = faults.mayFail[net] ? faults.faulty(net) : FALSE;
    const inverse = faulty !== FALSE && faults.inverts?.(net);
    const isFree = literals[net] === UNSET;
    const isPlain = faulty === FALSE && isFree;
    if (isPlain && constant !== UNSET) return constant;
    if (isPlain && nets.length === 1 && !hasFunctions) return inverts(op) ? -literals[nets[0]] : literals[nets[0]];
    if (isFree && inverse && constant !== UNSET) return constant === TRUE ? -faulty : faulty;
    const gathers =
      (isPlain || hasFunctions) && nets.length <= MOST_GATHERED_INPUTS && !(faults.atomsOf && faulty !== FALSE);
    const small = gathers ? this.functionOf(op, nets) : undefined;
    if (small && isPlain) {
      this.functions.set(net, small);
      return asLiteral(small) ?? UNSET;
    }
    const inputs = constant !== UNSET ? [constant] : small ? [] : nets.map((input) => this.literalOf(input));
    if (constant !== UNSET) op = Op.And;
    const output = isFree ? sink.newVariable() : literals[net];
    if (small) defineFunction(sink, output, small, faulty);
    else defineNode(sink, output, op, inputs, faulty);
    if (inverse && small) defineFunction(sink, -output, small, -faulty);
    else if (inverse) defineNode(sink, -output, op, inputs, -faulty);
    if (faulty !== FALSE && faults.atomsOf) model.encodeBehaviours(sink, { output, op, inputs }, faults.atomsOf(net));
    return output;
  }
}

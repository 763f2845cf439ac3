/**
 * What a fault model is. A diagnosis is a set of members, and a member is one way in which one gate or unit can fail.
 * Searches and analyses ask the model about its members, and know no model by name.
 */

import { type Circuit, gatesOf, Op } from "../../circuit/circuit.js";
import type { Scope } from "../../circuit/scope.js";
import { unitNames } from "../../circuit/units.js";
import type { ClauseSink, Literal } from "../../sat/solver.js";
import type { Fault } from "../../simulation/fault.js";
import { range } from "../../support/collections.js";
import type { Random } from "../../support/random.js";
import { addClause, defineNode, FALSE } from "../encodings/gate-clauses.js";

/** One vector's copy of a gate. Healthy, `output` is `op` of `inputs`. */
export interface EncodedGate {
  readonly output: Literal;
  readonly op: number;
  readonly inputs: readonly Literal[];
}

/** A way to fail that decides the gate's output on every vector. */
export interface Behaviour extends Omit<Fault, "gate"> {
  /** Adds what `gives` does as clauses, which hold when `atom` is true. */
  encode(sink: ClauseSink, gate: EncodedGate, atom: Literal): void;
}

export interface FaultModelSpec {
  /** What a faulty gate does, for the help and the report. */
  readonly summary: string;
  /** With none, a faulty gate is free: it may give any value, and another on each vector. */
  readonly behaviours: readonly Behaviour[];
  /** Members that no vector can tell apart, each class under its last member. By default each stands alone. */
  classes?(scope: Scope, model: FaultModel): Map<number, number[]>;
}

export class FaultModel {
  readonly summary: string;
  readonly behaviours: readonly Behaviour[];
  /** Whether a member decides its gate's output. Passing vectors then count, and dominators do not hold. */
  readonly fixed: boolean;
  /** Members for each gate. Member `perGate * g + w` is gate `g` failing in way `w`. */
  readonly perGate: number;

  constructor(private readonly spec: FaultModelSpec) {
    this.summary = spec.summary;
    this.behaviours = spec.behaviours;
    this.fixed = spec.behaviours.length > 0;
    this.perGate = Math.max(1, spec.behaviours.length);
  }

  member(gate: number, way: number): number {
    return this.perGate * gate + way;
  }

  membersOf(gate: number): number[] {
    return range(this.member(gate, 0), this.member(gate + 1, 0));
  }

  gateOf(member: number): number {
    return (member / this.perGate) | 0;
  }

  gatesOf(members: readonly number[]): readonly number[] {
    return this.perGate === 1 ? members : members.map((member) => this.gateOf(member));
  }

  /** Only under a fixed model. */
  behaviourOf(member: number): Behaviour {
    return this.behaviours[member % this.perGate];
  }

  /** A gate failing in a way that is drawn at random. */
  draw(gate: number, random: Random): Fault {
    return this.faultOf(this.member(gate, this.perGate > 1 ? random.below(this.perGate) : 0));
  }

  /** For simulation. A free gate is inverted on every vector. */
  faultOf(member: number): Fault {
    const { suffix, gives } = this.fixed
      ? this.behaviourOf(member)
      : { suffix: "", gives: (healthy: number) => ~healthy };
    return { gate: this.gateOf(member), suffix, gives };
  }

  /** Every member's name, by number. */
  names(circuit: Circuit): readonly string[] {
    const names = unitNames(circuit);
    return this.fixed ? names.flatMap((name) => this.behaviours.map(({ suffix }) => name + suffix)) : names;
  }

  /** The name of the gate in a member's name, and the way in which it fails. */
  parse(name: string): { gate: string; way: number } | undefined {
    if (!this.fixed) return { gate: name, way: 0 };
    const way = this.behaviours.findIndex(({ suffix }) => name.endsWith(suffix));
    return way < 0 ? undefined : { gate: name.slice(0, name.length - this.behaviours[way].suffix.length), way };
  }

  classes(scope: Scope): Map<number, number[]> {
    if (this.spec.classes) return this.spec.classes(scope, this);
    const gates = gatesOf(scope.circuit).filter((gate) => scope.suspect[gate]);
    return new Map(gates.flatMap((gate) => this.membersOf(gate)).map((member) => [member, [member]]));
  }

  /** The odds of one member, when its gate fails at `rate`. A gate's members share its rate evenly. */
  odds(rate: number): number {
    return rate / this.perGate / (1 - rate);
  }

  /** A literal that is true exactly when one of a gate's members is, given their atoms. They exclude each other. */
  encodeFaulty(sink: ClauseSink, atoms: readonly Literal[]): Literal {
    if (atoms.length === 1) return atoms[0];
    const faulty = sink.newVariable();
    defineNode(sink, faulty, Op.Or, atoms, FALSE);
    for (let i = 0; i < atoms.length; i++) for (const other of atoms.slice(i + 1)) addClause(sink, [-atoms[i], -other]);
    return faulty;
  }

  /** What the gate gives under each of its members, given their atoms. */
  encodeBehaviours(sink: ClauseSink, gate: EncodedGate, atoms: readonly Literal[]): void {
    for (let way = 0; way < this.behaviours.length; way++) this.behaviours[way].encode(sink, gate, atoms[way]);
  }
}

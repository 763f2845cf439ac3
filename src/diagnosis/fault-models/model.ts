/**
 * What a fault model is. A diagnosis is a set of members, and a member is one way in which one gate or unit can fail.
 * Searches and analyses ask the model about its members, and know no model by name.
 */

import { type Circuit, Op } from "../../circuit/circuit.js";
import { onlyReader } from "../../circuit/dominators.js";
import type { Scope } from "../../circuit/scope.js";
import { isShared, unitNames, unitOf } from "../../circuit/units.js";
import type { ClauseSink, Literal } from "../../sat/solver.js";
import type { Fault } from "../../simulation/fault.js";
import { addTo, range } from "../../support/collections.js";
import type { Random } from "../../support/random.js";
import { addClause, defineNode, FALSE } from "../encodings/gate-clauses.js";

/** One vector's copy of a gate. Healthy, `output` is `op` of `inputs`. */
export interface EncodedGate {
  readonly output: Literal;
  readonly op: number;
  readonly inputs: readonly Literal[];
}

/** A way to fail that decides the gate's output on every vector. */
export type Behaviour = Omit<Fault, "gate">;

export interface FaultModelSpec {
  /** What a faulty gate does, for the help and the report. */
  readonly summary: string;
  /** With none, a faulty gate is free: it may give any value, and another on each vector. */
  readonly behaviours: readonly Behaviour[];
  /**
   * A gate that only `reader` reads, failing in this way, may do just what the reader does in some way of its own. This
   * gives that way. By default there is none.
   */
  actsThrough?(scope: Scope, reader: number, way: number): number | undefined;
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

  /** Members that no vector can tell apart, each class under its last member. */
  classes(scope: Scope): Map<number, number[]> {
    const { circuit, live, suspect } = scope;
    const leaders = new Int32Array(this.perGate * circuit.size).fill(-1);
    const classes = new Map<number, number[]>();
    for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
      // A unit stands alone, and while it is faulty, nothing acts through its gates.
      if (suspect[net] && isShared(circuit, net)) classes.set(unitOf(circuit, net), [unitOf(circuit, net)]);
      if (!live[net] || isShared(circuit, net)) continue;
      const reader = onlyReader(scope, net);
      for (let way = this.perGate - 1; way >= 0; way--) {
        const [member, through] = [this.member(net, way), reader && this.spec.actsThrough?.(scope, reader, way)];
        if (reader && through !== undefined) leaders[member] = leaders[this.member(reader, through)];
        if (!suspect[net]) continue;
        if (leaders[member] < 0) leaders[member] = member;
        addTo(classes, leaders[member], member);
      }
    }
    return new Map([...classes].sort(([a], [b]) => a - b).map(([last, members]) => [last, members.reverse()]));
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
  encodeBehaviours(sink: ClauseSink, { output, op, inputs }: EncodedGate, atoms: readonly Literal[]): void {
    for (const [way, { gives }] of this.behaviours.entries()) {
      const literal = gives(-1) ? output : -output;
      if (gives(0) === gives(-1)) addClause(sink, [-atoms[way], literal]);
      else defineNode(sink, literal, op, inputs, -atoms[way]);
    }
  }
}

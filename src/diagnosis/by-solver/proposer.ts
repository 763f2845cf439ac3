/**
 * A solver that proposes diagnoses among a given list of the fault model's members, here called gates.
 *
 * The evidence is encoded on demand. Each proposal is tested against all of it, mostly by simulation, and what refutes
 * it is encoded. A proposal that is smallest or minimal for some of the measurements and explains them all is smallest
 * or minimal for them all.
 */

import { isShared, unitOf } from "../../circuit/units.js";
import { CoreGuided } from "../../circumscription/core-guided.js";
import { Cnf } from "../../sat/cnf.js";
import { type ClauseSink, type Literal, negated, type Solver } from "../../sat/solver.js";
import { ascending } from "../../support/collections.js";
import { type Factor, type Group, isChoice, singleton } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import type { Faults } from "../encodings/folded.js";
import { FALSE } from "../encodings/gate-clauses.js";
import { type Encoding, type Evidence, netsOf, type Problem } from "../question/problem.js";

export interface Bounds {
  readonly maxSize?: number;
  /** Follows the lower bound as it rises. */
  readonly known?: Knowledge;
  /** The smallest diagnosis found by other means, which may change during a call. */
  readonly upper?: { readonly found?: number[] };
}

class BoundsMet extends Error {}

export class Proposer implements Disposable {
  /** The Ab atom of each gate that the encoded measurements depend on. */
  readonly atoms = new Map<number, number>();
  /** The clauses of the circuit alone, kept if everything is encoded from the start. */
  readonly structure = new Cnf();
  readonly encoding: Encoding;
  private readonly evidence: Evidence;
  private readonly sink: ClauseSink;
  /** Marks the gates, or the faults, that a proposal may hold. */
  private readonly allowed: Uint8Array;
  /** Marks the nets that those take over. */
  private readonly mayFail: Uint8Array;
  private readonly hits = new Map<string, Literal>();
  private search?: CoreGuided;

  private constructor(
    private readonly problem: Problem,
    readonly solver: Solver,
    gates: readonly number[],
    eager: boolean,
  ) {
    this.allowed = new Uint8Array(problem.model.perGate * problem.circuit.size);
    this.mayFail = new Uint8Array(problem.circuit.size);
    this.allow(gates);
    this.sink = eager ? this.recordingSink() : solver;
    this.evidence = problem.evidence();
    this.encoding = this.evidence.encoding(this.sink, this.faults());
  }

  /** `gates` must be in the circuit's order. `eager` encodes all the evidence at once. */
  static async create(problem: Problem, gates: readonly number[], eager = problem.rows.length <= 1): Promise<Proposer> {
    const { backend, watch } = problem.context;
    const proposer = new Proposer(problem, await backend.create(watch, "queries"), gates, eager);
    try {
      await proposer.encoding.add(eager ? "all" : "search");
      if (eager) proposer.seal();
      return proposer;
    } catch (error) {
      proposer[Symbol.dispose]();
      throw error;
    }
  }

  /** The faulty gates in the solver's model, in order. */
  private read(): number[] {
    this.encoding.readModel?.(this.solver);
    const gates: number[] = [];
    for (const [gate, atom] of this.atoms) if (this.solver.holds(atom)) gates.push(gate);
    return gates.sort(ascending);
  }

  /** Spares it the proof that no diagnosis is smaller. Every gate must have its atom by now. */
  startFrom(size: number): void {
    this.guided().startFrom(size);
  }

  /** A diagnosis with as few gates as any that is not blocked. The solver is left holding it. */
  async smallest(maxSize = Infinity): Promise<number[] | undefined> {
    while (await this.guided().next(maxSize)) {
      const gates = this.read();
      if (await this.confirm(gates)) return gates;
    }
    return undefined;
  }

  /** Like `smallest`, but from here on nothing larger is proposed. It ends as soon as the bounds meet. */
  async proveSmallest({ maxSize = Infinity, known, upper }: Bounds = {}): Promise<number[] | undefined> {
    const { solver } = this;
    await this.encoding.add("proof");
    const search = this.guided();
    const others = solver.onEffort;
    solver.onEffort = async (added) => {
      if (known) known.lowerBound = Math.max(known.lowerBound, search.lowerBound);
      if (search.lowerBound !== upper?.found?.length) await others?.(added);
      if (search.lowerBound === upper?.found?.length) throw new BoundsMet();
    };
    let gates: number[] | undefined;
    try {
      gates = await this.smallest(maxSize);
    } catch (error) {
      if (!(error instanceof BoundsMet)) throw error;
      gates = upper?.found;
    } finally {
      solver.onEffort = others;
    }
    if (gates && known) known.size = gates.length;
    if (gates) this.harden();
    return gates;
  }

  /** After `proveSmallest` has given `first`: it and every other smallest diagnosis. */
  async *allAsSmall(first: number[] | undefined): AsyncGenerator<number[]> {
    for (let found = first; found; found = await this.any()) {
      yield found;
      this.block(singleton(found));
    }
  }

  /** Any diagnosis that is not blocked and satisfies the clause. */
  private async any(clause?: readonly Literal[]): Promise<number[] | undefined> {
    while (await this.solver.solve([], clause)) {
      const gates = this.read();
      if (await this.confirm(gates)) return gates;
    }
    return undefined;
  }

  /** After `proveSmallest` has given `first`: the gates that occur in some smallest diagnosis. */
  async involved(first: number[], onFound: (gates: number[]) => void): Promise<number[]> {
    const involved = new Set<number>();
    for (let found: number[] | undefined = first; found; ) {
      onFound(found);
      for (const gate of found) involved.add(gate);
      const others = this.atomsOf([...this.atoms.keys()].filter((gate) => !involved.has(gate)));
      found = others.length > 0 ? await this.any(others) : undefined;
    }
    return [...involved].sort(ascending);
  }

  /** A minimal diagnosis that is not blocked; if `within` is given, a subset of it. */
  async minimal(within?: readonly number[]): Promise<number[] | undefined> {
    const { solver } = this;
    while (await solver.solve(within ? this.healthyOutside(within) : [])) {
      let gates = this.read();
      while (gates.length > 0 && (await solver.solve(this.healthyOutside(gates), negated(this.atomsOf(gates))))) {
        gates = this.read();
      }
      if (await this.confirm(gates)) return gates;
    }
    return undefined;
  }

  /** A diagnosis that is a proper subset of these gates. */
  async inside(gates: readonly number[]): Promise<number[] | undefined> {
    const atoms = this.atomsOf(gates);
    while (atoms.length > 0 && (await this.solver.solve(this.healthyOutside(gates), negated(atoms)))) {
      const smaller = this.read();
      if (await this.confirm(smaller)) return smaller;
    }
    return undefined;
  }

  atomsOf(gates: readonly number[]): number[] {
    return gates.filter((gate) => this.allowed[gate]).map((gate) => this.atomFor(gate));
  }

  /** Rules out the group's diagnoses and all their supersets. */
  block(group: Group): void {
    this.solver.add(group.map((factor) => -this.hit(factor)));
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
    this.evidence[Symbol.dispose]();
  }

  private guided(): CoreGuided {
    this.search ??= new CoreGuided(this.solver, [...this.atoms.values()], { gather: true, trustCores: true });
    return this.search;
  }

  /** A literal that is forced true when the faulty gates cover one of the factor's picks. */
  private hit(factor: Factor): Literal {
    const { solver } = this;
    if (isChoice(factor)) {
      const hit = solver.newVariable();
      for (const member of factor.anyOf) solver.add([hit, ...member.map((inner) => -this.hit(inner))]);
      return hit;
    }
    const atoms = this.atomsOf(factor);
    if (atoms.length === 1) return atoms[0];
    let hit = this.hits.get(atoms.join());
    if (hit === undefined) {
      hit = solver.newVariable();
      for (const atom of atoms) solver.add([hit, -atom]);
      this.hits.set(atoms.join(), hit);
    }
    return hit;
  }

  private healthyOutside(gates: readonly number[]): Literal[] {
    const inside = new Set(gates);
    const literals: Literal[] = [];
    for (const [gate, atom] of this.atoms) if (!inside.has(gate)) literals.push(-atom);
    return literals;
  }

  private async confirm(gates: readonly number[]): Promise<boolean> {
    const verdict = await this.encoding.test(gates);
    // This rules out that very set, and under a free model its subsets.
    const { fixed } = this.problem.model;
    if (verdict === "refuted")
      this.solver.add([...this.atoms].flatMap(([gate, atom]) => (!gates.includes(gate) ? atom : fixed ? -atom : [])));
    return verdict === "diagnosis";
  }

  /** From here on, a gate without an atom is healthy. */
  private seal(): void {
    this.allow([...this.atoms.keys()]);
  }

  private allow(gates: readonly number[]): void {
    this.allowed.fill(0);
    this.mayFail.fill(0);
    for (const gate of gates) this.allowed[gate] = 1;
    for (const net of netsOf(this.problem, gates)) this.mayFail[net] = 1;
  }

  /** A gate that was in no core is in no smallest diagnosis, which shrinks all that is encoded later. */
  private harden(): void {
    const assumed = new Set(this.guided().harden());
    for (const [gate, atom] of this.atoms) if (assumed.has(-atom)) this.atoms.delete(gate);
    this.seal();
  }

  private faults(): Faults {
    const [{ model, circuit, rows }, { mayFail }] = [this.problem, this];
    // Of a unit's nets, some may well be right.
    const inverts = (net: number): boolean => rows.length === 1 && !isShared(circuit, net);
    if (!model.fixed) return { mayFail, faulty: (net) => this.atomFor(unitOf(circuit, net)), inverts };
    const atomsOf = (gate: number): Literal[] =>
      model.membersOf(gate).map((member) => (this.allowed[member] ? this.atomFor(member) : FALSE));
    const abs = new Map<number, Literal>();
    const faulty = (gate: number): Literal => {
      if (!abs.has(gate)) abs.set(gate, model.encodeFaulty(this.sink, atomsOf(gate)));
      return abs.get(gate) as Literal;
    };
    return { mayFail, faulty, atomsOf };
  }

  private atomFor(gate: number): Literal {
    let atom = this.atoms.get(gate);
    if (atom === undefined) {
      atom = this.sink.newVariable();
      this.atoms.set(gate, atom);
      this.solver.prefer(-atom);
      this.search?.minimize(atom);
    }
    return atom;
  }

  private recordingSink(): ClauseSink {
    const { solver, structure } = this;
    return {
      newVariable: () => {
        structure.variables = solver.newVariable();
        return structure.variables;
      },
      add: (clause) => {
        structure.add(clause);
        solver.add(clause);
      },
    };
  }
}

/**
 * A solver that proposes diagnoses among a given list of the fault model's members, here called gates.
 *
 * With several vectors it starts knowing nothing. Each proposal is tested by simulation, and if a vector refutes it,
 * only the logic behind the refuting nets is encoded, for that vector. A proposal that is smallest or minimal for some
 * of the measurements and explains them all is smallest or minimal for them all.
 */

import { CoreGuided } from "../../circumscription/core-guided.js";
import { Cnf } from "../../sat/cnf.js";
import { type ClauseSink, type Literal, negated, type Solver } from "../../sat/solver.js";
import { ascending } from "../../support/collections.js";
import { type Factor, type Group, isChoice } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import { type Faults, VectorEncoding } from "../encodings/folded.js";
import { FALSE } from "../encodings/gate-clauses.js";
import type { Goal } from "../question/goal.js";
import type { Problem } from "../question/problem.js";
import { type Refutation, Refuter } from "./refuter.js";

export class Proposer implements Disposable {
  /** The Ab atom of each gate that the encoded measurements depend on. */
  readonly atoms = new Map<number, number>();
  /** The clauses of the circuit alone, kept if every vector is encoded from the start. */
  readonly structure = new Cnf();
  readonly encodings = new Map<number, VectorEncoding>();
  private readonly refuter: Refuter;
  private readonly faults: Faults;
  /** Marks the gates, or the faults, that a proposal may hold. */
  private readonly allowed: Uint8Array;
  private readonly hits = new Map<string, Literal>();
  private sink: ClauseSink;
  private search?: CoreGuided;

  private constructor(
    private readonly problem: Problem,
    readonly solver: Solver,
    gates: readonly number[],
  ) {
    const { model } = problem;
    const mayFail = new Uint8Array(problem.circuit.size);
    for (const gate of gates) mayFail[model.gateOf(gate)] = 1;
    this.allowed = model.fixed ? new Uint8Array(model.ways * problem.circuit.size) : mayFail;
    for (const gate of gates) this.allowed[gate] = 1;
    const gives = problem.evidence.count === 1 ? "inverse" : "anything";
    this.faults = model.fixed ? this.fixedFaults(mayFail) : { mayFail, faulty: (gate) => this.atomFor(gate), gives };
    this.refuter = new Refuter(problem);
    this.sink = solver;
  }

  /** `gates` must be in the circuit's order. `eager` encodes every vector at once. */
  static async create(problem: Problem, gates: readonly number[], eager = false): Promise<Proposer> {
    const { context, evidence } = problem;
    const proposer = new Proposer(problem, await context.backend.create(context.watch, "queries"), gates);
    try {
      if (!eager && evidence.count > 1) return proposer;
      proposer.recordStructure();
      for (let vector = 0; vector < evidence.count; vector++) await proposer.encode({ vector });
      proposer.seal();
      return proposer;
    } catch (error) {
      proposer[Symbol.dispose]();
      throw error;
    }
  }

  /** The faulty gates in the solver's model, in order. */
  read(): number[] {
    const gates: number[] = [];
    for (const [gate, atom] of this.atoms) if (this.solver.holds(atom)) gates.push(gate);
    return gates.sort(ascending);
  }

  /** A diagnosis with as few gates as any that is not blocked. The solver is left holding it. */
  async smallest(maxSize = Infinity): Promise<number[] | undefined> {
    this.search ??= new CoreGuided(this.solver, [...this.atoms.values()], { gather: true });
    while (await this.search.next(maxSize)) {
      const gates = this.read();
      if (await this.confirm(gates)) return gates;
    }
    return undefined;
  }

  /** Like `smallest`, but from here on nothing larger is proposed. `known` follows the bound as it rises. */
  async proveSmallest(goal?: Pick<Goal, "maxSize">, known?: Knowledge): Promise<number[] | undefined> {
    if (known) known.lowerBound = () => this.search?.lowerBound ?? 0;
    const gates = await this.smallest(goal?.maxSize);
    if (gates && known) known.size = gates.length;
    if (gates) this.harden();
    return gates;
  }

  /** Any diagnosis that is not blocked and satisfies the clause. */
  async any(clause?: readonly Literal[]): Promise<number[] | undefined> {
    while (await this.solver.solve([], clause)) {
      const gates = this.read();
      if (await this.confirm(gates)) return gates;
    }
    return undefined;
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

  atomsOf(gates: readonly number[]): number[] {
    return gates.filter((gate) => this.allowed[gate]).map((gate) => this.atomFor(gate));
  }

  /** Rules out the group's diagnoses and all their supersets. */
  block(group: Group): void {
    this.solver.add(group.map((factor) => -this.hit(factor)));
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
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
    const refutation = await this.refuter.refute(gates);
    if (refutation) await this.encode(refutation);
    return !refutation;
  }

  private async encode({ vector, nets }: Refutation): Promise<void> {
    const encoding = this.encodings.get(vector) ?? new VectorEncoding(this.problem, vector, this.sink, this.faults);
    this.encodings.set(vector, encoding);
    if (!nets) this.refuter.skip(vector);
    await encoding.addMeasurements(nets);
  }

  /** From here on, a gate without an atom is healthy. */
  private seal(): void {
    this.allowed.fill(0);
    for (const gate of this.atoms.keys()) this.allowed[gate] = 1;
  }

  /** A gate that was in no core is in no smallest diagnosis, which shrinks all that is encoded later. */
  private harden(): void {
    const assumed = new Set(this.search?.assumptions);
    this.search?.harden();
    for (const [gate, atom] of this.atoms) if (assumed.has(-atom)) this.atoms.delete(gate);
    this.seal();
  }

  private fixedFaults(mayFail: Uint8Array): Faults {
    const { model } = this.problem;
    const atomsOf = (gate: number): Literal[] =>
      model.membersOf(gate).map((member) => (this.allowed[member] ? this.atomFor(member) : FALSE));
    const abs = new Map<number, Literal>();
    const faulty = (gate: number): Literal => {
      if (!abs.has(gate)) abs.set(gate, model.encodeFaulty(this.sink, atomsOf(gate)));
      return abs.get(gate) as Literal;
    };
    return { mayFail, faulty, atomsOf, gives: "anything" };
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

  private recordStructure(): void {
    const { solver, structure } = this;
    this.sink = {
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

/**
 * A solver that proposes diagnoses among a given list of the fault model's members, here called gates.
 *
 * Vectors are encoded on demand. Each proposal is tested by simulation, and if a vector refutes it, only the logic
 * behind the refuting nets is encoded, for that vector. A proposal that is smallest or minimal for some of the
 * measurements and explains them all is smallest or minimal for them all. That is best for listing. For proving a
 * size it leaves the solver so many false leads that starting from a dozen whole vectors is several times as fast.
 */

import { marking } from "../../circuit/circuit.js";
import { CoreGuided } from "../../circumscription/core-guided.js";
import { Cnf } from "../../sat/cnf.js";
import { type ClauseSink, type Literal, negated, type Solver } from "../../sat/solver.js";
import { ascending } from "../../support/collections.js";
import { type Factor, type Group, isChoice } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import { type Faults, VectorEncoding } from "../encodings/folded.js";
import { FALSE } from "../encodings/gate-clauses.js";
import type { Problem } from "../question/problem.js";
import { type Refutation, Refuter } from "../vectors/evidence.js";

/** Nodes times vectors, up to which vectors are encoded before any has refuted a proposal. */
const MOST_NODES_UP_FRONT = 40_000;
const MOST_VECTORS_UP_FRONT = 12;
/** Where not even so many fit, a whole vector is too large. */
const LEAST_VECTORS_UP_FRONT = 4;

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
  /** The clauses of the circuit alone, kept if every vector is encoded from the start. */
  readonly structure = new Cnf();
  readonly encodings = new Map<number, VectorEncoding>();
  private readonly refuter: Refuter;
  private readonly faults: Faults;
  /** Marks the gates, or the faults, that a proposal may hold. */
  private readonly allowed: Uint8Array;
  private readonly hits = new Map<string, Literal>();
  private takesWholeVectors = false;
  private sink: ClauseSink;
  private search?: CoreGuided;

  private constructor(
    private readonly problem: Problem,
    readonly solver: Solver,
    gates: readonly number[],
  ) {
    const { model } = problem;
    const mayFail = marking(problem.circuit, model.gatesOf(gates));
    this.allowed = model.fixed ? new Uint8Array(model.perGate * problem.circuit.size) : mayFail;
    for (const gate of gates) this.allowed[gate] = 1;
    const gives = problem.packed.count === 1 ? "inverse" : "anything";
    this.faults = model.fixed ? this.fixedFaults(mayFail) : { mayFail, faulty: (gate) => this.atomFor(gate), gives };
    this.refuter = new Refuter(problem);
    this.sink = solver;
  }

  /** `gates` must be in the circuit's order. `eager` encodes every vector at once. */
  static async create(problem: Problem, gates: readonly number[], eager = false): Promise<Proposer> {
    const { context, packed } = problem;
    const proposer = new Proposer(problem, await context.backend.create(context.watch, "queries"), gates);
    try {
      if (!eager && packed.count > 1) return proposer;
      proposer.recordStructure();
      for (let vector = 0; vector < packed.count; vector++) await proposer.encode({ vector });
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
    while (await this.guided().next(maxSize)) {
      const gates = this.read();
      if (await this.confirm(gates)) return gates;
    }
    return undefined;
  }

  /** Like `smallest`, but from here on nothing larger is proposed. It ends as soon as the bounds meet. */
  async proveSmallest({ maxSize = Infinity, known, upper }: Bounds = {}): Promise<number[] | undefined> {
    const { solver } = this;
    await this.encodeWorstVectors();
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

  /** Any diagnosis that is not blocked and satisfies the clause. */
  async any(clause?: readonly Literal[]): Promise<number[] | undefined> {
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
  }

  private guided(): CoreGuided {
    this.search ??= new CoreGuided(this.solver, [...this.atoms.values()], { gather: true, trustCores: true });
    return this.search;
  }

  /** The vectors with the most wrong nets say most about how many gates are faulty. */
  private async encodeWorstVectors(): Promise<void> {
    const { packed, nodes } = this.problem;
    const most = Math.min(MOST_VECTORS_UP_FRONT, Math.floor(MOST_NODES_UP_FRONT / nodes.length));
    this.takesWholeVectors = most >= LEAST_VECTORS_UP_FRONT;
    for (const vector of this.encodings.size > 0 ? [] : packed.worstFirst().slice(0, most))
      await this.encode({ vector });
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
    if (refutation) await this.encode(this.takesWholeVectors ? { vector: refutation.vector } : refutation);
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
    const assumed = new Set(this.guided().harden());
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

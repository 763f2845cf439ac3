/**
 * The abstraction ω of Janota, Grigore and Marques-Silva (2010): the models of φ that are not yet known to have a
 * smaller one.
 *
 * The paper has no varying or fixed atoms, and a refinement there sets some atoms S to 0. Here it carries every
 * change from ν to ν′, those of varying atoms included. ω already holds φ, so ¬φ[S → 0] needs only the clauses that
 * lose a literal, and each of those is represented once for all refinements. A refinement holds in every minimal
 * model, so one ω serves any number of questions.
 */
import { solverFor } from "../sat/cnf.js";
import { type Context, type Literal, negated, type Solver } from "../sat/solver.js";
import { type Adjacency, adjacency, range } from "../support/collections.js";
import { modelBelow } from "./circ.js";
import { agreeingWith, type Circumscription, type Model, readModel } from "./theory.js";

/** The theory with its auxiliary atoms as varying ones, since a refinement must see them change. */
function withEveryAtom(theory: Circumscription): Circumscription {
  const listed = new Set([...theory.minimized, ...theory.fixed]);
  return { ...theory, varying: range(1, theory.cnf.variables + 1).filter((atom) => !listed.has(atom)) };
}

export class Abstraction implements Disposable {
  private readonly theory: Circumscription;
  private readonly isMinimized: Uint8Array;
  private readonly clausesOf: Adjacency;
  /** For what is left of a clause, a literal that makes all of it false. */
  private readonly falsifiers = new Map<string, Literal>();

  private constructor(
    theory: Circumscription,
    readonly omega: Solver,
    private readonly phi: Solver,
  ) {
    const { cnf } = theory;
    const { literals, start } = cnf;
    this.theory = withEveryAtom(theory);
    this.isMinimized = new Uint8Array(cnf.variables + 1);
    this.clausesOf = adjacency(cnf.variables + 1, (link) => {
      for (let clause = 0; clause < cnf.size; clause++)
        for (let i = start[clause]; i < start[clause + 1]; i++) link(Math.abs(literals[i]), clause);
    });
    // Section 5.2: a minimal ν and a maximal ν′ give a small S, which rules out the most models.
    for (const atom of theory.minimized) {
      this.isMinimized[atom] = 1;
      omega.prefer(-atom);
      phi.prefer(atom);
    }
  }

  static async create(theory: Circumscription, context: Context): Promise<Abstraction> {
    const omega = await solverFor(theory.cnf, context, "queries");
    try {
      return new Abstraction(theory, omega, await solverFor(theory.cnf, context, "queries"));
    } catch (error) {
      omega[Symbol.dispose]();
      throw error;
    }
  }

  get effort(): number {
    return this.omega.effort + this.phi.effort;
  }

  set onEffort(listener: (() => void) | undefined) {
    this.omega.onEffort = listener;
    this.phi.onEffort = listener;
  }

  /** ν: a model of ω, with its auxiliary atoms. */
  async candidate(assumptions?: readonly Literal[], clause?: readonly Literal[]): Promise<Model | undefined> {
    return (await this.omega.solve(assumptions, clause)) ? readModel(this.omega, this.theory) : undefined;
  }

  /** ν′: a model of φ strictly below ν, and as like it as the phases can make it. */
  below(model: Model): Promise<Model | undefined> {
    for (const literal of agreeingWith(model, this.theory.varying)) this.phi.prefer(literal);
    return modelBelow(model, this.theory, this.phi);
  }

  /**
   * Rules out every model that the change from ν to ν′ would make smaller. Parts of the change that share no clause
   * work alone, so each is a refinement of its own.
   */
  refine(model: Model, smaller: Model): void {
    const raised = [...smaller].filter((atom) => !model.has(atom));
    const left = new Set([...[...model].filter((atom) => !smaller.has(atom)), ...raised]);
    for (const first of left) {
      const part = [first];
      left.delete(first);
      for (const atom of part) {
        for (const clause of this.clausesWith(atom)) {
          const settled = clause.some(
            (literal) => model.has(Math.abs(literal)) === literal > 0 && smaller.has(Math.abs(literal)) === literal > 0,
          );
          for (const literal of settled ? [] : clause) if (left.delete(Math.abs(literal))) part.push(Math.abs(literal));
        }
      }
      if (part.some((atom) => this.isMinimized[atom])) this.ruleOut(this.withDependents(agreeingWith(smaller, part)));
    }
  }

  /** ω ← ω ∧ (¬φ[change] ∨ no minimised atom of the change is true) */
  ruleOut(change: readonly Literal[]): void {
    const made = new Set(change);
    const { start, items } = this.clausesOf;
    const touched = new Set<number>();
    for (const atom of change.map(Math.abs)) for (let i = start[atom]; i < start[atom + 1]; i++) touched.add(items[i]);
    const broken: Literal[] = [];
    for (const index of touched) {
      const clause = this.theory.cnf.clause(index);
      if (!clause.some((literal) => made.has(literal)))
        broken.push(this.falsifier(clause.filter((literal) => !made.has(-literal))));
    }
    this.omega.add([...broken, this.falsifier(negated(change).filter((atom) => atom > 0 && this.isMinimized[atom]))]);
  }

  /** For a literal that holds in every minimal model (Proposition 8). */
  assert(literal: Literal): void {
    this.omega.add([literal]);
    this.phi.add([literal]);
  }

  [Symbol.dispose](): void {
    this.omega[Symbol.dispose]();
    this.phi[Symbol.dispose]();
  }

  private clausesWith(atom: number): Literal[][] {
    const { start, items } = this.clausesOf;
    return Array.from(items.subarray(start[atom], start[atom + 1]), (index) => this.theory.cnf.clause(index));
  }

  /**
   * Adds to S the minimised atoms that imply a member of it. They are false in ν′ anyway, and with them one
   * refinement covers every choice among the features below a feature, where otherwise each choice takes its own.
   */
  private withDependents(change: readonly Literal[]): Literal[] {
    const all = new Set(change);
    for (const literal of all) {
      for (const clause of literal < 0 ? this.clausesWith(-literal) : []) {
        const other = clause[0] + clause[1] + literal;
        if (clause.length === 2 && clause.includes(-literal) && other < 0 && this.isMinimized[-other]) all.add(other);
      }
    }
    return [...all];
  }

  private falsifier(clause: readonly Literal[]): Literal {
    if (clause.length === 1) return -clause[0];
    const key = clause.join();
    let falsifier = this.falsifiers.get(key);
    if (falsifier === undefined) {
      falsifier = this.omega.newVariable();
      for (const literal of clause) this.omega.add([-falsifier, -literal]);
      this.falsifiers.set(key, falsifier);
    }
    return falsifier;
  }
}

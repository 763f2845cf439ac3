import type { Cnf } from "../sat/cnf.js";
import type { Context, Literal, Solver } from "../sat/solver.js";
import { ascending } from "../support/collections.js";

/**
 * CIRC[A; P; Z]. A variable of `cnf` that is in none of the three lists is auxiliary: it varies, never shows in a
 * model, and never makes two models differ.
 */
export interface Circumscription {
  /** A */
  readonly cnf: Cnf;
  /** P */
  readonly minimized: readonly number[];
  /** Z */
  readonly varying: readonly number[];
  readonly fixed: readonly number[];
}

/** All but the auxiliary ones. */
export function visibleAtoms({ minimized, varying, fixed }: Circumscription): number[] {
  return [...minimized, ...varying, ...fixed];
}

/** The true atoms. */
export type Model = ReadonlySet<number>;

export interface Statistics {
  satCalls: number;
  /** For each model that circ-reduct finds, the clauses left after each of its reducts. */
  readonly reducts: number[][];
}

export const newStatistics = (): Statistics => ({ satCalls: 0, reducts: [] });

export interface EngineOptions {
  /** How many models to give for each assignment of the minimised and fixed atoms. */
  readonly witnesses: number;
  /** Leave out models with more true minimised atoms than this. */
  readonly maxSize?: number;
  /** Take the solver's models as they come, without steering it towards small ones. That takes more rounds. */
  readonly unsteered?: boolean;
  readonly statistics?: Statistics;
}

/** Enumerates the models of a circumscription. A caller that wants one takes the first. */
export type Engine = (theory: Circumscription, context: Context, options: EngineOptions) => AsyncGenerator<Model>;

export function readModel(solver: Solver, { minimized, varying, fixed }: Circumscription): Model {
  const model = new Set<number>();
  for (const atoms of [minimized, varying, fixed]) for (const atom of atoms) if (solver.holds(atom)) model.add(atom);
  return model;
}

export const sortedAtoms = (model: Model): number[] => [...model].sort(ascending);

export const trueIn = (model: Model, atoms: readonly number[]): number[] => atoms.filter((atom) => model.has(atom));

/** The literals that give `atoms` their values in the model. */
export function agreeingWith(model: Model, atoms: readonly number[]): Literal[] {
  return atoms.map((atom) => (model.has(atom) ? atom : -atom));
}

/** S(M, P, Z) of Xie et al.: the clause that is false in M and in exactly the interpretations above it. */
export function blockingClause(model: Model, { minimized, fixed }: Circumscription): Literal[] {
  return [...trueIn(model, minimized), ...agreeingWith(model, fixed)].map((literal) => -literal);
}

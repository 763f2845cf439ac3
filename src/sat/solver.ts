import type { Watch } from "../support/watch.js";

/** As in DIMACS: a variable's number, negative for its negation. */
export type Literal = number;

/** Takes clauses: a solver, or a formula kept for later. */
export interface ClauseSink {
  newVariable(): number;
  add(clause: ArrayLike<Literal>): void;
}

export type EffortHook = (added: number) => void | Promise<void>;

export interface Solver extends ClauseSink, Disposable {
  /** Whether calls are cheap, obey conflict budgets and give real cores. A process for each call does none of it. */
  readonly incremental: boolean;
  /** A measure of the work done so far that, unlike time, is the same on every run. */
  readonly effort: number;
  /** Told of each addition to the effort. It may do other work meanwhile, or throw to end the call. */
  onEffort?: EffortHook;
  /** Makes sure that the variables 1 to `count` exist. */
  reserve(count: number): void;
  /** Is there a model with all the `assumptions` and, for this call only, the `temporary` clause? */
  solve(assumptions?: readonly Literal[], temporary?: readonly Literal[]): Promise<boolean>;
  /** Like `solve`, but may give up with `undefined` after so many conflicts. */
  attempt(conflicts: number, assumptions: readonly Literal[]): Promise<boolean | undefined>;
  /** The literal's value in the model. Valid after a satisfiable call, until the next clause or call. */
  holds(literal: Literal): boolean;
  /** Assumptions that cannot hold together, in the order given. Valid likewise after an unsatisfiable call. */
  core(): Literal[];
  /** A hint: make this literal true whenever its variable is decided. */
  prefer(literal: Literal): void;
  /** Withdraws the hint on a variable. */
  forget(variable: number): void;
}

/** `queries` suits thousands of easy calls on one formula; `listing` the same under assumptions that seldom change, and
 * `search` a few calls that may be hard. */
export type Tuning = "queries" | "listing" | "search";

export interface Backend {
  create(watch: Watch, tuning: Tuning): Promise<Solver>;
}

/** What every algorithm needs in order to run. */
export interface Context {
  readonly backend: Backend;
  readonly watch: Watch;
}

/** The same context, in which every solver reports its effort to `onEffort` too. */
export function metered({ backend, watch }: Context, onEffort: EffortHook): Context {
  const create: Backend["create"] = async (...args) => {
    const solver = await backend.create(...args);
    const others = solver.onEffort;
    solver.onEffort = async (added) => {
      await others?.(added);
      await onEffort(added);
    };
    return solver;
  };
  return { backend: { create }, watch };
}

export const negated = (literals: readonly Literal[]): Literal[] => literals.map((literal) => -literal);

/**
 * Makes the solver try `atoms` as false before it decides anything else, so that its first model is close to a
 * minimal one. CaDiCaL starts with the newest variables, so each atom gets a new one that stands in for it.
 * Those are returned.
 */
export function preferFalseFirst(solver: Solver, atoms: readonly number[]): number[] {
  if (!solver.incremental) return [];
  const standIns: number[] = [];
  for (const atom of atoms.toReversed()) {
    const standIn = solver.newVariable();
    solver.add([standIn, -atom]);
    solver.prefer(-standIn);
    solver.prefer(-atom);
    standIns.push(standIn);
  }
  return standIns;
}

/**
 * The embedded back end: incremental CaDiCaL in WebAssembly.
 *
 * A call into WebAssembly blocks its thread, so a search runs in slices with a turn of the event loop between them.
 * Slices are measured in conflicts, not in time, because where a slice ends steers the search and the same input
 * must give the same output. Nor may the clock cut one short: the next would decide its assumptions from the start,
 * and might never get further. So a large formula, whose conflicts are slow, gets fewer of them in a slice. A worker
 * thread would need no slices, but starting one costs as much as diagnosing a small circuit.
 */

import { causeOf, SolverError } from "../support/errors.js";
import type { Watch } from "../support/watch.js";
import { type CadicalApi, cadicalApi } from "./cadical-module.js";
import type { EffortHook, Literal, Solver, Tuning } from "./solver.js";

const SATISFIABLE = 10;
const UNSATISFIABLE = 20;
const FIRST_SLICE = 250;
const LONGEST_SLICE = 4000;
const SHORTEST_SLICE = 100;
/** The most that a slice's conflicts times the formula's size may be, where so many literals count as a variable. */
const SLICE_WORK = 15_000_000;
const LITERALS_PER_VARIABLE = 50;
/** A conflict takes about as long as assigning this many variables. */
const CONFLICT_EFFORT = 200;

const SEARCH = { quiet: 1, lucky: 0, profile: 0, terminateint: 200 };
const QUERIES = { ...SEARCH, inprocessing: 0, preprocesslight: 0, walk: 0 };
const OPTIONS: Record<Tuning, Record<string, number>> = {
  queries: QUERIES,
  listing: { ...QUERIES, ilb: 2 },
  search: { ...SEARCH, phase: 0 },
};

class EmbeddedSolver implements Solver {
  readonly incremental = true;
  effort = 0;
  onEffort?: EffortHook;
  private handle: number;
  private variables = 0;
  private assumed: readonly Literal[] = [];
  private literals = 0;

  constructor(
    private readonly api: CadicalApi,
    private readonly watch: Watch,
    tuning: Tuning,
  ) {
    this.handle = api.init();
    for (const [name, value] of Object.entries(OPTIONS[tuning])) api.setOption(this.handle, name, value);
    api.listen(this.handle);
  }

  newVariable(): number {
    return ++this.variables;
  }

  reserve(count: number): void {
    this.variables = Math.max(this.variables, count);
    const missing = this.variables - this.api.vars(this.handle);
    if (missing > 0) this.api.declare(this.handle, missing);
  }

  add(clause: ArrayLike<Literal>): void {
    const { api, handle } = this;
    for (let i = 0; i < clause.length; i++) api.add(handle, clause[i]);
    api.add(handle, 0);
    this.literals += clause.length;
  }

  async solve(assumptions: readonly Literal[] = [], temporary?: readonly Literal[]): Promise<boolean> {
    return (await this.search(Infinity, assumptions, temporary)) === true;
  }

  attempt(conflicts: number, assumptions: readonly Literal[]): Promise<boolean | undefined> {
    return this.search(conflicts, assumptions);
  }

  holds(literal: Literal): boolean {
    return this.api.val(this.handle, Math.abs(literal)) > 0 === literal > 0;
  }

  core(): Literal[] {
    return this.assumed.filter((literal) => this.api.failed(this.handle, literal) !== 0);
  }

  prefer(literal: Literal): void {
    // CaDiCaL ignores the phase of a variable that it has not met.
    if (Math.abs(literal) > this.api.vars(this.handle)) this.reserve(0);
    this.api.phase(this.handle, literal);
  }

  forget(variable: number): void {
    this.api.unphase(this.handle, variable);
  }

  [Symbol.dispose](): void {
    if (this.handle) this.api.release(this.handle);
    this.handle = 0;
  }

  private async search(
    budget: number,
    assumptions: readonly Literal[],
    temporary?: readonly Literal[],
  ): Promise<boolean | undefined> {
    this.assumed = assumptions;
    let added = this.variables;
    const size = Math.max(this.variables, this.literals / LITERALS_PER_VARIABLE);
    const most = Math.max(SHORTEST_SLICE, Math.floor(SLICE_WORK / size));
    for (let left = budget, slice = FIRST_SLICE; left > 0; slice = Math.min(2 * slice, LONGEST_SLICE)) {
      if (this.watch.due) await this.watch.pause();
      this.effort += added;
      if (this.onEffort) await this.onEffort(added);
      const conflicts = Math.min(slice, left, most);
      const status = this.runSlice(conflicts, assumptions, temporary);
      if (status === SATISFIABLE || status === UNSATISFIABLE) return status === SATISFIABLE;
      this.watch.check();
      added = conflicts * CONFLICT_EFFORT;
      left -= conflicts;
    }
    this.effort += added;
    return undefined;
  }

  private readonly shouldStop = (): boolean => this.watch.reason !== undefined;

  private runSlice(conflicts: number, assumptions: readonly Literal[], temporary?: readonly Literal[]): number {
    const { api, handle } = this;
    try {
      for (let i = 0; i < assumptions.length; i++) api.assume(handle, assumptions[i]);
      if (temporary) {
        for (let i = 0; i < temporary.length; i++) api.constrain(handle, temporary[i]);
        api.constrain(handle, 0);
      }
      api.limit(handle, "conflicts", conflicts);
      api.shouldStop = this.shouldStop;
      return api.solve(handle);
    } catch (error) {
      this.handle = 0;
      if (error instanceof SolverError) throw error;
      throw new SolverError(`the embedded solver failed (${causeOf(error)}). Try another with --solver`);
    }
  }
}

export async function createEmbeddedSolver(watch: Watch, tuning: Tuning): Promise<Solver> {
  return new EmbeddedSolver(await cadicalApi(), watch, tuning);
}

/**
 * Making an unsatisfiable core smaller. Any core gives a right answer; a small one keeps the cardinality constraint
 * that replaces it small and strong. So each method here may give up early.
 */
import type { Literal, Solver } from "./solver.js";

const PROGRESSION_CONFLICTS = 1000;
const MOST_PROCESS_CALLS = 48;

/** Alviano and Dodaro's progression, as in circumscriptino: try prefixes of doubling length until one is a core. */
async function shrinkByProgression(solver: Solver, start: Literal[]): Promise<Literal[]> {
  let core = start;
  let satisfiable = 0;
  for (let step = 1; satisfiable + 1 < core.length; ) {
    if (satisfiable + step >= core.length) {
      satisfiable += step >> 1;
      step = 1;
    } else if ((await solver.attempt(PROGRESSION_CONFLICTS, core.slice(0, satisfiable + step))) === false) {
      const known = new Set(core.slice(0, satisfiable + (step >> 1)));
      core = solver.core();
      satisfiable = core.filter((literal) => known.has(literal)).length;
      step = 1;
    } else step *= 2;
  }
  return core;
}

/** For a solver that names no core and costs a process a call: drop halves, then quarters, and so on. What is `given` stays assumed. */
export async function shrinkByHalving(
  solver: Solver,
  start: Literal[],
  given: readonly Literal[] = [],
  mostCalls = MOST_PROCESS_CALLS,
): Promise<Literal[]> {
  let core = start;
  let calls = 0;
  for (let chunk = Math.ceil(core.length / 2); ; chunk = Math.ceil(chunk / 2)) {
    for (let at = 0; at < core.length; ) {
      if (calls++ >= mostCalls) return core;
      const rest = [...core.slice(0, at), ...core.slice(at + chunk)];
      if (await solver.solve([...given, ...rest])) at += chunk;
      else core = rest;
    }
    if (chunk <= 1) return core;
  }
}

/** The core of the solver's last call, made smaller. */
export function shrunkCore(solver: Solver): Promise<Literal[]> {
  return (solver.incremental ? shrinkByProgression : shrinkByHalving)(solver, solver.core());
}

import { localSearch } from "../sat/local-search.js";
import { preferFalseFirst, type Solver } from "../sat/solver.js";
import type { Watch } from "../support/watch.js";
import type { Circumscription } from "./theory.js";

const EASY_CONFLICTS = 200;
const SEEDED_CONFLICTS = 2000;

/**
 * Line 1 of Algorithms 1 and 2: leaves a model of A in the solver, if there is one.
 *
 * Structured theories yield at once when the minimised atoms are tried as false first, and that model is nearly
 * minimal. Where they do not, the preference is only in the way, and a local search sets the phases.
 */
export async function solveFirst({ cnf, minimized }: Circumscription, solver: Solver, watch: Watch): Promise<boolean> {
  const hints = preferFalseFirst(solver, minimized);
  // A separate process takes no phases, so there the walk helps only if it finds a model.
  const easy = solver.incremental ? await solver.attempt(EASY_CONFLICTS, []) : undefined;
  if (easy !== undefined) return easy;
  const { literals, isModel } = await localSearch(cnf, watch);
  if (isModel && (await solver.solve(literals))) return true;
  if (!solver.incremental) return solver.solve();
  for (const variable of hints) solver.forget(variable);
  for (const literal of literals) solver.prefer(literal);
  const seeded = await solver.attempt(SEEDED_CONFLICTS, []);
  for (const literal of literals) solver.forget(Math.abs(literal));
  return seeded ?? solver.solve();
}

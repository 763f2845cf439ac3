import type { Context } from "../sat/solver.js";
import type { Statistics } from "./theory.js";

/** The same context, but its solvers count their calls in `statistics`. */
export function counted(context: Context, statistics: Statistics | undefined): Context {
  if (!statistics) return context;
  return {
    watch: context.watch,
    backend: {
      async create(watch, tuning) {
        const solver = await context.backend.create(watch, tuning);
        const [solve, attempt] = [solver.solve.bind(solver), solver.attempt.bind(solver)];
        const count = <T>(answer: T): T => {
          statistics.satCalls++;
          return answer;
        };
        solver.solve = (assumptions, temporary) => count(solve(assumptions, temporary));
        // A solver without budgets passes `attempt` on to `solve`, which counts it.
        if (solver.incremental) solver.attempt = (conflicts, assumptions) => count(attempt(conflicts, assumptions));
        return solver;
      },
    },
  };
}

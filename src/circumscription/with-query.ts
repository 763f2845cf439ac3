import { solverFor } from "../sat/cnf.js";
import type { Literal } from "../sat/solver.js";
import { circWithZ } from "./circ-enum.js";
import { minimalModelWith } from "./entails.js";
import { agreeingWith, type Engine, readModel } from "./theory.js";

/** An engine's models in which `query` holds, which is what a `q` line asks of circumscriptino. */
export function withQuery(engine: Engine, query: Literal): Engine {
  return async function* (theory, context, options) {
    // Without this, "none" would take a pass over all the minimal models.
    if (!(await minimalModelWith(theory, context, (sink) => sink.add([query])))) return;
    using solver = await solverFor(theory.cnf, context, "queries");
    solver.add([query]);
    for await (const model of engine(theory, context, { ...options, witnesses: 1 })) {
      if (!(await solver.solve(agreeingWith(model, [...theory.minimized, ...theory.fixed])))) continue;
      const witness = readModel(solver, theory);
      yield witness;
      yield* circWithZ(witness, theory, solver, options.witnesses - 1);
    }
  };
}

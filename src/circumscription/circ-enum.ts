/** Algorithms 3 (circWithZ) and 4 (circ-enum) of Xie, Wang, Yang and Feng (2025). */
import { solverFor } from "../sat/cnf.js";
import { type Context, negated, type Solver } from "../sat/solver.js";
import { addAtMost } from "../sat/totalizer.js";
import { circ } from "./circ.js";
import { counted } from "./counted.js";
import { solveFirst } from "./first-model.js";
import { circReduct } from "./reduct.js";
import {
  agreeingWith,
  blockingClause,
  type Circumscription,
  type Engine,
  type EngineOptions,
  type Model,
  readModel,
} from "./theory.js";

/** Algorithm 3: the other models that agree with `model` outside Z, up to `most` of them. */
export async function* circWithZ(
  model: Model,
  theory: Circumscription,
  solver: Solver,
  most: number,
): AsyncGenerator<Model> {
  if (most < 1 || theory.varying.length === 0) return;
  // The clauses C hang on a switch, so that the solver of A serves for A′ too.
  const active = solver.newVariable();
  const block = [active, ...agreeingWith(model, theory.minimized), ...agreeingWith(model, theory.fixed)];
  let last = model;
  for (let found = 0; found < most; found++) {
    solver.add([-active, ...negated(agreeingWith(last, theory.varying))]);
    if (!(await solver.solve(block))) break;
    last = readModel(solver, theory);
    yield last;
  }
  solver.add([-active]);
}

type Minimizer = (start: Model, theory: Circumscription, solver: Solver, context: Context) => Promise<Model>;

/** Algorithm 4. Its first model is the answer of Algorithm 1 or 2. */
async function* circEnum(
  given: Circumscription,
  uncounted: Context,
  { witnesses, maxSize, unsteered, statistics }: EngineOptions,
  minimize: Minimizer,
): AsyncGenerator<Model> {
  const context = counted(uncounted, statistics);
  // The bound and the blocking clauses go to the solver alone. Whatever is below a model that satisfies them
  // satisfies them too, so the reduct does not need them.
  using solver = await solverFor(given.cnf, context, "search");
  if (maxSize !== undefined) addAtMost(solver, given.minimized, maxSize);
  for (
    let more = await solveFirst(unsteered ? { ...given, minimized: [] } : given, solver, context.watch);
    more;
    more = await solver.solve()
  ) {
    const model = await minimize(readModel(solver, given), given, solver, context);
    yield model;
    yield* circWithZ(model, given, solver, witnesses - 1);
    solver.add(blockingClause(model, given));
  }
}

export const circEngine: Engine = (theory, context, options) => circEnum(theory, context, options, circ);

export const circReductEngine: Engine = (theory, context, options) =>
  circEnum(theory, context, options, (start, current, _solver, counting) =>
    circReduct(start, current, counting, options),
  );

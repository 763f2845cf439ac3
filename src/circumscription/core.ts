/**
 * Algorithm 1 and the procedure `enumerate` of Alviano (2017): the models of a circumscription, smallest first.
 *
 * CaDiCaL does not tell its branching literals, so `enumerate` takes every varying atom that is not yet assumed as
 * one. Backjumping over the core skips those that were in fact implied.
 */
import { solverFor } from "../sat/cnf.js";
import type { Context, Literal, Solver } from "../sat/solver.js";
import { CoreGuided } from "./core-guided.js";
import { counted } from "./counted.js";
import {
  agreeingWith,
  blockingClause,
  type Circumscription,
  type EngineOptions,
  type Model,
  readModel,
  trueIn,
} from "./theory.js";

/** The models that agree with `first` outside Z, without blocking clauses and so in polynomial space. */
export async function* enumerate(
  first: Model,
  theory: Circumscription,
  solver: Solver,
  most: number,
): AsyncGenerator<Model> {
  yield first;
  if (most <= 1) return;
  const protectedLiterals = [...agreeingWith(first, theory.minimized), ...agreeingWith(first, theory.fixed)];
  const stack: Literal[] = agreeingWith(first, theory.varying);
  const flipped: boolean[] = [];
  const pop = (): void => {
    stack.pop();
    flipped[stack.length] = false;
  };
  for (let found = 1; found < most; ) {
    while (stack.length > 0 && flipped[stack.length - 1]) pop();
    if (stack.length === 0) return;
    stack[stack.length - 1] *= -1;
    flipped[stack.length - 1] = true;
    if (await solver.solve([...protectedLiterals, ...stack])) {
      const model = readModel(solver, theory);
      for (const literal of agreeingWith(model, theory.varying.slice(stack.length))) stack.push(literal);
      found++;
      yield model;
    } else {
      const core = new Set(solver.core());
      while (stack.length > 0 && !core.has(stack[stack.length - 1])) pop();
    }
  }
}

export interface CoreOptions extends EngineOptions {
  /** Stop after the models of the smallest size. */
  readonly smallestOnly?: boolean;
}

export async function* coreEngine(
  theory: Circumscription,
  context: Context,
  options: CoreOptions,
): AsyncGenerator<Model> {
  using solver = await solverFor(theory.cnf, counted(context, options.statistics), "listing");
  const search = new CoreGuided(solver, theory.minimized, { gather: false });
  let maxSize = options.maxSize;
  while (await search.next(maxSize)) {
    const model = readModel(solver, theory);
    if (options.smallestOnly) maxSize = trueIn(model, theory.minimized).length;
    yield* enumerate(model, theory, solver, options.witnesses);
    solver.add(blockingClause(model, theory));
  }
}

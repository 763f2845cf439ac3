/**
 * Algorithm 1 of Xie, Wang, Yang and Feng (2025): shrink a model on P until no smaller one exists.
 *
 * The authors build a new solver each round. We keep one, and pass Y and T as assumptions and a temporary clause.
 */
import { type Literal, negated, type Solver } from "../sat/solver.js";
import { agreeingWith, type Circumscription, type Model, readModel, trueIn } from "./theory.js";

/** Lines 5, 7 and 8: a model of A strictly below `model`, if there is one. */
export async function modelBelow(model: Model, theory: Circumscription, solver: Solver): Promise<Model | undefined> {
  const toShrink = trueIn(model, theory.minimized);
  if (toShrink.length === 0) return undefined;
  const assumptions: Literal[] = agreeingWith(model, theory.fixed);
  for (const atom of theory.minimized) if (!model.has(atom)) assumptions.push(-atom);
  return (await solver.solve(assumptions, negated(toShrink))) ? readModel(solver, theory) : undefined;
}

/** Lines 5 to 14, for a `solver` that holds A and a model of A from line 1. */
export async function circ(start: Model, theory: Circumscription, solver: Solver): Promise<Model> {
  let model = start;
  for (;;) {
    const smaller = await modelBelow(model, theory, solver);
    if (!smaller) return model;
    model = smaller;
  }
}

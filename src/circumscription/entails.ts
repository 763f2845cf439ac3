/** Algorithm 1 of Janota, Grigore and Marques-Silva (2010), with varying and fixed atoms. */
import type { ClauseSink, Context } from "../sat/solver.js";
import { Abstraction } from "./abstraction.js";
import type { Circumscription, Model } from "./theory.js";

/**
 * A model of the circumscription that satisfies the clauses that `addCondition` adds. For those of ¬ψ that is a
 * counterexample, and there is none exactly when ψ is entailed.
 */
export async function minimalModelWith(
  theory: Circumscription,
  context: Context,
  addCondition: (sink: ClauseSink) => void,
): Promise<Model | undefined> {
  using abstraction = await Abstraction.create(theory, context);
  addCondition(abstraction.omega);
  for (;;) {
    const model = await abstraction.candidate();
    if (!model) return undefined;
    const smaller = await abstraction.below(model);
    if (!smaller) return model;
    abstraction.refine(model, smaller);
  }
}

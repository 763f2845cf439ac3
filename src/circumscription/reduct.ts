/**
 * The minimal reduct (Definition 3) and Algorithm 2 of Xie, Wang, Yang and Feng (2025): each round solves what is
 * left of the theory once the fixed atoms and the false minimised atoms have their values.
 *
 * Line 14 of the paper takes the solver's model as it is, but a solver gives arbitrary values to atoms that left the
 * reduct. We cut the model down to (M ∩ P) ∪ Z first, as Theorem 2 requires.
 */
import { solverFor } from "../sat/cnf.js";
import { type Context, negated, preferFalseFirst } from "../sat/solver.js";
import { reduced } from "./propagation.js";
import { type Circumscription, type EngineOptions, type Model, readModel, trueIn } from "./theory.js";

const MOST_RECORDED_MODELS = 1000;

/** CRed[A; P; Z, M] = CIRC[Red[A; P; Z, M]; P ∩ M; Z]. */
export function minimalReduct(theory: Circumscription, model: Model): Circumscription {
  const { cnf, minimized, varying, fixed } = theory;
  const value = new Int8Array(cnf.variables + 1);
  for (const atom of minimized) if (!model.has(atom)) value[atom] = -1;
  for (const atom of fixed) value[atom] = model.has(atom) ? 1 : -1;
  return { cnf: reduced(cnf, value), minimized: trueIn(model, minimized), varying, fixed: [] };
}

/** Lines 5 to 16, for a model of A from line 1. */
export async function circReduct(
  start: Model,
  theory: Circumscription,
  context: Context,
  { statistics, unsteered }: Pick<EngineOptions, "statistics" | "unsteered"> = {},
): Promise<Model> {
  const clausesLeft: number[] = [];
  if (statistics && statistics.reducts.length < MOST_RECORDED_MODELS) statistics.reducts.push(clausesLeft);
  let model = start;
  let reduct = theory;
  while (reduct.minimized.some((atom) => model.has(atom))) {
    reduct = minimalReduct(reduct, model);
    clausesLeft.push(reduct.cnf.size);
    using solver = await solverFor(reduct.cnf, context, "queries");
    solver.add(negated(reduct.minimized));
    for (const atom of reduct.varying) solver.prefer(model.has(atom) ? atom : -atom);
    if (!unsteered) preferFalseFirst(solver, reduct.minimized);
    if (!(await solver.solve())) break;
    model = readModel(solver, reduct);
  }
  return new Set([...model, ...trueIn(start, theory.fixed)]);
}

/**
 * Is an interpretation a minimal model?
 *
 * CheckMin (Algorithm 2 of Ben-Eliyahu-Zohary et al.) goes through the sources and asks whether M is minimal on each.
 * On the theory itself its "false" proves nothing: it rejects the minimal model {c, a, d} of the paper's Example 6.1.
 * We run it on the minimal reduct, which is positive whatever the theory, and of which a minimal M is the only model.
 * There the walk is ModuMin's: M is minimal on every source exactly when ModuMin returns it, and what ModuMin returns
 * otherwise is the smaller model. With varying atoms the reduct does not decompose, and one SAT call decides.
 */
import { solverFor } from "../sat/cnf.js";
import type { Context } from "../sat/solver.js";
import { modelBelow } from "./circ.js";
import { moduMin } from "./modumin.js";
import { minimalReduct } from "./reduct.js";
import { agreeingWith, type Circumscription, type Model, trueIn, visibleAtoms } from "./theory.js";

export type Verdict =
  | { readonly isModel: false; readonly falsified?: number }
  | { readonly isModel: true; readonly smaller: Model | undefined };

export async function checkMin(theory: Circumscription, model: Model, context: Context): Promise<Verdict> {
  const { cnf, minimized, varying, fixed } = theory;
  const hasAuxiliary = minimized.length + varying.length + fixed.length < cnf.variables;
  if (!hasAuxiliary) {
    const values = new Uint8Array(cnf.variables + 1);
    for (const atom of model) values[atom] = 1;
    const falsified = cnf.firstFalsified(values);
    if (falsified >= 0) return { isModel: false, falsified };
  }
  if (hasAuxiliary || varying.length > 0) {
    using solver = await solverFor(cnf, context, "search");
    if (hasAuxiliary && !(await solver.solve(agreeingWith(model, visibleAtoms(theory))))) return { isModel: false };
    return { isModel: true, smaller: await modelBelow(model, theory, solver) };
  }
  const reduct = minimalReduct(theory, model);
  const least = await moduMin(reduct.cnf, context);
  return {
    isModel: true,
    smaller: least.size < reduct.minimized.length ? new Set([...least, ...trueIn(model, fixed)]) : undefined,
  };
}

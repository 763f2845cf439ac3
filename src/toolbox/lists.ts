/** The library's calls that list things about a theory. */

import { counted } from "../circumscription/counted.js";
import { ENGINES } from "../circumscription/engines.js";
import { correctionSubsets } from "../circumscription/mcs.js";
import { firstNegativeClause, moduMin } from "../circumscription/modumin.js";
import { type Circumscription, newStatistics } from "../circumscription/theory.js";
import { withQuery } from "../circumscription/with-query.js";
import type { Atom, Theory } from "../formats/theories/theory.js";
import { openContext } from "../sat/backend.js";
import { range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { type Listing, listing } from "./listing.js";
import type { ListOptions, ModelsOptions, SolvingOptions } from "./options.js";
import { circumscribe } from "./roles.js";
import { limitOf, shown, watchFor } from "./setup.js";

export interface ModelStatistics {
  readonly satCalls: number;
  /** With circ-reduct: for each of the first 1000 minimisations, the clauses left after each reduct. */
  readonly reducts: readonly (readonly number[])[];
}

function checkModuMinClass(theory: Theory, { cnf, minimized }: Circumscription, { all, maxSize }: ModelsOptions): void {
  const refuse = (cause: string, line?: number): never => {
    throw new InputError(`modumin ${cause}. Use --engine circ`, { file: theory.file, line });
  };
  if (all) refuse("finds one model and cannot list them all, since some minimal models do not decompose");
  if (maxSize !== undefined || theory.query !== undefined) refuse("cannot steer towards a size or a query");
  if (minimized.length < theory.atoms || minimized.some((atom) => atom > theory.atoms))
    refuse("needs every atom minimised, with none varying or fixed");
  if (cnf.variables > theory.atoms)
    refuse("needs a positive theory of plain clauses, but a formula or constraint here takes auxiliary atoms");
  const negative = firstNegativeClause(cnf);
  if (negative >= 0) refuse("needs a positive theory, but this clause has no positive literal", theory.lines[negative]);
}

/** The models of the circumscription, each as its true atoms: one, or with `all` every one. */
export function models(
  theory: Theory,
  options: ModelsOptions = {},
): Listing<Atom[]> & { readonly statistics: ModelStatistics } {
  const watch = watchFor(options);
  const name = options.engine ?? "circ";
  const witnesses = options.witnesses || Infinity;
  const maxSize = options.maxSize ?? undefined;
  const statistics = newStatistics();
  async function* rows(): AsyncGenerator<Atom[]> {
    const circumscription = await circumscribe(theory, options);
    if (name === "modumin") checkModuMinClass(theory, circumscription, options);
    const context = await openContext(options.solver, watch);
    if (name === "modumin")
      return yield shown(theory, await moduMin(circumscription.cnf, counted(context, statistics)));
    const engine = theory.query === undefined ? ENGINES[name] : withQuery(ENGINES[name], theory.query);
    for await (const model of engine(circumscription, context, { witnesses, maxSize, statistics })) {
      yield shown(theory, model);
      if (!options.all) return;
    }
  }
  return Object.assign(listing(rows(), limitOf(options), watch), { statistics });
}

/** The minimal correction subsets, smallest first, each as clause numbers from 1 in the order of the file. */
export function correctionSets(theory: Theory, options: SolvingOptions & ListOptions = {}): Listing<number[]> {
  const { cnf, observations, file } = theory;
  if (theory.isText || cnf.variables > theory.atoms)
    throw new InputError("mcs numbers clauses, so it needs DIMACS CNF or WCNF", { file });
  if (theory.mayBeWeighted) {
    throw new InputError(
      'the first number of each line could be a literal (CNF) or a weight (WCNF). Put "p cnf" or "p wcnf" on a line above them',
      { file, line: 1 },
    );
  }
  const watch = watchFor(options);
  const maxSize = options.maxSize ?? undefined;
  async function* rows(): AsyncGenerator<number[]> {
    const formula = { cnf, observations, soft: theory.soft ?? range(0, cnf.size) };
    for await (const set of correctionSubsets(formula, await openContext(options.solver, watch), maxSize))
      yield set.map((index) => index + 1);
  }
  return listing(rows(), limitOf(options), watch);
}

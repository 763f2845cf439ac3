import { newStatistics } from "../circumscription/theory.js";
import type { Atom, Theory } from "../formats/theories/theory.js";
import { InputError } from "../support/errors.js";
import { type Listing, listing } from "./listing.js";
import type { ListOptions, ModelsOptions, SolvingOptions } from "./options.js";
import { type Casting, ROLE, rolesOf } from "./roles.js";
import { limitOf, shown, taskFor, watchFor } from "./setup.js";
import { rowsOf } from "./thread.js";

export interface ModelStatistics {
  readonly satCalls: number;
  /** With circ-reduct: for each of the first 1000 minimisations, the clauses left after each reduct. */
  readonly reducts: readonly (readonly number[])[];
}

function checkModuMinClass(theory: Theory, { roleOf }: Casting, { all, maxSize }: ModelsOptions): void {
  const { cnf } = theory;
  const refuse = (cause: string, line?: number): never => {
    throw new InputError(`modumin ${cause}. Use --engine circ`, { file: theory.file, line });
  };
  if (all) refuse("finds one model and cannot list them all, since some minimal models do not decompose");
  if (maxSize !== undefined || theory.query !== undefined) refuse("cannot steer towards a size or a query");
  if ([ROLE.vary, ROLE.fix, ROLE.maximize].some((role) => roleOf.includes(role)))
    refuse("needs every atom minimised, with none varying or fixed");
  if (cnf.variables > theory.atoms)
    refuse("needs a positive theory of plain clauses, but a formula or constraint here takes auxiliary atoms");
  // With every atom true, only a clause without a positive literal is false.
  const negative = cnf.firstFalsified(new Uint8Array(cnf.variables + 1).fill(1));
  if (negative >= 0) refuse("needs a positive theory, but this clause has no positive literal", theory.lines[negative]);
}

/** The models of the circumscription, each as its true atoms: one, or with `all` every one. */
export function models(
  theory: Theory,
  options: ModelsOptions = {},
): Listing<Atom[]> & { readonly statistics: ModelStatistics } {
  const watch = watchFor(options);
  const engine = options.engine ?? "circ";
  const witnesses = options.witnesses || Infinity;
  const maxSize = options.maxSize ?? undefined;
  const statistics = newStatistics();
  async function* rows(): AsyncGenerator<Atom[]> {
    const casting = await rolesOf(theory, options, watch);
    if (engine === "modumin") checkModuMinClass(theory, casting, options);
    const wanted = { all: options.all, query: theory.query, witnesses, maxSize };
    const task = { ...taskFor(theory, options), ...wanted, casting, engine, statistics };
    for await (const model of rowsOf("models", task, watch)) yield shown(theory, model);
  }
  return Object.assign(listing(rows(), limitOf(options), watch), { statistics });
}

/** The minimal correction subsets, smallest first, each as clause numbers from 1 in the order of the file. */
export function correctionSets(theory: Theory, options: SolvingOptions & ListOptions = {}): Listing<number[]> {
  const { cnf, soft, observations, file } = theory;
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
    for await (const set of rowsOf("mcs", { ...taskFor(theory, options), soft, observations, maxSize }, watch))
      yield set.map((index) => index + 1);
  }
  return listing(rows(), limitOf(options), watch);
}

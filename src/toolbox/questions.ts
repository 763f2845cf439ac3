/** The library's calls that answer one question about a theory. A stop gives its status and no answer. */
import { checkMin } from "../circumscription/check-min.js";
import { closureOf } from "../circumscription/closure.js";
import { minimalModelWith } from "../circumscription/entails.js";
import { AtomNames } from "../formats/theories/atom-lists.js";
import { addFormula } from "../formats/theories/clausify.js";
import { not } from "../formats/theories/formula.js";
import type { Atom, Theory } from "../formats/theories/theory.js";
import { openContext } from "../sat/backend.js";
import type { ClauseSink } from "../sat/solver.js";
import { type Status, stopReason } from "../support/watch.js";
import type { AtomList, TheoryOptions } from "./options.js";
import { circumscribe } from "./roles.js";
import { shown, watchFor } from "./setup.js";

export interface EntailsResult {
  readonly status: Status;
  readonly entailed: boolean | null;
  /** A minimal model in which the query is false. */
  readonly counterexample: Atom[] | null;
}

/** Does the query hold in every model of the circumscription? It uses `! & | -> <->` and parentheses. */
export async function entails(theory: Theory, query: string, options: TheoryOptions = {}): Promise<EntailsResult> {
  const watch = watchFor(options);
  const formula = new AtomNames(theory).query(query);
  const circumscription = await circumscribe(theory, options);
  const denial = (sink: ClauseSink): void => addFormula(sink, not(formula));
  try {
    const model = await minimalModelWith(circumscription, await openContext(options.solver, watch), denial);
    return { status: "complete", entailed: !model, counterexample: model ? shown(theory, model) : null };
  } catch (error) {
    return { status: stopReason(error), entailed: null, counterexample: null };
  }
}

export interface ClosureResult {
  readonly status: Status;
  /** The minimised atoms that are false in every minimal model. */
  readonly free: Atom[];
  /** Those that a stop left open. */
  readonly undecided: Atom[];
  /** With no model, every atom is free. */
  readonly satisfiable: boolean | null;
}

/** The closure of the generalised closed-world assumption. */
export async function closure(theory: Theory, options: TheoryOptions = {}): Promise<ClosureResult> {
  const watch = watchFor(options);
  const circumscription = await circumscribe(theory, options);
  const atoms = (list: readonly number[]): Atom[] => shown(theory, new Set(list));
  try {
    const { status, free, undecided, satisfiable } = await closureOf(
      circumscription,
      await openContext(options.solver, watch),
    );
    return { status, free: atoms(free), undecided: atoms(undecided), satisfiable: satisfiable ?? null };
  } catch (error) {
    return { status: stopReason(error), free: [], undecided: atoms(circumscription.minimized), satisfiable: null };
  }
}

export interface CheckResult {
  readonly status: Status;
  readonly model: boolean | null;
  readonly minimal: boolean | null;
  /** A model strictly below the given one. */
  readonly smaller: Atom[] | null;
  /** For what is no model: the line of a clause that it falsifies, where one clause is to blame. */
  readonly falsifiedLine: number | null;
}

/** Is the interpretation with exactly these true atoms a model of the circumscription? */
export async function check(theory: Theory, atoms: AtomList, options: TheoryOptions = {}): Promise<CheckResult> {
  const watch = watchFor(options);
  const circumscription = await circumscribe(theory, options);
  const model = new Set(await new AtomNames(theory).list(atoms, "--model", true));
  for (const [atom, mirror] of circumscription.mirrors) if (!model.has(atom)) model.add(mirror);
  const nothing = { status: "complete", model: null, minimal: null, smaller: null, falsifiedLine: null } as const;
  try {
    const verdict = await checkMin(circumscription, model, await openContext(options.solver, watch));
    if (verdict.isModel)
      return {
        ...nothing,
        model: true,
        minimal: !verdict.smaller,
        smaller: verdict.smaller ? shown(theory, verdict.smaller) : null,
      };
    return { ...nothing, model: false, minimal: false, falsifiedLine: theory.lines[verdict.falsified ?? -1] ?? null };
  } catch (error) {
    return { ...nothing, status: stopReason(error) };
  }
}

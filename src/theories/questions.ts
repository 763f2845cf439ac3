/** The library's calls that answer one question about a theory. A stop gives its status and no answer. */

import { addFormula } from "../formats/theories/clausify.js";
import { not } from "../formats/theories/formula.js";
import type { Atom, Theory } from "../formats/theories/theory.js";
import { Cnf } from "../sat/cnf.js";
import { type Status, stopReason } from "../support/watch.js";
import { AtomNames } from "./atom-lists.js";
import type { AtomList, TheoryOptions } from "./options.js";
import { type Casting, minimizedAtoms, rolesOf } from "./roles.js";
import { shown, taskFor, watchFor } from "./setup.js";
import { answerOf, rowsOf } from "./thread.js";

export interface EntailsResult {
  readonly status: Status;
  readonly entailed: boolean | null;
  /** A minimal model in which the query is false. */
  readonly counterexample: Atom[] | null;
  /** With no model, every query is entailed. */
  readonly satisfiable: boolean | null;
}

/** Does the query hold in every model of the circumscription? It uses `! & | -> <->` and parentheses. */
export async function entails(theory: Theory, query: string, options: TheoryOptions = {}): Promise<EntailsResult> {
  const watch = watchFor(options);
  let known: Omit<EntailsResult, "status"> = { entailed: null, counterexample: null, satisfiable: null };
  try {
    const denial = new Cnf(theory.cnf.variables);
    addFormula(denial, not((await AtomNames.of(theory, watch)).query(query)));
    const task = {
      ...taskFor(theory, options),
      casting: await rolesOf(theory, options, watch),
      denial: denial.toFlat(),
    };
    for await (const { counterexample: model, satisfiable = null } of rowsOf("entails", task, watch))
      known = { entailed: !model, counterexample: model ? shown(theory, model) : null, satisfiable };
    return { status: "complete", ...known };
  } catch (error) {
    return { status: stopReason(error), ...known };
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
  let casting: Casting | undefined;
  try {
    casting = await rolesOf(theory, options, watch);
    const task = { ...taskFor(theory, options), casting };
    const { status, free, undecided, satisfiable = null } = await answerOf("closure", task, watch);
    return {
      // A job on another thread is told to stop, but not why.
      status: status === "complete" ? status : (watch.reason ?? status),
      free: shown(theory, free),
      undecided: shown(theory, undecided),
      satisfiable,
    };
  } catch (error) {
    const status = stopReason(error);
    return { status, free: [], undecided: shown(theory, casting ? minimizedAtoms(casting) : []), satisfiable: null };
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
  const nothing = { status: "complete", model: null, minimal: null, smaller: null, falsifiedLine: null } as const;
  try {
    const casting = await rolesOf(theory, options, watch);
    const model = await (await AtomNames.of(theory, watch)).list(atoms, "--model", true);
    const verdict = await answerOf("check", { ...taskFor(theory, options), casting, model }, watch);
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

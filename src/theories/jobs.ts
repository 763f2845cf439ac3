/** The work behind each call on a theory. It takes and gives plain data, so that it can run on another thread. */

import { checkMin } from "../circumscription/check-min.js";
import { type Closure, closureOf } from "../circumscription/closure.js";
import { counted } from "../circumscription/counted.js";
import { diagramEngine } from "../circumscription/diagram/engine.js";
import { ENGINES } from "../circumscription/engines.js";
import { minimalModelWith } from "../circumscription/entails.js";
import { solveFirst } from "../circumscription/first-model.js";
import { correctionSubsets } from "../circumscription/mcs.js";
import { moduMin } from "../circumscription/modumin.js";
import type { Circumscription, Statistics } from "../circumscription/theory.js";
import { withQuery } from "../circumscription/with-query.js";
import type { Theory } from "../formats/theories/theory.js";
import { openContext } from "../sat/backend.js";
import { Cnf, type FlatCnf, solverFor } from "../sat/cnf.js";
import type { ClauseSink, Context, Literal } from "../sat/solver.js";
import { range } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { ModelsOptions } from "./options.js";
import { type Casting, minimizedAtoms } from "./roles.js";
import { UsedAtoms } from "./used-atoms.js";

export interface Task {
  readonly cnf: FlatCnf;
  readonly atoms: number;
  readonly solver?: string;
  /** Kept up to date as the work goes on. */
  readonly statistics?: Statistics;
}

type Cast = Task & { readonly casting: Casting };

function open(task: Cast, ...mentioned: ArrayLike<Literal>[]): [UsedAtoms, ReturnType<UsedAtoms["circumscribe"]>] {
  const used = new UsedAtoms(Cnf.fromFlat(task.cnf), mentioned, task.casting.roleOf);
  return [used, used.circumscribe(task.casting)];
}

async function* models(
  task: Cast & Pick<ModelsOptions, "all" | "engine" | "maxSize"> & { witnesses: number; query?: Literal },
  context: Context,
): AsyncGenerator<number[]> {
  const { atoms, engine: name = "circ", query, witnesses, maxSize, statistics } = task;
  const [used, theory] = open(task, query ? [query] : []);
  if (name === "modumin") return yield used.outer(await moduMin(theory.cnf, counted(context, statistics)), atoms);
  const plain = name === "diagram" ? diagramEngine : ENGINES[name];
  const engine = query === undefined ? plain : withQuery(plain, used.inner(query));
  for await (const model of engine(theory, context, { witnesses, maxSize, statistics })) {
    yield used.outer(model, atoms);
    if (!task.all) return;
  }
}

async function hasModel(theory: Circumscription, context: Context): Promise<boolean> {
  using solver = await solverFor(theory.cnf, context, "search");
  return await solveFirst({ ...theory, minimized: [] }, solver, context.watch);
}

/** `denial` has the clauses of the query's negation. A yes comes first by itself, since the rest may take longer. */
async function* entails(
  task: Cast & { denial: FlatCnf },
  context: Context,
): AsyncGenerator<{ counterexample?: number[]; satisfiable?: boolean }> {
  const [denial, known] = [Cnf.fromFlat(task.denial), task.cnf.variables];
  const [used, theory] = open(
    task,
    task.denial.literals.filter((literal) => Math.abs(literal) <= known),
  );
  const deny = (sink: ClauseSink): void => {
    const fresh = range(known, denial.variables).map(() => sink.newVariable());
    const rename = (literal: Literal): Literal =>
      Math.abs(literal) <= known ? used.inner(literal) : Math.sign(literal) * fresh[Math.abs(literal) - known - 1];
    for (const clause of denial) sink.add(clause.map(rename));
  };
  const model = await minimalModelWith(theory, context, deny);
  if (model) return yield { counterexample: used.outer(model, task.atoms), satisfiable: true };
  yield {};
  yield { satisfiable: await hasModel(theory, context) };
}

async function* closure(task: Cast, context: Context): AsyncGenerator<Closure> {
  const [used, theory] = open(task);
  const result = await closureOf(theory, context);
  const notFree = new Uint8Array(task.atoms + 1);
  for (const atom of used.outer(theory.minimized, task.atoms)) notFree[atom] = 1;
  for (const atom of used.outer(result.free, task.atoms)) notFree[atom] = 0;
  yield { ...result, free: minimizedAtoms(task.casting, notFree), undecided: used.outer(result.undecided, task.atoms) };
}

async function* check(
  task: Cast & { model: readonly number[] },
  context: Context,
): AsyncGenerator<{ isModel: boolean; falsified?: number; smaller?: number[] }> {
  const [used, theory] = open(task, task.model);
  const model = new Set(task.model.map(used.inner));
  for (const [atom, mirror] of theory.mirrors) if (!model.has(atom)) model.add(mirror);
  const verdict = await checkMin(theory, model, context);
  yield verdict.isModel
    ? { isModel: true, smaller: verdict.smaller && used.outer(verdict.smaller, task.atoms) }
    : verdict;
}

async function* mcs(
  task: Task & Pick<Theory, "soft" | "observations"> & { maxSize?: number },
  context: Context,
): AsyncGenerator<number[]> {
  const { cnf, inner } = new UsedAtoms(Cnf.fromFlat(task.cnf), task.observations);
  const observations = task.observations.map((literals) => literals.map(inner));
  yield* correctionSubsets({ cnf, observations, soft: task.soft ?? range(0, cnf.size) }, context, task.maxSize);
}

const JOBS = { models, entails, closure, check, mcs };

export type Job = keyof typeof JOBS;
export type TaskOf<J extends Job> = Parameters<(typeof JOBS)[J]>[0];
export type RowOf<J extends Job> = ReturnType<(typeof JOBS)[J]> extends AsyncGenerator<infer Row> ? Row : never;

/** Starts a job on this thread. */
export async function start<J extends Job>(job: J, task: TaskOf<J>, watch: Watch): Promise<AsyncGenerator<RowOf<J>>> {
  const work = JOBS[job] as (task: TaskOf<J>, context: Context) => AsyncGenerator<RowOf<J>>;
  return work(task, await openContext(task.solver, watch));
}

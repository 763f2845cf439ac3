/** One timed run of one method on one instance, and the check of what it gave. */

import { createHash } from "node:crypto";
import { gatesOf } from "../circuit/circuit.js";
import { closureOf } from "../circumscription/closure.js";
import { ENGINES, type PaperEngine } from "../circumscription/engines.js";
import { type Circumscription, type Model, newStatistics, trueIn, visibleAtoms } from "../circumscription/theory.js";
import { diagnosesOf } from "../diagnosis/answer/group.js";
import { DIAGNOSIS_ROWS, settingsFor } from "../diagnosis/question/options.js";
import { DeviceSearch } from "../diagnosis/run.js";
import { roundedSeconds } from "../formats/results/json.js";
import { runProgram, scratchFolder } from "../host/node/programs.js";
import { openContext } from "../sat/backend.js";
import { Stopped, stopReason, Watch } from "../support/watch.js";
import type { Instance, Measurement, Task } from "./experiment.js";
import { PEERS } from "./peers.js";
import { Stopwatch } from "./stopwatch.js";
import { Verifier } from "./verifier.js";

export interface Trial {
  readonly instance: Instance;
  readonly task: Task;
  readonly method: string;
  readonly timeout: number;
  /** The program, if the method is a peer. */
  readonly program?: string;
  readonly signal: AbortSignal;
  onPause(): void;
}

type Result = Pick<Measurement, "status" | "size" | "models" | "calls" | "reducts" | "answer">;

interface Bench {
  readonly stopwatch: Stopwatch;
  readonly watch: Watch;
  readonly verifier: Verifier;
}

const LEAST_PATIENCE = 60;

const mostOf = (task: Task): number => (task.kind === "list" ? task.most : 1);

function closureResult(free: readonly number[], satisfiable: boolean): Result {
  return {
    status: satisfiable ? "solved" : "unsatisfiable",
    size: free.length,
    answer: createHash("sha256").update(free.join()).digest("hex").slice(0, 12),
  };
}

/** Draws the models, checking each with the clock stopped. A peer's time is spent already. */
async function drain(
  models: AsyncIterator<Model> | Iterator<Model>,
  { instance, task, program }: Trial,
  bench: Bench,
  visible: readonly number[] = visibleAtoms(instance.theory),
): Promise<Result> {
  const next = async (): Promise<IteratorResult<Model>> => models.next();
  let [count, size, stopped]: [number, number | undefined, boolean] = [0, undefined, false];
  try {
    while (count < mostOf(task)) {
      const { done, value } = await (program ? next() : bench.stopwatch.time(next));
      if (done) break;
      count++;
      size ??= trueIn(value, instance.theory.minimized).length;
      await bench.verifier.check(value, visible);
    }
  } catch (error) {
    stopped = stopReason(error) !== undefined;
  } finally {
    await models.return?.();
  }
  const ended = count === 0 ? "unsatisfiable" : task.kind === "list" && count === task.most ? "limit" : "solved";
  return { status: stopped ? "timeout" : ended, size, models: count };
}

async function* smallestDiagnosis({ diagnosis }: Instance, watch: Watch): AsyncGenerator<Model> {
  if (!diagnosis) throw new Error("the auto engine needs a circuit");
  const { circuit, device } = diagnosis;
  const search = new DeviceSearch(circuit, device, settingsFor(circuit, { limit: 1 }, DIAGNOSIS_ROWS), watch);
  const gates = gatesOf(circuit);
  for await (const group of search.groups)
    for (const set of diagnosesOf(group)) yield new Set(set.map((gate) => gates.indexOf(gate) + 1));
  watch.check();
}

async function runOurs(trial: Trial, bench: Bench): Promise<Result> {
  const { instance, task, method } = trial;
  const { theory } = instance;
  if (method === "auto") return drain(smallestDiagnosis(instance, bench.watch), trial, bench, theory.minimized);
  const context = await openContext(undefined, bench.watch);
  if (task.kind === "closure") {
    const { status, free, satisfiable } = await bench.stopwatch.time(() =>
      closureOf(theory, context, { atomByAtom: method === "algorithm-3" }),
    );
    return status === "complete" ? closureResult(free, satisfiable === true) : { status: "timeout" };
  }
  const statistics = newStatistics();
  const witnesses = task.kind === "list" && task.variants ? Infinity : 1;
  const unsteered = task.kind === "one" && task.unsteered;
  const models = ENGINES[method as PaperEngine](theory, context, { witnesses, statistics, unsteered });
  const result = await drain(models, trial, bench);
  return { ...result, calls: statistics.satCalls, reducts: statistics.reducts[0]?.join(" ") || undefined };
}

function* asModels(lists: readonly number[][], theory: Circumscription): Generator<Model> {
  const visible = new Set(visibleAtoms(theory));
  for (const atoms of lists) yield new Set(atoms.filter((atom) => visible.has(atom)));
}

async function runPeer(trial: Trial, program: string, bench: Bench): Promise<Result> {
  const { instance, task, method } = trial;
  const { theory } = instance;
  using folder = scratchFolder();
  const call = PEERS[method](theory, task, folder.path);
  // Loading it is no part of the first peer's time.
  await import("execa");
  const { stdout, signal, startError } = await bench.stopwatch.time(() => runProgram(program, call.args, bench.watch));
  const late = bench.stopwatch.aborted;
  const { models, unsatisfiable } = call.read(late || stdout.endsWith("\n") ? stdout : `${stdout}\n`);
  const failed = signal || startError || (models.length === 0 && !unsatisfiable);
  const broken = late ? "timeout" : failed ? "failed" : undefined;
  if (task.kind === "closure") {
    if (broken) return { status: broken };
    const somewhereTrue = new Set(models.at(-1));
    const free = theory.minimized.filter((atom) => !somewhereTrue.has(atom));
    return closureResult(free, !unsatisfiable);
  }
  const result = await drain(asModels(late && task.kind === "one" ? [] : models, theory), trial, bench);
  return { ...result, status: broken ?? result.status };
}

/** Throws `Stopped` if the user interrupts, so that no half-made row is stored. */
export async function measure(trial: Trial): Promise<Measurement> {
  const { instance, method, program, signal, onPause } = trial;
  const patience = Math.max(trial.timeout, LEAST_PATIENCE);
  const stopwatch = new Stopwatch(method === "auto" ? patience : trial.timeout, signal);
  using verifier = new Verifier(instance.theory, patience, signal, instance.confirms);
  const bench = { stopwatch, verifier, watch: new Watch({ signal: stopwatch, onPause }) };
  const result = await (program ? runPeer(trial, program, bench) : runOurs(trial, bench));
  if (signal.aborted) throw new Stopped("interrupted");
  const times = {
    seconds: roundedSeconds(program ? stopwatch.wall : stopwatch.cpu),
    wall: roundedSeconds(stopwatch.wall),
  };
  return { ...result, ...times, clauses: instance.theory.cnf.size, checked: verifier.verdict };
}

/**
 * Where a job runs. On a large theory one step, such as the solver's growing its tables or deciding a million
 * assumptions, can take seconds and cannot be paused. So there the job gets a thread, which can be ended at any point.
 */

import { once } from "node:events";
import type { Statistics } from "../circumscription/theory.js";
import { packageFile } from "../host/node/packages.js";
import { errorCode, SolverError, SystemError } from "../support/errors.js";
import { Stopped, type Watch } from "../support/watch.js";
import { type Job, type RowOf, start, type Task, type TaskOf } from "./jobs.js";
import type { Casting } from "./roles.js";

const MOST_VARIABLES_HERE = 30_000;
const MOST_LITERALS_HERE = 200_000;
const POLL_MS = 20;

export interface Order {
  readonly job: Job;
  readonly task: TaskOf<Job>;
  /** Becomes 1 when the job should end with what it has. */
  readonly stop: Int32Array;
}

/** The thread's answer to each request for a row. With no row and no failure, the job is done. */
export interface Reply {
  readonly row?: unknown;
  readonly statistics?: Statistics;
  readonly failure?: { readonly kind: "stop" | "solver" | "other"; readonly message: string };
}

function isLarge(job: Job, task: Task & { model?: readonly number[]; casting?: Casting }): boolean {
  const { variables, literals, start } = task.cnf;
  const mentions = literals.length + (task.model?.length ?? 0) + (task.casting?.inFile?.minimized.length ?? 0);
  // Each clause that mcs may drop takes a variable.
  const most = Math.min(variables, mentions) + (job === "mcs" ? start.length : 0);
  return most > MOST_VARIABLES_HERE || literals.length > MOST_LITERALS_HERE;
}

async function* onThread<J extends Job>(job: J, task: TaskOf<J>, watch: Watch): AsyncGenerator<RowOf<J>> {
  const { Worker } = await import("node:worker_threads");
  await watch.pause();
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Order = { job, task, stop };
  const worker = new Worker(packageFile("dist/theory-worker.js"), { workerData, execArgv: [] });
  const next = async (): Promise<Reply> => {
    const givenUp = new AbortController();
    const poll = setInterval(() => {
      if (watch.reason) Atomics.store(stop, 0, 1);
      if (watch.overdue) givenUp.abort();
      else void watch.breathe();
    }, POLL_MS);
    try {
      worker.postMessage(null);
      return (await once(worker, "message", { signal: givenUp.signal }))[0];
    } catch (error) {
      watch.check();
      if (errorCode(error) !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      throw new SystemError("Node ran out of memory. Give it more, as with NODE_OPTIONS=--max-old-space-size=16000");
    } finally {
      clearInterval(poll);
      // A list that its reader drops must not keep the process alive.
      worker.unref();
    }
  };
  // An error that comes after we have stopped listening is of no interest.
  worker.on("error", () => {});
  try {
    for (;;) {
      const { row, statistics, failure } = await next();
      if (task.statistics) Object.assign(task.statistics, statistics);
      if (failure?.kind === "stop") throw new Stopped(watch.reason ?? "interrupted");
      if (failure) throw failure.kind === "solver" ? new SolverError(failure.message) : new Error(failure.message);
      if (row === undefined) return;
      yield row as RowOf<J>;
    }
  } finally {
    void worker.terminate();
  }
}

export async function rowsOf<J extends Job>(job: J, task: TaskOf<J>, watch: Watch): Promise<AsyncIterable<RowOf<J>>> {
  return isLarge(job, task) ? onThread(job, task, watch) : start(job, task, watch);
}

/** For a job that has one row. */
export async function answerOf<J extends Job>(job: J, task: TaskOf<J>, watch: Watch): Promise<RowOf<J>> {
  for await (const row of await rowsOf(job, task, watch)) return row;
  throw new Error(`${job} gave no answer`);
}

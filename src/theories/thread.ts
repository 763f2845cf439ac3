/**
 * Where a job runs. On a large theory one step, such as the solver's growing its tables or deciding a million
 * assumptions, can take seconds and cannot be paused. So there the job gets a thread, which can be ended at any point.
 */

import type { Statistics } from "../circumscription/theory.js";
import { host } from "../host/index.js";
import { Stopped, type Watch } from "../support/watch.js";
import { type Job, type RowOf, start, type Task, type TaskOf } from "./jobs.js";
import type { Casting } from "./roles.js";

const MOST_VARIABLES_HERE = 30_000;
const MOST_LITERALS_HERE = 200_000;

export interface Order {
  readonly job: Job;
  readonly task: TaskOf<Job>;
}

/** The thread's answer to each request for a row. With no row and no stop, the job is done. */
export interface RowReply {
  readonly row?: unknown;
  readonly statistics?: Statistics;
  readonly isStopped?: boolean;
}

function isLarge(job: Job, task: Task & { model?: readonly number[]; casting?: Casting }): boolean {
  const { variables, literals, start } = task.cnf;
  const mentions = literals.length + (task.model?.length ?? 0) + (task.casting?.inFile?.minimized.length ?? 0);
  // Each clause that mcs may drop takes a variable.
  const most = Math.min(variables, mentions) + (job === "mcs" ? start.length : 0);
  return most > MOST_VARIABLES_HERE || literals.length > MOST_LITERALS_HERE;
}

export async function* rowsOf<J extends Job>(job: J, task: TaskOf<J>, watch: Watch): AsyncGenerator<RowOf<J>> {
  if (!host.threads || !isLarge(job, task)) return yield* await start(job, task, watch);
  await watch.pause();
  using thread = await host.threads.start("theory", 1, { job, task } satisfies Order);
  const givesUp = (): boolean => {
    if (watch.reason) thread.stop();
    void watch.breathe();
    return watch.overdue;
  };
  for (;;) {
    const { row, statistics, isStopped } = (await thread.run<RowReply>(null, givesUp)) ?? { isStopped: true };
    if (task.statistics) Object.assign(task.statistics, statistics);
    if (isStopped) throw new Stopped(watch.reason ?? "interrupted");
    if (row === undefined) return;
    yield row as RowOf<J>;
  }
}

/** For a job that has one row. */
export async function answerOf<J extends Job>(job: J, task: TaskOf<J>, watch: Watch): Promise<RowOf<J>> {
  for await (const row of rowsOf(job, task, watch)) return row;
  throw new Error(`${job} gave no answer`);
}

/** The entry point of a large theory's thread. It works out one row for each message. */

import { parentPort, workerData } from "node:worker_threads";
import { causeOf, SolverError } from "../support/errors.js";
import { Stopped, Watch } from "../support/watch.js";
import { start } from "./jobs.js";
import type { Order, Reply } from "./thread.js";

const { job, task, stop }: Order = workerData;

const signal = {
  get aborted(): boolean {
    return Atomics.load(stop, 0) === 1;
  },
};

let rows: AsyncGenerator<unknown> | undefined;

async function next(): Promise<Reply> {
  try {
    rows ??= await start(job, task, new Watch({ signal }));
    return { row: (await rows.next()).value };
  } catch (error) {
    const kind = error instanceof Stopped ? "stop" : error instanceof SolverError ? "solver" : "other";
    return { failure: { kind, message: causeOf(error) } };
  }
}

parentPort?.on("message", async () => parentPort?.postMessage({ ...(await next()), statistics: task.statistics }));

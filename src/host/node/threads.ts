/** Worker threads on Tinypool: both the side that starts them and the side that serves. */
import { pathToFileURL } from "node:url";
import { workerData } from "node:worker_threads";
import { causeOf, errorCode, InputError, SolverError, SystemError } from "../../support/errors.js";
import type { Threads } from "../host.js";
import { packageFile } from "./packages.js";
import { atTheLatestOnExit, countProgramsIn } from "./programs.js";

const POLL_MS = 20;
const CLEAN_UP_MS = 1000;
/** An error loses its class on the way from a thread. */
const ERRORS = { InputError, SolverError, SystemError, Error };

type Outcome<Reply> = { readonly reply: Reply } | { readonly failure: keyof typeof ERRORS; readonly message: string };

export async function startThreads(worker: string, count: number, shared?: unknown): Promise<Threads> {
  const { Tinypool } = await import("tinypool");
  const [stopped, programs] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const pool = new Tinypool({
    filename: pathToFileURL(packageFile(`dist/workers/${worker}.js`)).href,
    minThreads: count,
    maxThreads: count,
    workerData: { shared, stopped, programs },
    // The flags that started the caller, such as --input-type, may be wrong for a worker.
    execArgv: [],
  });
  // An error that belongs to no task is of no interest.
  pool.on("error", () => {});
  const stop = (): void => void Atomics.store(stopped, 0, 1);
  const end = (): void => {
    stop();
    // A worker that is killed could leave an external solver running, so each gets a moment to end its own.
    const deadline = performance.now() + CLEAN_UP_MS;
    while (Atomics.load(programs, 0) > 0 && performance.now() < deadline) Atomics.wait(stopped, 0, 1, 10);
    pool.destroy().catch(() => {});
  };
  async function run<Reply>(task: unknown, givesUp?: () => boolean): Promise<Reply | undefined> {
    let poll: NodeJS.Timeout | undefined;
    const outcome = await new Promise<Outcome<Reply> | undefined>((resolve) => {
      poll = givesUp && setInterval(() => givesUp() && resolve(undefined), POLL_MS);
      pool.run(task).then(resolve, (error) => resolve(failureOf(error)));
    });
    clearInterval(poll);
    if (outcome && "failure" in outcome) throw new ERRORS[outcome.failure](outcome.message);
    return outcome?.reply;
  }
  return { run, stop, ...atTheLatestOnExit(end) };
}

function failureOf(error: unknown): Outcome<never> {
  if (errorCode(error) === "ERR_WORKER_OUT_OF_MEMORY") {
    const message = "Node ran out of memory. Give it more, as with NODE_OPTIONS=--max-old-space-size=16000";
    return { failure: "SystemError", message };
  }
  const { name } = error as Error;
  return { failure: Object.hasOwn(ERRORS, name) ? (name as keyof typeof ERRORS) : "Error", message: causeOf(error) };
}

/** What a file of `workers/` exports. `work` gets each task, what all threads share, and the signal that `stop` aborts. */
export function serve<Task, Shared>(
  work: (task: Task, shared: Shared, signal: { readonly aborted: boolean }) => Promise<unknown>,
): (task: Task) => Promise<Outcome<unknown>> {
  // Tinypool puts its own data first.
  const { shared, stopped, programs }: { shared: Shared; stopped: Int32Array; programs: Int32Array } = workerData[1];
  countProgramsIn(programs);
  const signal = {
    get aborted(): boolean {
      return Atomics.load(stopped, 0) === 1;
    },
  };
  return (task) => work(task, shared, signal).then((reply) => ({ reply }), failureOf);
}

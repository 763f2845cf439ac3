/** Devices on worker threads. Workers send back groups, which are small; the calling thread expands and writes them. */

import { pathToFileURL } from "node:url";
import type { Circuit } from "../../circuit/circuit.js";
import { packageFile } from "../../host/node/packages.js";
import { InputError, SolverError } from "../../support/errors.js";
import { Watch } from "../../support/watch.js";
import type { Device } from "../../tester/device.js";
import { deviceWith } from "../../tester/device.js";
import type { DeviceRun } from "../answer/outcome.js";
import type { Settings } from "../question/options.js";
import type { Schedule } from "./protocol.js";
import { BUSY, type Reply, type Shared, STOP } from "./protocol.js";

export interface PoolTask {
  readonly circuit: Circuit;
  readonly settings: Settings;
  readonly devices: readonly Device[];
  readonly first: number;
  readonly threads: number;
  runHere(index: number): DeviceRun;
}

/** How far each thread may run ahead of the device being written. */
const BATCHES_AHEAD = 64;
const LARGEST_BATCH = 32;
const PROGRESS_MS = 100;
const CLEAN_UP_MS = 1000;

function revived({ name, message }: { name: string; message: string }): Error {
  if (name === "InputError") return new InputError(message);
  return name === "SolverError" ? new SolverError(message) : new Error(message);
}

export async function* runOnPool(task: PoolTask, { signal, onProgress }: Schedule): AsyncGenerator<DeviceRun> {
  const { circuit, settings, devices, first, threads } = task;
  const { Tinypool } = await import("tinypool");
  const flags = new Int32Array(new SharedArrayBuffer(8));
  const pool = new Tinypool({
    filename: pathToFileURL(packageFile("dist/worker.js")).href,
    minThreads: threads,
    maxThreads: threads,
    workerData: { circuit, settings, flags } satisfies Shared,
    // The flags that started the caller, such as --input-type, may be wrong for a worker.
    execArgv: [],
  });
  const stop = (): void => void Atomics.store(flags, STOP, 1);
  /** A worker that is killed could leave an external solver running, so each gets a moment to end its own. */
  const stopAndWait = (): void => {
    stop();
    const deadline = performance.now() + CLEAN_UP_MS;
    while (Atomics.load(flags, BUSY) > 0 && performance.now() < deadline) Atomics.wait(flags, STOP, 1, 10);
  };
  signal?.addEventListener("abort", stop);
  if (signal?.aborted) stop();
  process.once("exit", stopAndWait);
  let index = first;
  const ticker = onProgress && setInterval(() => onProgress(index), PROGRESS_MS);
  const batchSize = Math.min(LARGEST_BATCH, Math.ceil((devices.length - first) / (threads * 100)));
  const pending: Promise<Reply[]>[] = [];
  try {
    for (let sent = first; index < devices.length; ) {
      // After Ctrl-C, what no worker has yet is not worth sending.
      if (pending.length === 0 && signal?.aborted) {
        for (; index < devices.length; index++) yield task.runHere(index);
        break;
      }
      for (; sent < devices.length && !signal?.aborted && pending.length < threads * BATCHES_AHEAD; sent += batchSize) {
        pending.push(
          pool
            .run(
              devices
                .slice(sent, sent + batchSize)
                .map((device) => deviceWith(device, { madeFor: undefined, scan: undefined })),
            )
            .catch((error: Error) => [{ kind: "failed", error }]),
        );
      }
      for (const reply of await (pending.shift() as Promise<Reply[]>)) {
        if (reply.kind === "failed") throw revived(reply.error);
        if (reply.kind === "overflow") yield task.runHere(index);
        else yield { ...reply, watch: new Watch({ timeout: settings.timeout, signal, spent: reply.seconds }) };
        index++;
      }
    }
  } finally {
    clearInterval(ticker);
    stopAndWait();
    process.off("exit", stopAndWait);
    signal?.removeEventListener("abort", stop);
    await pool.destroy();
  }
}

/** Runs devices in order, on this thread or on a pool. The results are the same either way. */

import type { Circuit } from "../circuit/circuit.js";
import type { Threads } from "../host/host.js";
import { host } from "../host/index.js";
import { LEAST_NETS_TO_SLICE } from "../simulation/log-cones.js";
import type { Device } from "../tester/device.js";
import type { Outcome } from "./answer/outcome.js";
import { type Lot, lotOf, parcelOf } from "./parcels.js";

export interface Schedule {
  /** Threads. Without it, one for each core as soon as the work left pays for starting them. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  /** Called now and then, with the device that is awaited and, if it runs on this thread, its outcome so far. */
  readonly onProgress?: (index: number, outcome?: Outcome) => void;
}

/** How to do one device: here, or on the threads of a file of `workers/`. */
export interface Work<Reply, Result> {
  readonly worker: "devices" | "locating";
  /** What the threads get beside the lot. */
  readonly settings: object;
  here(index: number): Result | Promise<Result>;
  fromReply(reply: Reply): Result;
}

/** A thread takes about a second to load and to warm up, and longer to copy a large circuit's names. */
const [WORTH_A_POOL_MS, MS_FOR_A_NET] = [2000, 0.01];
/** What the first device spends on compiling, which the others will not. */
const WARM_UP_MS = 300;

/** How far each thread may run ahead of the device being written. */
const BATCHES_AHEAD = 64;
const LARGEST_BATCH = 32;
const PROGRESS_MS = 100;

/** The devices from `first` on. No reply means that the device must run on the calling thread. */
async function* repliesOf<Reply>(
  threads: Threads,
  count: number,
  lot: Lot,
  devices: readonly Device[],
  first: number,
  { signal, onProgress }: Schedule,
): AsyncGenerator<Reply | undefined> {
  signal?.addEventListener("abort", threads.stop);
  let index = first;
  const ticker = onProgress && setInterval(() => onProgress(index), PROGRESS_MS);
  const batchSize = Math.min(LARGEST_BATCH, Math.ceil((devices.length - first) / (count * 100)));
  const pending: Promise<(Reply | undefined)[] | undefined>[] = [];
  try {
    for (let sent = first; index < devices.length; ) {
      // After Ctrl-C, what no worker has yet is not worth sending.
      for (; sent < devices.length && !signal?.aborted && pending.length < count * BATCHES_AHEAD; sent += batchSize) {
        const batch = devices.slice(sent, sent + batchSize);
        pending.push(threads.run(batch.map((device) => parcelOf(device, lot))));
        // Its failure is heard in its turn, or never.
        pending[pending.length - 1].catch(() => {});
      }
      for (const reply of (await pending.shift()) ?? [undefined]) {
        yield reply;
        index++;
      }
    }
  } finally {
    clearInterval(ticker);
    signal?.removeEventListener("abort", threads.stop);
  }
}

export async function* scheduled<Reply, Result>(
  circuit: Circuit,
  devices: readonly Device[],
  schedule: Schedule,
  work: Work<Reply, Result>,
): AsyncGenerator<Result> {
  const { signal, onProgress } = schedule;
  let spent = -WARM_UP_MS;
  for (let index = 0; index < devices.length; index++) {
    const left = devices.length - index;
    const pays =
      schedule.jobs !== undefined ||
      (index > 0 && (spent / index) * left > WORTH_A_POOL_MS + MS_FOR_A_NET * circuit.size);
    const count = pays && !signal?.aborted ? Math.min(schedule.jobs ?? host.threads?.cores() ?? 1, left) : 1;
    if (host.threads && count > 1) {
      const lot = lotOf(circuit, devices);
      using threads = await host.threads.start(work.worker, count, { ...lot, settings: work.settings });
      for await (const reply of repliesOf<Reply>(threads, count, lot, devices, index, schedule)) {
        yield reply ? work.fromReply(reply) : work.here(index);
        index++;
      }
      return;
    }
    const started = host.now();
    onProgress?.(index);
    yield work.here(index);
    // The first also pays for what all of a large chip's logs share.
    if (index > 0 || circuit.size < LEAST_NETS_TO_SLICE) spent += host.now() - started;
  }
}

/** Devices on worker threads, handed back in their order. */

import type { Circuit } from "../circuit/circuit.js";
import type { Threads } from "../host/host.js";
import { type Device, deviceWith } from "../tester/device.js";
import type { Group } from "./answer/group.js";
import type { Outcome } from "./answer/outcome.js";
import type { Settings } from "./question/options.js";

export interface Schedule {
  /** Threads. Without it, one for each core as soon as the work left pays for starting them. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  /** Called now and then, with the device that is awaited and, if it runs on this thread, its outcome so far. */
  readonly onProgress?: (index: number, outcome?: Outcome) => void;
}

export interface PoolTask {
  readonly circuit: Circuit;
  readonly settings: Settings;
}

/** Nothing means that the device must run on the calling thread: it has failed, or has too many groups to hold. */
export type DeviceReply = { readonly outcome: Outcome; readonly groups: Group[]; readonly seconds: number } | undefined;

/** How far each thread may run ahead of the device being written. */
const BATCHES_AHEAD = 64;
const LARGEST_BATCH = 32;
const PROGRESS_MS = 100;

/** The devices from `first` on. `count` is the number of the threads. */
export async function* repliesOf(
  threads: Threads,
  count: number,
  devices: readonly Device[],
  first: number,
  { signal, onProgress }: Schedule,
): AsyncGenerator<DeviceReply> {
  signal?.addEventListener("abort", threads.stop);
  let index = first;
  const ticker = onProgress && setInterval(() => onProgress(index), PROGRESS_MS);
  const batchSize = Math.min(LARGEST_BATCH, Math.ceil((devices.length - first) / (count * 100)));
  const pending: Promise<DeviceReply[] | undefined>[] = [];
  try {
    for (let sent = first; index < devices.length; ) {
      // After Ctrl-C, what no worker has yet is not worth sending.
      for (; sent < devices.length && !signal?.aborted && pending.length < count * BATCHES_AHEAD; sent += batchSize) {
        const batch = devices.slice(sent, sent + batchSize);
        pending.push(threads.run(batch.map((device) => deviceWith(device, { madeFor: undefined, scan: undefined }))));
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

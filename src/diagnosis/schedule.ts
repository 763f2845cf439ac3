/** Runs devices in order, on this thread or on a pool. The results are the same either way. */

import type { Circuit } from "../circuit/circuit.js";
import { host } from "../host/index.js";
import { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import type { Group } from "./answer/group.js";
import type { DeviceRun } from "./answer/outcome.js";
import { devicesUnder } from "./golden/device.js";
import { type PoolTask, repliesOf, type Schedule } from "./pool.js";
import type { DiagnoseOptions, Settings } from "./question/options.js";
import { DeviceSearch } from "./run.js";

/** A thread takes about a second to load and to warm up. */
const WORTH_A_POOL_MS = 2000;
/** What the first device spends on compiling, which the others will not. */
const WARM_UP_MS = 300;

/** Each run must be drawn to its end, or dropped, before the next is asked for. */
export async function* runDevices(
  circuit: Circuit,
  devices: readonly Device[],
  settings: Settings,
  schedule: Schedule,
): AsyncGenerator<DeviceRun> {
  const { signal, onProgress } = schedule;
  const runHere = (index: number): DeviceRun => {
    const onPause = (): void => onProgress?.(index, search.refresh());
    const watch = new Watch({ timeout: settings.timeout, signal, onPause });
    const search: DeviceSearch = new DeviceSearch(circuit, devices[index], settings, watch);
    return search;
  };
  let spent = -WARM_UP_MS;
  for (let index = 0; index < devices.length; index++) {
    const left = devices.length - index;
    const pays = schedule.jobs !== undefined || (index > 0 && (spent / index) * left > WORTH_A_POOL_MS);
    const count = pays && !signal?.aborted ? Math.min(schedule.jobs ?? host.threads?.cores() ?? 1, left) : 1;
    if (host.threads && count > 1) {
      using threads = await host.threads.start("devices", count, { circuit, settings } satisfies PoolTask);
      for await (const reply of repliesOf(threads, count, devices, index, schedule)) {
        yield reply
          ? { ...reply, watch: new Watch({ timeout: settings.timeout, signal, spent: reply.seconds }) }
          : runHere(index);
        index++;
      }
      return;
    }
    const started = host.now();
    onProgress?.(index);
    yield runHere(index);
    spent += host.now() - started;
  }
}

/** For the library: each device's run with all its groups drawn. */
export async function* finishedRuns(
  circuit: Circuit,
  given: Iterable<Device>,
  settings: Settings,
  options: Schedule & DiagnoseOptions,
): AsyncGenerator<DeviceRun & { readonly device: Device; readonly groups: readonly Group[] }> {
  const { jobs, signal, onProgress } = options;
  const schedule = { jobs: jobs ?? 1, signal, onProgress };
  const devices = devicesUnder(circuit, given, options);
  let index = 0;
  for await (const run of runDevices(circuit, devices, settings, schedule)) {
    const groups: Group[] = [];
    for await (const group of run.groups) groups.push(group);
    const device = run.outcome.golden?.counterexamples ?? devices[index];
    index++;
    yield { device, outcome: run.outcome, watch: run.watch, groups };
  }
}

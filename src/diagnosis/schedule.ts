/** The searches of many devices. */

import type { Circuit } from "../circuit/circuit.js";
import { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import type { Group } from "./answer/group.js";
import type { DeviceRun, Outcome } from "./answer/outcome.js";
import { devicesUnder } from "./golden/device.js";
import { type Schedule, scheduled } from "./pool.js";
import type { DiagnoseOptions, Settings } from "./question/options.js";
import { DeviceSearch } from "./run.js";

/** Nothing comes back for a device that has failed, or has too many groups to hold. */
export interface DeviceReply {
  readonly outcome: Outcome;
  readonly groups: Group[];
  readonly seconds: number;
}

/** Each run must be drawn to its end, or dropped, before the next is asked for. */
export function runDevices(
  circuit: Circuit,
  devices: readonly Device[],
  settings: Settings,
  schedule: Schedule,
): AsyncGenerator<DeviceRun> {
  const [{ signal, onProgress }, { timeout }] = [schedule, settings];
  return scheduled<DeviceReply, DeviceRun>(circuit, devices, schedule, {
    worker: "devices",
    settings,
    here(index) {
      const onPause = (): void => onProgress?.(index, search.refresh());
      const search: DeviceSearch = new DeviceSearch(
        circuit,
        devices[index],
        settings,
        new Watch({ timeout, signal, onPause }),
      );
      return search;
    },
    fromReply: (reply) => ({ ...reply, watch: new Watch({ timeout, signal, spent: reply.seconds }) }),
  });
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

/** The entry point of a pool's worker thread. */
import { workerData } from "node:worker_threads";
import { causeOf } from "../../support/errors.js";
import { Watch } from "../../support/watch.js";
import type { Device } from "../../tester/device.js";
import type { Group } from "../answer/group.js";
import { DeviceSearch } from "../run.js";
import { BUSY, type Reply, type Shared, STOP } from "./protocol.js";

const MOST_HELD_GROUPS = 50_000;

// Tinypool puts its own data first.
const { circuit, settings, flags }: Shared = workerData[1];

const signal = {
  get aborted(): boolean {
    return Atomics.load(flags, STOP) === 1;
  },
};

async function diagnoseOne(device: Device): Promise<Reply> {
  const search = new DeviceSearch(circuit, device, settings, new Watch({ timeout: settings.timeout, signal }));
  const groups: Group[] = [];
  try {
    for await (const group of search.groups) if (groups.push(group) > MOST_HELD_GROUPS) return { kind: "overflow" };
  } catch (error) {
    return { kind: "failed", error: { name: (error as Error).name, message: causeOf(error) } };
  }
  return { kind: "done", outcome: search.outcome, groups, seconds: search.watch.seconds };
}

export default async function diagnoseBatch(devices: readonly Device[]): Promise<Reply[]> {
  const replies: Reply[] = [];
  Atomics.add(flags, BUSY, 1);
  try {
    for (const device of devices) replies.push(await diagnoseOne(device));
  } finally {
    Atomics.sub(flags, BUSY, 1);
  }
  return replies;
}

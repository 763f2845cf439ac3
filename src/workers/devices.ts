/** Diagnoses batches of devices. It sends back groups, which are small; the calling thread expands and writes them. */

import type { Group } from "../diagnosis/answer/group.js";
import type { DeviceReply, PoolTask } from "../diagnosis/pool.js";
import { DeviceSearch } from "../diagnosis/run.js";
import { serve } from "../host/node/threads.js";
import { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";

const MOST_HELD_GROUPS = 50_000;

async function replyOf(search: DeviceSearch): Promise<DeviceReply> {
  const groups: Group[] = [];
  for await (const group of search.groups) if (groups.push(group) > MOST_HELD_GROUPS) return undefined;
  return { outcome: search.outcome, groups, seconds: search.watch.seconds };
}

export default serve(async (devices: Device[], { circuit, settings }: PoolTask, signal) => {
  const replies: DeviceReply[] = [];
  for (const device of devices) {
    const search = new DeviceSearch(circuit, device, settings, new Watch({ timeout: settings.timeout, signal }));
    // The calling thread will meet the error too, in its turn.
    replies.push(await replyOf(search).catch(() => undefined));
  }
  return replies;
});

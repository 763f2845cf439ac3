/** Diagnoses batches of devices. It sends back groups, which are small; the calling thread expands and writes them. */

import type { Group } from "../diagnosis/answer/group.js";
import { deviceIn, type Lot, type Parcel } from "../diagnosis/parcels.js";
import type { Settings } from "../diagnosis/question/options.js";
import { DeviceSearch } from "../diagnosis/run.js";
import type { DeviceReply } from "../diagnosis/schedule.js";
import { serve } from "../host/node/threads.js";
import { Watch } from "../support/watch.js";

const MOST_HELD_GROUPS = 50_000;

async function replyOf(search: DeviceSearch): Promise<DeviceReply | undefined> {
  const groups: Group[] = [];
  for await (const group of search.groups) if (groups.push(group) > MOST_HELD_GROUPS) return undefined;
  return { outcome: search.outcome, groups, seconds: search.watch.seconds };
}

export default serve(async (parcels: Parcel[], lot: Lot & { settings: Settings }, signal) => {
  const [{ circuit, settings }, replies]: [typeof lot, (DeviceReply | undefined)[]] = [lot, []];
  for (const parcel of parcels) {
    const search = new DeviceSearch(
      circuit,
      deviceIn(parcel, lot),
      settings,
      new Watch({ timeout: settings.timeout, signal }),
    );
    // The calling thread will meet the error too, in its turn.
    replies.push(await replyOf(search).catch(() => undefined));
  }
  return replies;
});

/** Works out one row of a large theory's job for each request. */

import { serve } from "../host/node/threads.js";
import { stopReason, Watch } from "../support/watch.js";
import { start } from "../theories/jobs.js";
import type { Order, RowReply } from "../theories/thread.js";

let rows: AsyncGenerator<unknown> | undefined;

export default serve(async (_: null, { job, task }: Order, signal): Promise<RowReply> => {
  try {
    rows ??= await start(job, task, new Watch({ signal }));
    return { row: (await rows.next()).value, statistics: task.statistics };
  } catch (error) {
    stopReason(error);
    return { isStopped: true, statistics: task.statistics };
  }
});

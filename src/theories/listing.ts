import { type Status, stopReason, type Watch } from "../support/watch.js";

/** Rows as they are found. It can be gone through once. */
export interface Listing<Row> extends AsyncIterable<Row> {
  /** How the list ended, once it has. Anything but `complete` means that it is cut short. */
  readonly status: Status | undefined;
}

/** @internal Gives at most `limit` rows, and says `limit` only when it has seen one more. */
export function listing<Row>(rows: AsyncIterable<Row>, limit: number, watch: Watch): Listing<Row> {
  const result = { status: undefined as Status | undefined, [Symbol.asyncIterator]: () => iterator };
  const iterator = (async function* (): AsyncGenerator<Row> {
    let given = 0;
    try {
      for await (const row of rows) {
        if (given++ === limit) break;
        yield row;
        if (watch.due) await watch.pause();
      }
      result.status = given > limit ? "limit" : "complete";
    } catch (error) {
      result.status = stopReason(error);
    }
  })();
  return result;
}

/** A search by solver as work that can be done a little at a time, so that another method can take turns with it. */
import { type Context, metered } from "./solver.js";

export interface Turn<Found> {
  readonly effort: number;
  readonly found?: Found;
}

class Abandoned extends Error {}

export async function* inTurns<Found>(
  context: Context,
  search: (context: Context) => AsyncGenerator<Found>,
): AsyncGenerator<Turn<Found>> {
  let report: (turn: Turn<Found> | undefined) => void = () => {};
  let fail: (error: unknown) => void = () => {};
  let waiting: { resume(): void; abandon(error: Error): void } | undefined;
  const handOver = (turn: Turn<Found>): Promise<void> =>
    new Promise((resume, abandon) => {
      waiting = { resume, abandon };
      report(turn);
    });
  const run = async (): Promise<void> => {
    for await (const found of search(metered(context, (effort) => handOver({ effort }))))
      await handOver({ effort: 0, found });
  };
  let running: Promise<void> | undefined;
  try {
    for (;;) {
      const turn = await new Promise<Turn<Found> | undefined>((resolve, reject) => {
        [report, fail] = [resolve, reject];
        waiting?.resume();
        running ??= run().then(
          () => report(undefined),
          (error: unknown) => fail(error),
        );
      });
      if (!turn) return;
      yield turn;
    }
  } finally {
    // Unwinding the search is what frees its solvers.
    waiting?.abandon(new Abandoned());
    await running;
  }
}

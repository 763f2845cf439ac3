/** Long work written once, for callers that can pause and for those that cannot. */
import type { Watch } from "./watch.js";

/** It yields wherever it can be paused. */
export type Steps<Result> = Generator<void, Result>;

/** Whether a loop of short rounds should yield after this many. */
export const endsStep = (rounds: number): boolean => (rounds & 0xfff) === 0xfff;

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

export async function withPauses<Result>(steps: Steps<Result>, watch: Watch): Promise<Result> {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
    if (watch.due) await watch.pause();
  }
}

import type { Status } from "../support/watch.js";

export const EXIT = { answered: 0, failed: 1, badInput: 2, timedOut: 3, interrupted: 130 } as const;

export function exitCodeOf(status: Status): number {
  if (status === "interrupted") return EXIT.interrupted;
  return status === "timeout" ? EXIT.timedOut : EXIT.answered;
}

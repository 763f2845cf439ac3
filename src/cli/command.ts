import type { Arguments } from "./arguments.js";
import type { Syntax } from "./spec.js";

/**
 * Takes over Ctrl-C and returns the signal that it aborts. Until a command calls this, Ctrl-C ends the process at
 * once, which is right while files are being read and there is nothing to keep or to clean up.
 */
export type Interruption = () => AbortSignal;

/** What each file of `commands/` exports as `command`. */
export interface Command extends Syntax {
  readonly describe: string;
  readonly examples: readonly string[];
  /** Returns the exit code, or nothing for 0. */
  run(args: Arguments, interruption: Interruption): Promise<number | undefined>;
}

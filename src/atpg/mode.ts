/** How patterns are applied. */

/** Beside 0, 1 and `UNKNOWN`: an input that a pattern may set as it likes. */
export const FREE = 3;

/** One way to apply a pattern, such as with the resets at rest. */
export interface Mode {
  /** For each input: `FREE`, its level, or `UNKNOWN` if the tester cannot set it. */
  readonly inputs: Uint8Array;
  /** The nodes of the faults' logic that the tester compares. */
  readonly observed: readonly number[];
}

export interface Pattern {
  readonly mode: Mode;
  /** For each input: 0, 1 or `UNKNOWN`. */
  readonly inputs: Uint8Array;
}

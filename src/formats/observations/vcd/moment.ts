import type { IntList } from "../../../support/collections.js";

/** One point in time. The columns are those of `nets`, and one more for the clock. */
export interface Moment {
  /** The time since the one before. */
  readonly step: number;
  readonly line: number;
  /** No values came before, and whether the first come after time 0. */
  readonly isFirst: boolean;
  readonly isLate: boolean;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
  /** The columns in which those two may differ. */
  readonly touched: IntList;
}

import type { Status } from "../support/watch.js";

export interface RepairResult {
  /** After a stop there may be a repair all the same, but a smaller one was not ruled out. */
  readonly status: Status;
  /** Whether what was written is proved equivalent to the golden design. Passing a trace is no proof. */
  readonly proved: boolean;
  /** The gates or statements that are changed. */
  readonly sites: string[];
  /** The gates that are new or changed, and those that are gone. For source, lines. */
  readonly added: number;
  readonly removed: number;
  /** For source: further edits that serve as well. */
  readonly others?: { readonly site: string; readonly text: string }[];
  readonly notes: string[];
  /** The corrected netlist, or for source a unified diff. Null if no repair was found. */
  readonly text: string | null;
  /** @internal The file that `text` is made from. */
  readonly file?: string;
  /** What has changed, as the lines of a diff. */
  readonly change: string[];
}

/** What passes between the caller, the pool and its workers. */

import type { Circuit } from "../../circuit/circuit.js";
import type { Group } from "../answer/group.js";
import type { Outcome } from "../answer/outcome.js";
import type { Settings } from "../question/options.js";

/** Places in `flags`: whether to stop, and how many workers are at work. */
export const [STOP, BUSY] = [0, 1];

export interface Shared {
  readonly circuit: Circuit;
  readonly settings: Settings;
  readonly flags: Int32Array;
}

export type Reply =
  | { readonly kind: "done"; readonly outcome: Outcome; readonly groups: Group[]; readonly seconds: number }
  /** Too many groups to hold: the device must run where its groups can stream. */
  | { readonly kind: "overflow" }
  | { readonly kind: "failed"; readonly error: { readonly name: string; readonly message: string } };

export interface Schedule {
  /** Threads. Without it, one for each core as soon as the work left pays for starting them. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  /** Called now and then, with the device that is awaited and, if it runs on this thread, its outcome so far. */
  readonly onProgress?: (index: number, outcome?: Outcome) => void;
}

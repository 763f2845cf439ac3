/** What passes between the pool and its workers. */
import type { Circuit } from "../circuit/circuit.js";
import type { Group } from "./group.js";
import type { Settings } from "./options.js";
import type { Outcome } from "./run.js";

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

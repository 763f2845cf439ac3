/** How the search of one device ended. */

import type { Status, Watch } from "../../support/watch.js";
import type { Device, Dropped } from "../../tester/device.js";
import type { Group } from "./group.js";
import type { Knowledge } from "./knowledge.js";

/** Plain data, kept up to date while the groups are drawn and final after the last one. `best` is kept only after a stop that left no list. */
export interface Outcome extends Knowledge {
  readonly device: string;
  vectors: number;
  status: Status;
  /** Ctrl-C came before its turn. */
  readonly unstarted: boolean;
  /** The diagnoses in the groups given so far. */
  listed: bigint;
  failingVectors: number;
  /** Each net that differs from the healthy circuit, and on how many vectors. */
  wrong: readonly (readonly [net: number, vectors: number])[];
  /** Whether any net but an input has a value. */
  measured: boolean;
  /** The outputs that have a value on no vector. */
  unmeasured: number;
  readonly dropped?: readonly Dropped[];
  /** Against a golden design: its name, the cycles that are compared, and the vectors that were needed. */
  golden?: { readonly name: string; readonly cycles?: number; readonly counterexamples?: Device };
  /** A single input or pin fault that explains the device, where no single gate was found to. */
  pinFault?: string;
}

/** Only inputs were measured, so the empty diagnosis is no sign of health. */
export const isUntested = ({ size, measured }: Outcome): boolean => size === 0 && !measured;

export interface DeviceRun {
  readonly outcome: Outcome;
  readonly watch: Watch;
  readonly groups: AsyncIterable<Group> | Iterable<Group>;
}

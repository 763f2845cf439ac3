/** How the search of one device ended. */

import type { Status, Watch } from "../../support/watch.js";
import type { Group } from "./group.js";
import type { NearMatch } from "./knowledge.js";

/** Plain data, kept up to date while the groups are drawn and final after the last one. */
export interface Outcome {
  readonly device: string;
  readonly vectors: number;
  status: Status;
  /** Ctrl-C came before its turn. */
  readonly unstarted: boolean;
  /** The smallest size, once proved. */
  size: number | null;
  /** The exact total, if known. */
  count: bigint | null;
  /** The diagnoses in the groups given so far. */
  listed: bigint;
  /** No diagnosis has fewer gates. */
  lowerBound: number;
  /** Some diagnosis has this many. */
  upperBound: number | null;
  /** After a stop that left no list: the smallest minimal diagnosis that was met, if any. */
  best: readonly number[] | null;
  failingVectors: number;
  /** Each net that differs from the healthy circuit, and on how many vectors. */
  wrong: readonly (readonly [net: number, vectors: number])[];
  /** Whether any net but an input has a value. */
  measured: boolean;
  /** The outputs that have a value on no vector. */
  unmeasured: number;
  /** If no diagnosis fits a fixed fault model. */
  nearest?: readonly NearMatch[];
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

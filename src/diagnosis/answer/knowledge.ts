/** A single fault that comes close. Vectors count from 1. */
export interface NearMatch {
  readonly fault: number;
  readonly explains: number[];
  readonly misses: number[];
}

/** What a search has established so far, apart from the groups that it yields. */
export interface Knowledge {
  /** The smallest size, once proved. */
  size: number | null;
  /** The total, if it is known before the last group. */
  count: bigint | null;
  /** Every minimal diagnosis up to this size was given, if that is more than the smallest. */
  listedUpTo?: number;
  /** If no diagnosis fits a fixed fault model. */
  nearest?: NearMatch[];
  /** No diagnosis has fewer gates. */
  lowerBound: number;
  /** Some diagnosis has this many. */
  upperBound: number | null;
  /** The smallest diagnosis met that is known to be minimal. */
  best: readonly number[] | null;
}

export const noKnowledge = (): Knowledge => ({ size: null, count: null, lowerBound: 0, upperBound: null, best: null });

/** To find a `best` after a stop, which is promised within a second. */
export const LAST_CHANCE_SECONDS = 0.4;

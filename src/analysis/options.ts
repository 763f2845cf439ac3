import type { DiagnoseOptions } from "../diagnosis/question/options.js";
import type { Status } from "../support/watch.js";
import type { Dropped } from "../tester/device.js";

export interface AnalysisOptions extends Omit<DiagnoseOptions, "first" | "engine" | "limit"> {
  /** The most groups to rest on: 10,000 by default, and 0 for no limit. */
  readonly limit?: number;
  /** Failure rates above 0 and below 1, by gate name, by gate type, or under `default`. The default is 0.01. */
  readonly priors?: Readonly<Record<string, number>>;
  /** @internal Called now and then with the number of the device at work, from 0. */
  readonly onProgress?: (index: number) => void;
}

export interface AnalysisResult {
  readonly device: string;
  readonly status: Status;
  /** False if the answer rests on a cut list or a sample. */
  readonly exact: boolean;
  /** What a reader should know: why there is nothing to blame, or why the answer is not exact. */
  readonly notes: readonly string[];
  /** Evidence that was left out, if any was. */
  readonly dropped?: readonly Dropped[];
}

import type { AnalysisResult } from "./options.js";

export interface GateExplanation {
  readonly gate: string;
  /** The wrong nets that its error reaches on some vector. */
  readonly accountsFor: string[];
  /** For each vector that does not plainly pass, numbered from 1: the value that it must have given, or null for either. A unit has one for each `net` that it drives. */
  readonly values: { readonly vector: number; readonly value: 0 | 1 | null; readonly net?: string }[];
  /** In a trace: the first cycle by which it must have acted, or null if it need never have. `values` has that cycle alone. */
  readonly firstCycle?: number | null;
  /** In a trace: a way of its error from the gate, through flip-flops, to the first measured net that it reaches. */
  readonly path?: { readonly cycle: number; readonly name: string }[];
}

export interface Explanation extends AnalysisResult {
  /** Null if a stop came first; `minimal` likewise. */
  readonly diagnosis: boolean | null;
  readonly minimal: boolean | null;
  /** A proper subset that is a diagnosis too. */
  readonly smaller: string[] | null;
  readonly gates: GateExplanation[];
  /** A vector, from 1, and measured nets that the gates cannot all put right on it. */
  readonly refutation: { readonly vector: number; readonly outputs: string[] } | null;
}

import type { Atom } from "../formats/theories/theory.js";

/** Atoms, or text as on the command line: `1,4,7-9`, names, `@file` or `rest`. */
export type AtomList = string | readonly Atom[];

export interface SolvingOptions {
  /** `embedded` (the default), `kissat`, `cadical`, `minisat`, or the path of a solver. */
  readonly solver?: string;
  /** In seconds. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  /** @internal Called now and then while the work goes on. */
  readonly onPause?: () => void;
}

export interface TheoryOptions extends SolvingOptions {
  readonly minimize?: AtomList;
  readonly vary?: AtomList;
  readonly fix?: AtomList;
}

export interface ListOptions {
  /** The most rows: 1000 by default, and 0 for no limit. */
  readonly limit?: number;
  /** Leave out rows with more minimised atoms, or more clauses. */
  readonly maxSize?: number;
}

export interface ModelsOptions extends TheoryOptions, ListOptions {
  /** Every model, not one. */
  readonly all?: boolean;
  readonly engine?: "circ" | "circ-reduct" | "core" | "diagram" | "modumin";
  /** The most models for each assignment of the minimised and fixed atoms. The default, 0, is all. */
  readonly witnesses?: number;
}

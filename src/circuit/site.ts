export type StatementKind = "assignment" | "condition" | "connection" | "constant" | "missing";

/** A piece of source that can be wrong. */
export interface Site {
  /** Such as `fifo.v:205:9`. */
  readonly name: string;
  readonly kind: StatementKind;
  readonly source: { readonly file: string; readonly line: number; readonly endLine: number; readonly column: number };
  readonly text: string;
  /** What a block may lack an assignment to. */
  readonly variable?: string;
}

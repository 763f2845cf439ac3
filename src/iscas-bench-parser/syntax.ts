/** A word as it was written, and where. Lines and columns count from 1. */
export interface BenchName {
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

/** `INPUT(a)` or `OUTPUT(y)` */
export interface BenchPort {
  readonly kind: "input" | "output";
  readonly net: BenchName;
}

/** `y = NAND(a, b)`, or with a parameter, `y = LUT 0x8 (a, b)` */
export interface BenchGate {
  readonly kind: "gate";
  readonly net: BenchName;
  readonly type: BenchName;
  readonly parameter?: BenchName;
  readonly inputs: readonly BenchName[];
}

/** `y = x`, which is also how the constants `y = vdd` and `y = gnd` are written */
export interface BenchAlias {
  readonly kind: "alias";
  readonly net: BenchName;
  readonly source: BenchName;
}

export type BenchStatement = BenchPort | BenchGate | BenchAlias;

export interface BenchFile {
  readonly statements: readonly BenchStatement[];
}

export class BenchSyntaxError extends Error {
  override readonly name: string = "BenchSyntaxError";

  constructor(
    /** The message without the place. */
    readonly reason: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(`${line}:${column}: ${reason}`);
  }
}

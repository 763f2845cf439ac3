/**
 * Counting true literals with a totalizer (Bailleux and Boufkhad, 2003), built only as far as it is asked about
 * (Martins et al., 2014). A whole totalizer is quadratic in size, and core-guided search rarely needs more than its
 * first two outputs.
 */
import type { ClauseSink, Literal } from "./solver.js";

export class Totalizer {
  readonly size: number;
  private readonly outputs: Literal[] = [];
  private readonly halves?: readonly [Totalizer, Totalizer];

  constructor(
    private readonly sink: ClauseSink,
    inputs: readonly Literal[],
  ) {
    this.size = inputs.length;
    const half = inputs.length >> 1;
    if (half === 0) this.outputs = [...inputs];
    else this.halves = [new Totalizer(sink, inputs.slice(0, half)), new Totalizer(sink, inputs.slice(half))];
  }

  /** A literal that is forced true when at least `count` inputs are, for `count` from 1 to `size`. */
  atLeast(count: number): Literal {
    while (this.halves && this.outputs.length < count) this.addOutput(...this.halves);
    return this.outputs[count - 1];
  }

  private addOutput(left: Totalizer, right: Totalizer): void {
    const count = this.outputs.length + 1;
    const output = this.sink.newVariable();
    for (let i = Math.max(0, count - right.size); i <= Math.min(count, left.size); i++) {
      const clause = [output];
      if (i > 0) clause.push(-left.atLeast(i));
      if (i < count) clause.push(-right.atLeast(count - i));
      this.sink.add(clause);
    }
    this.outputs.push(output);
  }
}

export function addAtMost(sink: ClauseSink, literals: readonly Literal[], most: number): void {
  if (most < 0) sink.add([]);
  else if (most < literals.length) sink.add([-new Totalizer(sink, literals).atLeast(most + 1)]);
}

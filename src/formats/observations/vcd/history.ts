/**
 * What the inputs do between two rows of a dump, which latches, clock gates and the clock's other edge all see. The outputs
 * are kept with them, unless the dump has delays: they may then not have settled.
 */

import { UNKNOWN } from "../../../circuit/circuit.js";
import { IntList } from "../../../support/collections.js";
import { formatNumber } from "../../../support/words.js";
import type { Device } from "../../../tester/device.js";
import { type Collector, MOST_VECTORS } from "../collector.js";
import type { Moment } from "./moment.js";

export class InputHistory {
  /** Those of the inputs, and of the sampling clock. */
  private readonly isWatched: Uint8Array;
  private readonly ends = new IntList();
  private values = new Uint8Array(1024);
  private count = 0;
  private hasDelays = false;

  constructor(
    private readonly collector: Collector,
    nets: readonly number[],
  ) {
    const { inputCount } = collector.names.circuit;
    this.isWatched = Uint8Array.from([...nets, 0], (net) => Number(net < inputCount));
  }

  see({ before, after, touched, line }: Moment): void {
    const changed = touched.view().filter((column) => before[column] !== after[column]);
    if (!changed.some((column) => this.isWatched[column])) {
      this.hasDelays ||= changed.length > 0;
      return;
    }
    if (this.count >= MOST_VECTORS)
      throw this.collector.error(
        `the inputs change more than ${formatNumber(MOST_VECTORS)} times, which is the limit`,
        line,
      );
    if ((this.count + 1) * after.length > this.values.length) {
      const larger = new Uint8Array(2 * (this.count + 1) * after.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values.set(after, this.count++ * after.length);
  }

  endRow(): void {
    this.ends.push(this.count);
  }

  /** After a gap, what came since the last row leads nowhere. */
  forget(): void {
    this.count = this.ends.view().at(-1) ?? 0;
  }

  get moments(): Device["moments"] {
    const { isWatched, hasDelays } = this;
    const values = this.values.slice(0, this.count * isWatched.length);
    for (let at = 0; hasDelays && at < values.length; at++) if (!isWatched[at % isWatched.length]) values[at] = UNKNOWN;
    return { values, ends: this.ends.view() };
  }
}

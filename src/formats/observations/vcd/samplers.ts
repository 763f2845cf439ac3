/** When a dump's values make a vector: just before a clock's edge, or once a change of the inputs has settled. */
import { faninCone, UNKNOWN } from "../../../circuit/circuit.js";
import { ascending } from "../../../support/collections.js";
import { plural, printable } from "../../../support/words.js";
import type { Collector } from "../collector.js";

/** One point in time. The columns are those of `nets`, and one more for the clock. */
export interface Moment {
  readonly time: number;
  readonly line: number;
  readonly isFirst: boolean;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
  /** The columns in which those two may differ. */
  readonly touched: readonly number[];
}

export interface Sampler {
  see(moment: Moment): void;
  pause(line: number): void;
  /** The collector's vectors that count. */
  end(last: Moment): number[];
}

function addRow(collector: Collector, values: Uint8Array, line: number): number {
  const vector = collector.addVector(line);
  for (let column = 0; column < values.length - 1; column++) collector.set(vector, column, values[column], line);
  return vector;
}

export class EdgeSampler implements Sampler {
  private readonly rows: number[] = [];
  /** For the columns of inputs that can set or reset a flip-flop at once: their changes since the last edge. */
  private readonly changes = new Map<number, number>();
  private run = 0;

  constructor(
    private readonly collector: Collector,
    private readonly nets: readonly number[],
    private readonly clock: { readonly name: string; readonly level: number },
  ) {
    const { circuit } = collector.names;
    const forcing = faninCone(circuit, circuit.memory?.gate ?? []);
    for (const [column, net] of nets.entries())
      if (net < circuit.inputCount && forcing[net]) this.changes.set(column, 0);
  }

  see({ before, after, touched, line, isFirst }: Moment): void {
    const { collector, changes, nets, clock } = this;
    if (!isFirst && before[nets.length] !== clock.level && after[nets.length] === clock.level) {
      this.rows.push(addRow(collector, before, line));
      collector.setRun(this.rows.length - 1, String(this.run), line);
      for (const column of changes.keys()) changes.set(column, 0);
    }
    for (const column of changes.size > 0 ? touched : []) {
      if (!changes.has(column) || before[column] === after[column]) continue;
      changes.set(column, (changes.get(column) as number) + 1);
      if (changes.get(column) === 2)
        this.startAnew(
          `${printable(collector.names.circuit.netNames[nets[column]])} pulses between two clock edges`,
          line,
        );
    }
  }

  pause(line: number): void {
    this.startAnew("the dump has a gap", line);
  }

  end({ line }: Moment): number[] {
    if (this.rows.length > 0) return this.rows;
    throw this.collector.error(
      `the clock ${printable(this.clock.name)} never ${this.clock.level ? "rises" : "falls"}`,
      line,
    );
  }

  /** What the flip-flops hold is lost track of, which is sound only if a run may start in any state. */
  private startAnew(cause: string, line: number): void {
    const { memory } = this.collector.names.circuit;
    if (!memory || this.rows.length === 0) return;
    if (memory.start.some((value) => value !== UNKNOWN))
      throw this.collector.error(`${cause}, so the state is not known after it. Use --initial X`, line);
    if (this.run++ === 0)
      this.collector.warn(`${cause}, so a new run begins from an unknown state, here and wherever that recurs`, line);
  }
}

/** An output has settled after this many times its usual delay. */
const DELAYS_TO_SETTLE = 4;

export class SettledSampler implements Sampler {
  private readonly vectors: { readonly row: number; readonly lasts: number; readonly line: number }[] = [];
  private readonly delays: number[] = [];
  private applied = { time: 0, line: 0, delay: 0 };

  constructor(
    private readonly collector: Collector,
    private readonly nets: readonly number[],
  ) {}

  see({ time, line, before, after, touched, isFirst }: Moment): void {
    const changed = touched.filter((column) => before[column] !== after[column]);
    if (isFirst || changed.some((column) => this.isInput(column))) {
      if (!isFirst) this.close(before, time - this.applied.time);
      this.applied = { time, line, delay: 0 };
    } else if (changed.length > 0) this.applied.delay = time - this.applied.time;
  }

  pause(): void {}

  /** A vector that the next one followed sooner than outputs take to answer was never settled. */
  end({ time, after }: Moment): number[] {
    const { vectors, delays, applied } = this;
    // A dump may end at its last change, and then an output that has answered is taken to be final.
    this.close(after, applied.delay > 0 ? Infinity : time - applied.time);
    delays.sort(ascending);
    const settling = Math.min(delays[delays.length - 1], DELAYS_TO_SETTLE * delays[delays.length >> 1]);
    const hasty = vectors.filter(({ lasts }) => lasts < settling);
    if (hasty.length > 0)
      this.collector.drop(
        plural(hasty.length, "vector that had not settled", "vectors that had not settled"),
        `passed over ${plural(hasty.length, "vector")} that lasted less than the ${settling} time units which outputs take to settle`,
        hasty[0].line,
      );
    return vectors.filter(({ lasts }) => !(lasts < settling)).map(({ row }) => row);
  }

  private isInput(column: number): boolean {
    return this.nets[column] < this.collector.names.circuit.inputCount;
  }

  private close(values: Uint8Array, lasts: number): void {
    const { line, delay } = this.applied;
    if (delay > 0) this.delays.push(delay);
    if (values.some((value) => value !== UNKNOWN))
      this.vectors.push({ row: addRow(this.collector, values, line), lasts, line });
  }
}

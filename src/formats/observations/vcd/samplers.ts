/** When a dump's values make a vector: just before a clock's edge, or once a change of the inputs has settled. */
import { isSequential, UNKNOWN } from "../../../circuit/circuit.js";
import { ascending, IntList, range } from "../../../support/collections.js";
import { plural, printable } from "../../../support/words.js";
import type { Device } from "../../../tester/device.js";
import type { Collector } from "../collector.js";
import { InputHistory } from "./history.js";
import type { Moment } from "./moment.js";
import type { DumpOptions } from "./options.js";
import { inBetterOrder, Races } from "./races.js";
import { RunStarts } from "./starts.js";

export interface Sampler {
  see(moment: Moment): void;
  pause(line: number): void;
  end(last: Moment, name: string): Device;
}

export class EdgeSampler implements Sampler {
  private rows = 0;
  private isInGap = false;
  /** Only if the rows are cycles. */
  private readonly starts?: RunStarts;
  private readonly races?: Races;
  private readonly history?: InputHistory;

  constructor(
    private readonly collector: Collector,
    private readonly nets: readonly number[],
    private readonly clock: { readonly name: string; readonly level: number },
    private readonly atEdge: DumpOptions["atEdge"],
  ) {
    const { circuit } = collector.names;
    if (!isSequential(circuit)) return;
    this.starts = new RunStarts(collector, circuit, nets);
    if (circuit.memory.timing) this.history = new InputHistory(collector, nets);
    else this.races = new Races(collector, circuit, nets, this.starts);
  }

  see(moment: Moment): void {
    const { before, after, line, isFirst } = moment;
    const { collector, nets, clock } = this;
    // A gap turns every signal to x and back, which is no edge and no pulse.
    if (this.isInGap) {
      this.isInGap = after[nets.length] === UNKNOWN;
      this.starts?.edge();
      if (!this.isInGap) this.history?.see(moment);
      return;
    }
    if (!isFirst && before[nets.length] !== clock.level && after[nets.length] === clock.level) {
      this.races?.see(moment, this.rows);
      this.rows = collector.addRow(before, line) + 1;
      this.starts?.edge();
      this.history?.endRow();
    }
    this.history?.see(moment);
    this.starts?.see(moment, this.rows);
  }

  pause(line: number): void {
    this.isInGap = true;
    this.history?.forget();
    this.starts?.gap(this.rows, line);
  }

  end({ line }: Moment, name: string): Device {
    const { collector, clock, rows, starts, races, history } = this;
    if (rows === 0)
      throw collector.error(`the clock ${printable(clock.name)} never ${clock.level ? "rises" : "falls"}`, line);
    const device = collector.device(name, rows, (row) => row);
    if (!starts) return device;
    if (races) return races.resolved(starts.appliedTo(device), this.atEdge);
    const timed = { ...starts.appliedTo(device), moments: history?.moments, clock: clock.name };
    return inBetterOrder(collector, starts.circuit, timed, this.atEdge);
  }
}

/** An output has settled after this many times its usual delay. */
const DELAYS_TO_SETTLE = 4;

export class SettledSampler implements Sampler {
  /** For each row, how long it lasts, and where it begins. */
  private readonly lasts: number[] = [];
  private readonly lines = new IntList();
  private readonly delays: number[] = [];
  /** Only if the rows are the moments of a circuit with memory. */
  private readonly starts?: RunStarts;
  /** `age` is the time since the inputs changed. */
  private applied = { age: 0, line: 0, delay: 0 };

  constructor(
    private readonly collector: Collector,
    private readonly nets: readonly number[],
    private readonly atEdge: DumpOptions["atEdge"],
  ) {
    const { circuit } = collector.names;
    if (isSequential(circuit)) this.starts = new RunStarts(collector, circuit, nets);
  }

  see(moment: Moment): void {
    const [{ applied }, { step, line, before, after, touched, isFirst }] = [this, moment];
    this.starts?.see(moment, 0);
    let [changes, isApplied] = [false, isFirst];
    for (let i = 0; i < touched.length; i++) {
      const column = touched.data[i];
      if (before[column] === after[column]) continue;
      changes = true;
      isApplied ||= this.isInput(column);
    }
    applied.age += step;
    if (isApplied) {
      if (!isFirst) this.close(before, applied.age);
      this.applied = { age: 0, line, delay: 0 };
    } else if (changes) applied.delay = applied.age;
  }

  pause(line: number): void {
    // The vector that is being applied is still to come.
    this.starts?.gap(this.lasts.length + 1, line);
  }

  /** A vector that the next one followed sooner than outputs take to answer was never settled. */
  end({ after }: Moment, name: string): Device {
    const { lasts, lines, delays, applied } = this;
    // A dump may end at its last change, and then an output that has answered is taken to be final.
    this.close(after, applied.delay > 0 ? Infinity : applied.age);
    delays.sort(ascending);
    const settling = Math.min(delays[delays.length - 1], DELAYS_TO_SETTLE * delays[delays.length >> 1]);
    const rows = range(0, lasts.length);
    const [hasty, kept] = [true, false].map((wanted) => rows.filter((row) => lasts[row] < settling === wanted));
    if (hasty.length > 0)
      this.collector.drop(
        plural(hasty.length, "vector that had not settled", "vectors that had not settled"),
        `passed over ${plural(hasty.length, "vector")} that lasted less than the ${settling} time units which outputs take to settle`,
        lines.data[hasty[0]],
      );
    const { collector, starts } = this;
    if (!starts) return collector.device(name, kept.length, (i) => kept[i]);
    // Their edges count all the same.
    collector.keepOnlyInputs(hasty);
    const device = starts.appliedTo(collector.device(name, rows.length, (row) => row));
    return inBetterOrder(collector, starts.circuit, device, this.atEdge);
  }

  private isInput(column: number): boolean {
    return this.nets[column] < this.collector.names.circuit.inputCount;
  }

  private close(values: Uint8Array, lasts: number): void {
    const { line, delay } = this.applied;
    if (delay > 0) this.delays.push(delay);
    if (values.every((value) => value === UNKNOWN)) return;
    this.lasts[this.collector.addRow(values, line)] = lasts;
    this.lines.push(line);
  }
}

/** A trace in two values, on which statements can be made to give something else: what is unknown is settled beforehand. */

import { UNKNOWN } from "../../circuit/circuit.js";
import type { Context } from "../../sat/solver.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import type { Trace } from "../../simulation/cycles/trace.js";
import type { Watch } from "../../support/watch.js";

/** The gates that give the other value in one row, each with that value. */
export type Act = ReadonlyMap<number, number>;
/** By row. */
export type Patch = ReadonlyMap<number, Act>;

export interface Failure {
  readonly row: number;
  readonly nets: readonly number[];
}

/** The last rows up to a failure. */
export interface Window {
  /** Those that may give anything. */
  readonly gates: readonly number[];
  readonly first: number;
  readonly state: Uint8Array;
  /** In the last row. */
  readonly failure: Failure;
  /** By row, the nets that may stay wrong. */
  readonly waived: ReadonlyMap<number, readonly number[]>;
}

export class Replay implements Disposable {
  readonly simulator: TraceSimulator;
  /** By the first row of each run. */
  readonly starts: ReadonlyMap<number, Uint8Array>;
  /** In nodes simulated, or what takes as long. */
  work = 0;

  /** What is still unknown in `starts` is 0, and so is an unknown input. */
  constructor(
    readonly trace: Trace,
    starts: readonly Uint8Array[],
    public context: Context,
  ) {
    this.simulator = new TraceSimulator(trace, 1, false);
    this.starts = new Map(trace.runs.map(({ first }, i) => [first, starts[i].map(settled)]));
  }

  goOnUnder(watch: Watch): void {
    this.context = { ...this.context, watch };
  }

  inputAt(row: number, net: number): number {
    return settled(this.trace.at(row, net));
  }

  /** Sets a row's inputs, and the state if a run begins there. */
  load(simulator: TraceSimulator, row: number): void {
    const start = this.starts.get(row);
    if (start) simulator.setState(start);
    for (const net of this.trace.inputs) simulator.hold(net, this.inputAt(row, net));
    this.work += (this.trace.circuit.size * simulator.words) / 4;
  }

  /** Settles the logic, and gives the measured nets that are wrong. */
  apply(row: number, act?: Act): number[] {
    const { simulator, trace } = this;
    this.load(simulator, row);
    for (const [gate, value] of act ?? []) simulator.wide.force(gate, 0, -value);
    simulator.wide.kernel.simulate();
    for (const gate of act?.keys() ?? []) simulator.wide.release(gate);
    return trace.measured.filter((net) => (simulator.valueOf(net) ^ trace.at(row, net)) === 1);
  }

  async failures(patch?: Patch): Promise<Failure[]> {
    const found: Failure[] = [];
    for (let row = 0; row < this.trace.rows; row++) {
      if (this.context.watch.due) await this.context.watch.pause();
      const nets = this.apply(row, patch?.get(row));
      if (nets.length > 0) found.push({ row, nets });
      this.simulator.tick();
    }
    return found;
  }

  [Symbol.dispose](): void {
    this.simulator[Symbol.dispose]();
  }
}

const settled = (value: number): number => (value === UNKNOWN ? 0 : value);

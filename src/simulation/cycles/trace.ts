/**
 * A device's rows as copies of a circuit with memory. Under one plain clock a row is a cycle, whose outputs are measured
 * before its edge. Otherwise the rows here are the steps of `steps.ts`, several for each that the user gave.
 */

import { type SequentialCircuit, UNKNOWN } from "../../circuit/circuit.js";
import { ascending, range } from "../../support/collections.js";
import { type Device, observedNets } from "../../tester/device.js";
import { startAt } from "../../tester/run-starts.js";
import { stepsOf } from "./steps.js";

/** Rows from `first` up to but without `end`, which begin from the start state. */
export interface Run {
  readonly first: number;
  readonly end: number;
}

export class Trace {
  readonly rows: number;
  readonly runs: readonly Run[];
  /** The driven nets that have a value on some row. */
  readonly measured: readonly number[];
  /** Marks the nets that can reach a measured one, in the same cycle or a later. */
  readonly live: Uint8Array;
  /** The live inputs, and by their index the live flip-flops. */
  readonly inputs: readonly number[];
  readonly flipFlops: readonly number[];
  /** The live inputs that are unknown on some row. */
  readonly openInputs: readonly number[];
  /** Whether all of those are known wherever a trace needs them. */
  readonly isClosed: boolean;
  /** With a row for each of these. */
  readonly device: Device;
  private readonly rowOf?: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Uint8Array;

  /** `watched` are more nets that are to be live. */
  constructor(
    readonly circuit: SequentialCircuit,
    given: Device,
    watched: Iterable<number> = [],
  ) {
    const { size, inputCount, fanin, memory } = circuit;
    const { device, rowOf } = stepsOf(circuit, given);
    [this.device, this.rowOf] = [device, rowOf];
    const { nets, vectors, runs = [0] } = device;
    [this.rows, this.values] = [vectors, device.values];
    this.runs = runs
      .map((first, i) => ({ first, end: runs[i + 1] ?? vectors }))
      .filter(({ first, end }) => first < end);
    this.columns = new Int32Array(size).fill(-1);
    for (const [column, net] of nets.entries()) this.columns[net] = column;
    this.measured = observedNets(circuit, device).sort(ascending);
    const nextOf = new Map(Array.from(memory.state, (net, i) => [net, memory.next[i]]));
    const live = new Uint8Array(size);
    for (const waiting = [...this.measured, ...watched]; waiting.length > 0; ) {
      const net = waiting.pop() as number;
      if (live[net]) continue;
      live[net] = 1;
      if (net < inputCount && nextOf.has(net)) waiting.push(nextOf.get(net) as number);
      for (let pin = fanin.start[net]; pin < fanin.start[net + 1]; pin++) waiting.push(fanin.items[pin]);
    }
    this.live = live;
    this.inputs = range(0, inputCount).filter((net) => live[net] && !nextOf.has(net));
    this.flipFlops = range(0, memory.state.length).filter((i) => live[memory.state[i]]);
    this.openInputs = this.inputs.filter((net) => !this.isAlwaysKnown(net));
    this.isClosed = this.openInputs.length === 0 && this.runs.every((run) => !this.startOf(run).includes(UNKNOWN));
  }

  /** 0, 1 or `UNKNOWN`. */
  at(row: number, net: number): number {
    const column = this.columns[net];
    return column < 0 ? UNKNOWN : this.values[row * this.device.nets.length + column];
  }

  /** The user's row that this one leads up to. */
  givenRow(row: number): number {
    return this.rowOf ? this.rowOf[row] : row;
  }

  /** Whether it is the last of the user's row, on which that is measured. */
  isSampled(row: number): boolean {
    return this.givenRow(row) !== this.givenRow(row + 1);
  }

  /** For each live flip-flop. One that may start as it likes starts as it was measured, whether or not it is faulty. */
  startOf({ first }: Run): Uint8Array {
    const [{ gate }, start] = [this.circuit.memory, startAt(this.circuit, this.device, first)];
    return Uint8Array.from(this.flipFlops, (i) => (start[i] === UNKNOWN ? this.at(first, gate[i]) : start[i]));
  }

  runOf(row: number): Run {
    return this.runs.find(({ end }) => row < end) as Run;
  }

  private isAlwaysKnown(net: number): boolean {
    for (let row = 0; row < this.rows; row++) if (this.at(row, net) === UNKNOWN) return false;
    return true;
  }
}

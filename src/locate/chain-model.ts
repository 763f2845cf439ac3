/** What a stuck scan chain does to the loads and unloads of a device. */

import { type Circuit, UNKNOWN } from "../circuit/circuit.js";
import { healthyValues } from "../simulation/respond.js";
import { range } from "../support/collections.js";
import type { Device } from "../tester/device.js";
import { valueReader } from "../tester/fail-log.js";
import type { ScanCell, ScanTest } from "../tester/scan.js";
import type { Mismatch } from "./defect.js";

/** The cell at `position` passes on `shown`, as the tester would see it. After the last cell comes the input pin. */
export interface ChainFault {
  readonly chain: number;
  readonly position: number;
  readonly shown: 0 | 1;
}

interface Cell {
  /** Columns of the device. */
  readonly state: number;
  readonly captured: number;
  readonly inverted: number;
}

/** The logs of one test share their columns. */
const located = new WeakMap<Int32Array, Cell[][]>();

function cellsOf({ netByName }: Circuit, nets: Int32Array, chains: ScanTest["chains"]): Cell[][] {
  if (!located.has(nets)) {
    const columns = new Map(Array.from(nets, (net, column) => [net, column]));
    const columnOf = (name: string): number => columns.get(netByName.get(name) as number) as number;
    const cellOf = ({ state, captured, inverted }: ScanCell): Cell => ({
      state: columnOf(state),
      captured: columnOf(captured),
      inverted: +inverted,
    });
    located.set(
      nets,
      chains.map(({ cells }) => cells.map(cellOf)),
    );
  }
  return located.get(nets) as Cell[][];
}

export class Chains {
  private readonly cells: Cell[][];
  private readonly flushes: ReadonlySet<number>;
  private readonly shiftFailures: ReadonlySet<string>;
  private readonly end: ScanTest["end"];
  private readonly valueAt: (index: number) => number;

  constructor(
    private readonly circuit: Circuit,
    private readonly device: Device,
    { chains, flushes, shiftFailures, end }: ScanTest,
  ) {
    this.cells = cellsOf(circuit, device.nets, chains);
    this.flushes = new Set(flushes);
    const unloads = shiftFailures.filter(({ isLoad }) => !isLoad);
    this.end = end;
    this.shiftFailures = new Set(unloads.map(({ row, chain, position }) => `${row} ${chain} ${position}`));
    this.valueAt = valueReader(device);
  }

  /** For each chain and value, the first position from which the tester saw nothing else. */
  constants(): ChainFault[] {
    return this.cells.flatMap((cells, chain) =>
      ([0, 1] as const).map((shown) => {
        const showsOther = (position: number): boolean => {
          const other = shown ^ 1 ^ cells[position].inverted;
          for (let row = 0; row < this.device.vectors; row++)
            if (this.unloaded(row, chain, position) === other) return true;
          return false;
        };
        let position = cells.length;
        while (position > 0 && !showsOther(position - 1)) position--;
        return { chain, position, shown };
      }),
    );
  }

  lengthOf(chain: number): number {
    return this.cells[chain].length;
  }

  /** What the tester would see with these faults, on the first vectors, in the columns of the device. */
  predicted(faults: readonly ChainFault[], vectors: number): Uint8Array {
    const { nets, name } = this.device;
    const hold = (values: Uint8Array, column: number, value: number): void => {
      for (let at = column; at < values.length; at += nets.length) values[at] = value;
    };
    const loads = this.device.values.slice(0, vectors * nets.length);
    for (const { chain, position, shown } of faults)
      for (const { state, inverted } of this.cells[chain].slice(0, position + 1)) hold(loads, state, shown ^ inverted);
    // No pin is faulty here, and the netlist without them is much smaller.
    const { pins } = this.circuit;
    const plain = pins ? nets.map((net) => pins.netOf[net]) : nets;
    const values = healthyValues(pins?.plain ?? this.circuit, { name, nets: plain, vectors, values: loads }, plain);
    for (const { chain, position, shown } of faults) {
      for (const { state, captured, inverted } of this.cells[chain].slice(position))
        for (const column of [state, captured]) hold(values, column, shown ^ inverted);
    }
    return values;
  }

  compare(predicted: Uint8Array, healthy: Uint8Array): Mismatch & { failures: number } {
    const { nets, values } = this.device;
    const counts = { misses: 0, extras: 0, failures: 0 };
    const count = (seen: number, expected: number, simulated: number): void => {
      if (seen === UNKNOWN) return;
      if (expected === (seen ^ 1)) counts.failures++;
      if (simulated === (seen ^ 1)) counts[expected === (seen ^ 1) ? "misses" : "extras"]++;
    };
    const driven = range(0, nets.length).filter((column) => nets[column] >= this.circuit.inputCount);
    for (let row = 0, first = 0; first < predicted.length; row++, first += nets.length) {
      for (const column of driven) count(values[first + column], healthy[first + column], predicted[first + column]);
      if (!this.flushes.has(row)) continue;
      for (const [chain, cells] of this.cells.entries())
        for (const [position, { state }] of cells.entries())
          count(this.unloaded(row, chain, position), healthy[first + state], predicted[first + state]);
    }
    return counts;
  }

  /** What the cell held when the pattern was shifted out, going by the tester. */
  private unloaded(row: number, chain: number, position: number): number {
    const { state, captured } = this.cells[chain][position];
    const value = this.valueAt(row * this.device.nets.length + (this.flushes.has(row) ? state : captured));
    if (value === UNKNOWN || !this.flushes.has(row)) return value;
    if (this.shiftFailures.has(`${row} ${chain} ${position}`)) return value ^ 1;
    const { end } = this;
    return row !== end?.row || (chain === end.chain && position < (end.position ?? 0)) ? value : UNKNOWN;
  }
}

/** In which of the tester's cycles each bit of the patterns is compared. Cycles count from 0. */

import { IntList } from "../support/collections.js";

/** For each chain and position, the cycles from the start of an unload until that cell comes out. */
export type UnloadOrder = readonly (readonly number[])[];

export interface PatternCycles {
  /** When the pattern is begun, which is while the one before is unloaded. */
  readonly start: number;
  /** The first and the last cycle in which outputs are compared, and the first of its unload. -1 if there is none. */
  readonly firstStrobe: number;
  readonly lastStrobe: number;
  readonly unload: number;
  readonly order?: UnloadOrder;
}

const FIELDS = 4;

export class CycleMap {
  total = 0;
  private readonly numbers = new IntList();
  private readonly orders: (UnloadOrder | undefined)[] = [];

  add({ start, firstStrobe, lastStrobe, unload, order }: PatternCycles): void {
    const { numbers } = this;
    numbers.push(start);
    numbers.push(firstStrobe);
    numbers.push(lastStrobe);
    numbers.push(unload);
    this.orders.push(order);
  }

  /** The pattern whose outputs are compared in this cycle. */
  strobedIn(cycle: number): number | undefined {
    return this.rowsAround(cycle).find((row) => this.at(row).firstStrobe <= cycle && cycle <= this.at(row).lastStrobe);
  }

  /** The cell that comes out of a chain in this cycle. */
  unloadedIn(cycle: number, chain: number): { row: number; position: number } | undefined {
    for (const row of this.rowsAround(cycle)) {
      const { unload, order } = this.at(row);
      const position = order?.[chain].indexOf(cycle - unload) ?? -1;
      if (position >= 0) return { row, position };
    }
    return undefined;
  }

  /** The last pattern that has been compared whole once this cycle is over, or -1. */
  doneBy(cycle: number): number {
    const endOf = ({ lastStrobe, unload, order = [] }: PatternCycles): number =>
      order.reduce((end, offsets) => Math.max(end, unload + (offsets.at(-1) ?? 0)), lastStrobe);
    let row = this.lastBegunBy(cycle);
    while (row >= 0 && endOf(this.at(row)) > cycle) row--;
    return row;
  }

  private at(row: number): PatternCycles {
    const [start, firstStrobe, lastStrobe, unload] = this.numbers.data.subarray(FIELDS * row, FIELDS * (row + 1));
    return { start, firstStrobe, lastStrobe, unload, order: this.orders[row] };
  }

  private lastBegunBy(cycle: number): number {
    let [low, high] = [0, this.orders.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.numbers.data[FIELDS * middle] <= cycle) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  private rowsAround(cycle: number): number[] {
    const row = this.lastBegunBy(cycle);
    return [row, row - 1].filter((some) => some >= 0);
  }
}

/** How a procedure with a Shift block uses up its scan data, which decides how many cycles it takes. */

import { groupBy } from "../../../support/collections.js";
import type { Assignment } from "./pins.js";
import { named, type Statement } from "./syntax.js";

export interface ShiftShape {
  /** How often the Shift block runs for so many values of a scan pin. Vectors before and after it take some too. */
  timesFor(signal: number, values: number): number;
  /** By that number: when the cells come out. */
  readonly orders: Map<number, number[][]>;
}

export const scanSignalsOf = (assignments: readonly Assignment[]): number[] =>
  assignments.flatMap(({ signals, data, takesScan }) => signals.filter((_, i) => takesScan && data[i] === "#"));

/** Nothing for a procedure or a macro that does not shift. */
export function shapeOf(
  { block = [] }: Statement,
  assignmentsOf: (statement: Statement) => readonly Assignment[],
): ShiftShape | undefined {
  const shifts = named(block, "Shift");
  if (shifts.length === 0) return undefined;
  const [outside, inside] = [block, shifts.flatMap((shift) => shift.block ?? [])].map((statements) =>
    groupBy(scanSignalsOf(statements.flatMap(assignmentsOf)), (signal) => signal),
  );
  return {
    orders: new Map(),
    timesFor(signal, values) {
      const each = inside.get(signal)?.length;
      return each ? Math.max(0, Math.ceil((values - (outside.get(signal)?.length ?? 0)) / each)) : 0;
    },
  };
}

/**
 * Inputs that change at the very time of the clock's edge. A dump gives no order to the changes of one time. After a
 * non-blocking assignment the flip-flops take the old value, and after a blocking one the new.
 */

import { faninCone, inputsOf, marking, type SequentialCircuit, UNKNOWN } from "../../../circuit/circuit.js";
import { stepsOf } from "../../../simulation/cycles/steps.js";
import { healthyResponses } from "../../../simulation/respond.js";
import { listed, plural, printable } from "../../../support/words.js";
import { type Device, withDropped } from "../../../tester/device.js";
import { withStarts } from "../../../tester/run-starts.js";
import type { Collector } from "../collector.js";
import type { Moment } from "./moment.js";
import type { DumpOptions } from "./options.js";
import type { RunStarts } from "./starts.js";

const MOST_TRIED_ALONE = 16;

/** The first row that fails, and how many do. */
interface Misfit {
  readonly first: number;
  readonly count: number;
}

function misfitOf(circuit: SequentialCircuit, device: Device, rowOf?: Int32Array): Misfit {
  const width = device.nets.length;
  let [first, count, at, last] = [Infinity, 0, 0, -1];
  for (const { values } of healthyResponses(circuit, [device], device.nets))
    for (let i = 0; i < values.length; i++, at++) {
      if ((values[i] ^ device.values[at]) !== 1) continue;
      const row = rowOf?.[Math.floor(at / width)] ?? Math.floor(at / width);
      count += Number(row !== last);
      [first, last] = [Math.min(first, row), row];
    }
  return { first, count };
}

/** A fault spoils both readings, but the wrong one goes astray sooner and more often. */
const fitsBetter = (ours: Misfit, theirs: Misfit): boolean =>
  ours.first > theirs.first && 2 * ours.count < theirs.count;

const choiceWords = (isNew: boolean): string =>
  `the flip-flops are taken to get the ${isNew ? "new values, which fit the dump better. If they took the old, use --at-edge old" : "old values. If they took the new, use --at-edge new"}`;

/** For a circuit that is followed step by step: the same choice, for all inputs at once. */
export function inBetterOrder(
  collector: Collector,
  circuit: SequentialCircuit,
  old: Device,
  wanted: DumpOptions["atEdge"],
): Device {
  const late = { ...old, isEdgeLate: true };
  if (wanted) return wanted === "new" ? late : old;
  const misfit = (device: Device): Misfit => {
    const { device: steps, rowOf } = stepsOf(circuit, device);
    return misfitOf(circuit, steps, rowOf);
  };
  const theirs = misfit(old);
  const ours = theirs.count === 0 ? theirs : misfit(late);
  const isNew = fitsBetter(ours, theirs);
  if (ours.count !== theirs.count)
    collector.warn(`inputs change at the very edge of a clock, and ${choiceWords(isNew)}`);
  return isNew ? late : old;
}

export class Races {
  /** The columns of inputs that reach a flip-flop, with their values just after each edge. */
  private readonly columns: readonly number[];
  private later = new Uint8Array(0);
  /** By index among those, the line of the first race. */
  private readonly lines = new Map<number, number>();
  private readonly reached = new Map<number, number[]>();

  constructor(
    private readonly collector: Collector,
    private readonly circuit: SequentialCircuit,
    private readonly nets: readonly number[],
    private readonly starts: RunStarts,
  ) {
    const cone = faninCone(circuit, circuit.memory.next);
    this.columns = [...nets.keys()].filter(
      (column) => nets[column] < circuit.inputCount && cone[nets[column]] && nets[column] !== circuit.memory.clock?.net,
    );
  }

  see({ before, after, line }: Moment, row: number): void {
    const { columns, lines } = this;
    if ((row + 1) * columns.length > this.later.length) {
      const larger = new Uint8Array(2 * (row + 1) * columns.length);
      larger.set(this.later);
      this.later = larger;
    }
    for (let i = 0; i < columns.length; i++) {
      this.later[row * columns.length + i] = after[columns[i]];
      if (before[columns[i]] !== after[columns[i]] && !lines.has(i)) lines.set(i, line);
    }
  }

  /** `old` has the old values. New ones are taken where the healthy circuit then follows the dump clearly better. */
  resolved(old: Device, wanted: DumpOptions["atEdge"]): Device {
    const racing = [...this.lines.keys()];
    if (racing.length === 0 || wanted === "old") return old;
    if (wanted === "new") return this.reading(old, racing);
    if (misfitOf(this.circuit, old).count === 0) return old;
    let late = this.isBetter(old, racing, []) ? racing : [];
    for (const input of racing.length > 1 && racing.length <= MOST_TRIED_ALONE ? racing : []) {
      const other = late.includes(input) ? late.filter((some) => some !== input) : [...late, input];
      if (this.isBetter(old, other, late)) late = other;
    }
    const named = late.length > 0 ? late : racing;
    const names = listed(named.map((i) => printable(this.circuit.netNames[this.nets[this.columns[i]]])));
    this.collector.warn(
      `${names} ${named.length > 1 ? "change" : "changes"} at the very edge of the clock, and ${choiceWords(late.length > 0)}`,
      this.lines.get(named[0]),
    );
    return late.length > 0 ? this.reading(old, late) : old;
  }

  /** Both readings are judged on the same measurements. */
  private isBetter(old: Device, late: readonly number[], than: readonly number[]): boolean {
    const either = [...new Set([...late, ...than])];
    const [ours, theirs] = [late, than].map((some) => misfitOf(this.circuit, this.reading(old, some, either)));
    return fitsBetter(ours, theirs);
  }

  /** With the new values of the `late` inputs. What was measured behind a `doubted` one belongs to its old value. */
  private reading(old: Device, late: readonly number[], doubted = late): Device {
    const { columns, later, starts } = this;
    const [width, values, runStarts] = [old.nets.length, old.values.slice(), new Map(old.starts)];
    let lost = 0;
    for (const i of doubted) {
      const [column, isLate, behind] = [columns[i], late.includes(i), this.measuredBehind(columns[i])];
      for (let row = 0, first = 0; row < old.vectors; row++, first += width) {
        const value = later[row * columns.length + i];
        if (value === old.values[first + column]) continue;
        for (const other of behind) {
          lost += Number(values[first + other] !== UNKNOWN);
          values[first + other] = UNKNOWN;
        }
        if (!isLate) continue;
        values[first + column] = value;
        // A reset that ends at the edge has acted before it.
        const start = starts.isForcing[column]
          ? starts.after(old.values.subarray(first), row, runStarts.get(row))
          : undefined;
        if (start && Object.keys(start.forced).length > 0) runStarts.set(row, start);
      }
    }
    const what = `${plural(lost, "value")} that ${lost === 1 ? "was" : "were"} measured before inputs changed at the clock's edge`;
    return withDropped(withStarts({ ...old, values }, runStarts), lost > 0 ? [{ kind: "values", what }] : []);
  }

  private measuredBehind(column: number): number[] {
    const { circuit, nets, reached } = this;
    if (!reached.has(column)) {
      const marks = marking(circuit, [nets[column]]);
      for (let net = circuit.inputCount; net < circuit.size; net++)
        marks[net] = Number(inputsOf(circuit, net).some((input) => marks[input]));
      reached.set(
        column,
        [...nets.keys()].filter((other) => other !== column && marks[nets[other]]),
      );
    }
    return reached.get(column) as number[];
  }
}

/** Patterns while they are being filled in, and their check against our own simulation. */
import { type Circuit, netListOf, UNKNOWN } from "../../circuit/circuit.js";
import { healthyValues } from "../../simulation/respond.js";
import { range, sum } from "../../support/collections.js";
import { InputError, located, type Place, type Warn } from "../../support/errors.js";
import { formatNumber, listed, plural, printable } from "../../support/words.js";
import type { Device } from "../../tester/device.js";
import { HELD, MASKED, type Patterns, type Point, pointName } from "../../tester/patterns.js";
import type { ScanChain } from "../../tester/scan.js";
import { stemOf } from "../source.js";

const MOST_PATTERNS = 1_000_000;
const MOST_VALUES = 200_000_000;
/** More wrong values than both of these are no strays. */
const [STRAY_BITS, STRAY_SHARE] = [2, 0.01];

export function checkTableSize(patterns: number, width: number, refuse: (reason: string) => never): void {
  if (patterns > MOST_PATTERNS)
    refuse(`there are more than ${formatNumber(MOST_PATTERNS)} patterns, which is the limit`);
  if (patterns * width > MOST_VALUES)
    refuse(`the patterns hold more than ${formatNumber(MOST_VALUES)} values, which is the limit. Use their first part`);
}

export class PatternTable {
  /** Its columns are those of the result, and only the inputs among them are filled in. */
  readonly inputs: Device;
  readonly bits: Uint8Array;
  readonly pointNets: Int32Array;
  private readonly columns: Int32Array;

  constructor(
    private readonly circuit: Circuit,
    file: string,
    driven: readonly number[],
    readonly points: readonly Point[],
    vectors: number,
  ) {
    this.pointNets = Int32Array.from(points, ({ net }) => net);
    const nets = Int32Array.from(new Set([...driven, ...this.pointNets])).sort();
    checkTableSize(vectors, nets.length, (reason) => {
      throw new InputError(reason, { file, line: 1 });
    });
    this.columns = new Int32Array(circuit.size).fill(-1);
    for (const [column, net] of nets.entries()) this.columns[net] = column;
    const values = new Uint8Array(vectors * nets.length).fill(UNKNOWN);
    this.inputs = { name: stemOf(file), vectors, nets, values, madeFor: netListOf(circuit) };
    this.bits = new Uint8Array(vectors * points.length);
  }

  columnOf(net: number): number {
    return this.columns[net] ?? -1;
  }

  /** Masks the expected values that the netlist contradicts, or throws if they are many. The table is then spent. */
  checked(chains: readonly ScanChain[], scanStart: number, placeOf: (row: number) => Place, warn: Warn): Patterns {
    const { circuit, inputs, bits, points } = this;
    const { values, nets, vectors } = inputs;
    const simulated = healthyValues(circuit, inputs, this.pointNets);
    const columns = this.pointNets.map((net) => this.columns[net]);
    const wrong = new Int32Array(points.length);
    let [compared, firstWrong] = [0, -1];
    for (let row = 0, at = 0; row < vectors; row++)
      for (let i = 0; i < points.length; i++, at++) {
        if (bits[at] & (UNKNOWN | MASKED)) continue;
        const { net, inverted, cell } = points[i];
        const held = bits[at] & HELD ? cell : undefined;
        const expected = (bits[at] & 1) ^ inverted;
        const ours = held ? values[row * nets.length + this.columns[held.state]] : simulated[at];
        if (ours !== UNKNOWN) compared++;
        if (ours === (expected ^ 1)) {
          bits[at] |= MASKED;
          wrong[i]++;
          if (firstWrong < 0) firstWrong = at;
        } else if (!held && net >= circuit.inputCount) values[row * nets.length + columns[i]] = expected;
      }
    if (firstWrong >= 0) this.reportWrong(wrong, compared, firstWrong, placeOf, warn);
    const flushes = chains.length > 0 ? range(0, vectors).filter((row) => this.isFlush(row)) : [];
    return {
      circuit,
      expected: inputs,
      points,
      columns,
      bits,
      chains,
      flushes,
      scanStart,
      contradicted: sum([...wrong]),
    };
  }

  /** Whether the pattern clocks no cell, and the tester compares all that it loaded. */
  private isFlush(row: number): boolean {
    const { points, bits, inputs } = this;
    return points.every(({ cell }, i) => {
      if (!cell) return true;
      const bit = bits[row * points.length + i];
      const loaded = inputs.values[row * inputs.nets.length + this.columns[cell.state]];
      return bit & HELD && (loaded === UNKNOWN || !(bit & (UNKNOWN | MASKED)));
    });
  }

  private reportWrong(
    wrong: Int32Array,
    compared: number,
    first: number,
    placeOf: (row: number) => Place,
    warn: Warn,
  ): void {
    const { points, circuit } = this;
    const row = Math.floor(first / points.length);
    const place = placeOf(row);
    const total = wrong.reduce((all, count) => all + count, 0);
    const where = `at ${listed(
      points.filter((_, i) => wrong[i] > 0).map((point) => printable(pointName(point))),
      3,
    )}, first in pattern ${row}`;
    // Some generators do not simulate a chain's output pin during capture, which says nothing about the netlist.
    const scanOutputs = new Set(points.filter(({ cell }) => cell).map(({ pin }) => pin));
    const telling = points.reduce((all, { pin, cell }, i) => all + (cell || !scanOutputs.has(pin) ? wrong[i] : 0), 0);
    if (telling > Math.max(STRAY_BITS, STRAY_SHARE * compared))
      throw new InputError(
        `the patterns and ${circuit.name} do not belong together: its simulation contradicts ${formatNumber(total)} of ${plural(compared, "expected value")}, ${where}. Check the netlist's version and its cell library`,
        place,
      );
    warn(
      located(
        place,
        `masked ${plural(total, "expected value")} that the simulation of ${circuit.name} contradicts, ${where}`,
      ),
    );
  }
}

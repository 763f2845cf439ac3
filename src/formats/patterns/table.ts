/** Patterns while they are being filled in, and their check against our own simulation. */
import { type Circuit, netListOf, UNKNOWN } from "../../circuit/circuit.js";
import { host } from "../../host/index.js";
import { healthyResponses } from "../../simulation/respond.js";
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

/** Nearly every bit is a plain one that is as we simulate it. Gives the points whose bits are not. */
function copyAgreeing(
  bits: Uint8Array,
  simulated: Uint8Array,
  inverted: Uint8Array,
  row: Uint8Array,
  columns: Int32Array,
): number[] {
  const others: number[] = [];
  for (let i = 0; i < columns.length; i++) {
    const value = bits[i] ^ inverted[i];
    if (value !== simulated[i] || value > 1) others.push(i);
    else if (columns[i] >= 0) row[columns[i]] = value;
  }
  return others;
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
    const values = new Uint8Array(host.sharedMemory(vectors * nets.length)).fill(UNKNOWN);
    this.inputs = { name: stemOf(file), vectors, nets, values, madeFor: netListOf(circuit) };
    this.bits = new Uint8Array(vectors * points.length);
  }

  columnOf(net: number): number {
    return this.columns[net] ?? -1;
  }

  /**
   * Masks the expected values that the netlist contradicts, or throws if they are many. The points that `isSimulated` marks
   * are expected to be as we simulate them. The table is then spent.
   */
  checked(
    chains: readonly ScanChain[],
    scanStart: number,
    placeOf: (row: number) => Place,
    warn: Warn,
    isSimulated?: Uint8Array,
  ): Patterns {
    const { circuit, inputs, bits, points, pointNets } = this;
    const { values, nets, vectors } = inputs;
    const columns = pointNets.map((net) => this.columns[net]);
    const states = Int32Array.from(points, ({ cell }) => (cell ? this.columns[cell.state] : -1));
    const inverted = Uint8Array.from(points, (point) => point.inverted);
    const driven = columns.map((column, i) => (pointNets[i] < circuit.inputCount ? -1 : column));
    const [wrong, copied] = [new Int32Array(points.length), range(0, points.length).filter((i) => isSimulated?.[i])];
    let [compared, firstWrong] = [0, -1];
    const check = (row: number, simulated: Uint8Array): void => {
      const [own, first] = [values.subarray(row * nets.length), row * columns.length];
      for (const i of copied) bits[first + i] = simulated[i];
      const others = copyAgreeing(bits.subarray(first), simulated, inverted, own, driven);
      let count = columns.length - others.length;
      for (const i of others) {
        const bit = bits[first + i];
        if (bit & (UNKNOWN | MASKED)) continue;
        const isHeld = (bit & HELD) !== 0 && states[i] >= 0;
        const expected = (bit & 1) ^ inverted[i];
        const ours = isHeld ? own[states[i]] : simulated[i];
        if (ours !== UNKNOWN) count++;
        if (ours === (expected ^ 1)) {
          bits[first + i] |= MASKED;
          wrong[i]++;
          if (firstWrong < 0) firstWrong = first + i;
        } else if (!isHeld && driven[i] >= 0) own[driven[i]] = expected;
      }
      compared += count;
    };
    let done = 0;
    for (const piece of points.length > 0 ? healthyResponses(circuit, [inputs], pointNets) : [])
      for (let row = 0; row < piece.vectors; row++) check(done++, piece.values.subarray(row * points.length));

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

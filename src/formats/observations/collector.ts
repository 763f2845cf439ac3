import { hasFlipFlops, netListOf, UNKNOWN } from "../../circuit/circuit.js";
import { addTo, range } from "../../support/collections.js";
import { InputError, located, type Place, type Warn } from "../../support/errors.js";
import { formatNumber, printable, quoted } from "../../support/words.js";
import { type Device, type Dropped, withDropped } from "../../tester/device.js";
import { stemOf } from "../source.js";
import { lineCounter } from "../text.js";
import { type Bus, columnBits, prefixedBits } from "./buses.js";
import type { NetNames } from "./net-names.js";
import { logicValue } from "./values.js";

export const MOST_VECTORS = 10_000_000;
const MOST_VALUES = 500_000_000;
const TOO_MANY = `there are more than ${formatNumber(MOST_VECTORS)} vectors, which is the limit`;

/** The values given for a bus. They wait for the end of the file, since plain digits are judged all together. */
interface BusCells {
  readonly bus: Bus;
  readonly columns: readonly number[];
  readonly texts: string[];
  readonly vectors: number[];
  readonly lines: (number | undefined)[];
}

/** Where the values under one name go: the column of a net, or a bus. */
export type Target = number | BusCells;

/** Gathers the vectors of one file, whatever its format, and sorts them into devices. */
export class Collector {
  private readonly nets: number[] = [];
  private readonly columnOfNet = new Map<number, number>();
  private values = new Uint8Array(0);
  /** The room for each vector, which may be more than the nets so far. */
  private stride = 0;
  private rows = 0;
  private readonly owners = new Map<string, number[]>();
  private readonly runs: { readonly label: string; readonly line?: number }[] = [];
  private readonly dropped: Dropped[] = [];
  private readonly buses = new Map<string, BusCells>();

  constructor(
    readonly names: NetNames,
    readonly file: string,
    private readonly onWarning: Warn,
  ) {}

  place(line?: number, column?: number): Place {
    return { file: this.file, line, column };
  }

  error(text: string, line?: number, column?: number): InputError {
    return new InputError(text, this.place(line, column));
  }

  warn(text: string, line?: number): void {
    this.onWarning(located(this.place(line), text));
  }

  /** Warns of values that are left out. `what` names them in each device's verdict. */
  drop(what: string, text: string, line?: number): void {
    this.warn(text, line);
    this.dropped.push({ kind: "values", what });
  }

  /** The column for a net, made at its first mention. */
  column(net: number): number {
    let column = this.columnOfNet.get(net);
    if (column === undefined) {
      column = this.nets.push(net) - 1;
      this.columnOfNet.set(net, column);
      if (column >= this.stride) this.resize(this.rows, this.rows === 0 ? column + 1 : 2 * column + 16);
    }
    return column;
  }

  target(name: string, line?: number): Target {
    const known = this.buses.get(name);
    if (known) return known;
    const bus = this.names.bus(name, this.place(line));
    if (!bus || bus.nets.length === 1) return this.column(bus?.nets[0] ?? this.names.net(name, this.place(line)));
    const cells = { bus, columns: bus.nets.map((net) => this.column(net)), texts: [], vectors: [], lines: [] };
    this.buses.set(name, cells);
    return cells;
  }

  /** Refuses a file with too many vectors before they are read. Each match of `vector` from line `first` on is one. */
  checkCount(text: string, vector: () => RegExp, first = 1): void {
    if (text.length < 2 * MOST_VECTORS) return;
    const [pattern, lineAt] = [vector(), lineCounter(text)];
    let count = 0;
    while (count <= MOST_VECTORS && pattern.test(text))
      if (count > 0 || lineAt(pattern.lastIndex - 1) >= first) count++;
    if (count > MOST_VECTORS) throw this.error(TOO_MANY, lineAt(pattern.lastIndex - 1));
  }

  /** Starts a vector with every net unknown, and returns its number. */
  addVector(line?: number, device?: string): number {
    if (this.rows >= MOST_VECTORS) throw this.error(TOO_MANY, line);
    if ((this.rows + 1) * this.stride > this.values.length) this.resize(2 * this.rows + 1, this.stride);
    if (device !== undefined) this.own(this.rows, device);
    return this.rows++;
  }

  /** A whole vector at once, by column. */
  addRow(values: Uint8Array, line?: number): number {
    const vector = this.addVector(line);
    for (let column = 0; column < this.nets.length; column++)
      this.values[vector * this.stride + column] = values[column];
    return vector;
  }

  own(vector: number, device: string): void {
    addTo(this.owners, device, vector);
  }

  /** Whether a name that is no net says which trace a vector belongs to. */
  isRun(name: string): boolean {
    return /^run$/i.test(name) && hasFlipFlops(this.names.circuit) && !this.names.knows(name);
  }

  setRun(vector: number, text: string, line?: number): void {
    const label = text.normalize("NFKC");
    if (label === "") throw this.error("the run is empty here. Name it on every row", line);
    const last = this.runs[vector - 1];
    this.runs[vector] = last?.label === label ? last : { label, line };
  }

  /** A net may be given twice, as an input that is also an output often is, but not with two values. */
  set(vector: number, column: number, value: number, line?: number): void {
    const at = vector * this.stride + column;
    if (value === UNKNOWN || value === this.values[at]) return;
    if (this.values[at] !== UNKNOWN) throw this.error(`net ${this.nameOf(column)} is both 0 and 1 in one vector`, line);
    this.values[at] = value;
  }

  setText(vector: number, column: Target, text: string, line?: number): void {
    if (typeof column !== "number") {
      if (logicValue(text) === UNKNOWN) return;
      // A program that keeps numbers as floats writes 13.0, and those are exact to 15 digits.
      column.texts.push(text.normalize("NFKC").replace(/^(\d{1,15})[.,]00?$/, "$1"));
      column.vectors.push(vector);
      column.lines.push(line);
      return;
    }
    const value = logicValue(text) ?? logicValue(prefixedBits(text, 1) ?? text);
    if (value === undefined) {
      throw this.error(
        `net ${this.nameOf(column)} has the value ${quoted(text)}: expected 0, 1, or X for unknown`,
        line,
      );
    }
    this.set(vector, column, value, line);
  }

  private settleBuses(): void {
    for (const { bus, columns, texts, vectors, lines } of this.buses.values()) {
      let cell = 0;
      for (const bits of columnBits(bus, texts, (at) => this.place(lines[at]))) {
        for (let i = 0; i < bits.length; i++)
          this.set(vectors[cell], columns[i], bits[i] === "x" ? UNKNOWN : Number(bits[i]), lines[cell]);
        cell++;
      }
    }
    this.buses.clear();
  }

  /** Forgets all but the inputs of these vectors. Call it when the file has been read. */
  keepOnlyInputs(vectors: readonly number[]): void {
    this.settleBuses();
    this.nets.forEach((net, column) => {
      if (net >= this.names.circuit.inputCount)
        for (const vector of vectors) this.values[vector * this.stride + column] = UNKNOWN;
    });
  }

  /** Some of the vectors, as a device. Call it when the file has been read. */
  device(name: string, vectors: number, rowAt: (i: number) => number, nets = Int32Array.from(this.nets)): Device {
    if (this.buses.size > 0) this.settleBuses();
    const values = new Uint8Array(vectors * nets.length);
    for (let i = 0; i < vectors; i++) {
      const from = rowAt(i) * this.stride;
      for (let column = 0; column < nets.length; column++)
        values[i * nets.length + column] = this.values[from + column];
    }
    const device = withDropped({ name, vectors, nets, values, madeFor: netListOf(this.names.circuit) }, this.dropped);
    const runs = this.runs.length > 0 ? this.runStarts(vectors, rowAt) : [];
    return runs.length > 1 ? { ...device, runs } : device;
  }

  private runStarts(vectors: number, rowAt: (i: number) => number): number[] {
    const labelAt = (i: number): string | undefined => this.runs[rowAt(i)]?.label;
    const starts = range(0, vectors).filter((i) => i === 0 || labelAt(i) !== labelAt(i - 1));
    const seen = new Set<string | undefined>();
    const again = starts.find((i) => seen.size === seen.add(labelAt(i)).size);
    if (again === undefined || !this.names.circuit.memory) return starts;
    throw this.error(
      `the run ${quoted(labelAt(again) ?? "")} comes again. Keep each run's rows together`,
      this.runs[rowAt(again)]?.line,
    );
  }

  /** With `each`, a device for every vector, numbered from `firstNumber`. */
  devices(each: boolean, firstNumber: number): Device[] {
    if (this.rows === 0) throw this.error("the file holds no vectors", 1);
    const nets = Int32Array.from(this.nets);
    const device = (name: string, vectors: number, rowAt: (i: number) => number): Device =>
      this.device(name, vectors, rowAt, nets);
    if (each) return Array.from({ length: this.rows }, (_, row) => device(String(firstNumber + row), 1, () => row));
    if (this.owners.size === 0) return [device(stemOf(this.file), this.rows, (i) => i)];
    return [...this.owners].map(([name, rows]) => device(name, rows.length, (i) => rows[i]));
  }

  private nameOf(column: number): string {
    return printable(this.names.circuit.netNames[this.nets[column]]);
  }

  private resize(rows: number, stride: number): void {
    if (this.rows * this.nets.length > MOST_VALUES) {
      throw this.error(`vectors times nets is more than ${formatNumber(MOST_VALUES)}, which is the limit`);
    }
    const values = new Uint8Array(rows * stride).fill(UNKNOWN);
    if (stride === this.stride) values.set(this.values);
    else {
      for (let row = 0; row < this.rows; row++) {
        values.set(this.values.subarray(row * this.stride, (row + 1) * this.stride), row * stride);
      }
    }
    [this.values, this.stride] = [values, stride];
  }
}

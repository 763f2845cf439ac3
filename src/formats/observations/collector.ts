import { type Device, netListOf, UNKNOWN } from "../../circuit/device.js";
import { addTo } from "../../support/collections.js";
import { InputError, located, type Place } from "../../support/errors.js";
import { formatNumber, printable, quoted } from "../../support/words.js";
import { stemOf } from "../source.js";
import type { NetNames } from "./net-names.js";
import { logicValue } from "./values.js";

export const MOST_VECTORS = 10_000_000;
const MOST_VALUES = 500_000_000;

/** Gathers the vectors of one file, whatever its format, and sorts them into devices. */
export class Collector {
  private readonly nets: number[] = [];
  private readonly columnOfNet = new Map<number, number>();
  private values = new Uint8Array(0);
  /** The room for each vector, which may be more than the nets so far. */
  private stride = 0;
  private rows = 0;
  private readonly owners = new Map<string, number[]>();

  constructor(
    readonly names: NetNames,
    readonly file: string,
    private readonly onWarning: (message: string) => void,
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

  /** Starts a vector with every net unknown, and returns its number. */
  addVector(line?: number, device?: string): number {
    if (this.rows >= MOST_VECTORS) {
      throw this.error(`there are more than ${formatNumber(MOST_VECTORS)} vectors, which is the limit`, line);
    }
    if ((this.rows + 1) * this.stride > this.values.length) this.resize(2 * this.rows + 1, this.stride);
    if (device !== undefined) this.own(this.rows, device);
    return this.rows++;
  }

  own(vector: number, device: string): void {
    addTo(this.owners, device, vector);
  }

  /** A net may be given twice, as an input that is also an output often is, but not with two values. */
  set(vector: number, column: number, value: number, line?: number): void {
    const at = vector * this.stride + column;
    if (value === UNKNOWN || value === this.values[at]) return;
    if (this.values[at] !== UNKNOWN) throw this.error(`net ${this.nameOf(column)} is both 0 and 1 in one vector`, line);
    this.values[at] = value;
  }

  setText(vector: number, column: number, text: string, line?: number): void {
    const value = logicValue(text);
    if (value === undefined) {
      throw this.error(
        `net ${this.nameOf(column)} has the value ${quoted(text)}: expected 0, 1, or X for unknown`,
        line,
      );
    }
    this.set(vector, column, value, line);
  }

  /** With `each`, a device for every vector, numbered from `firstNumber`. */
  devices(each: boolean, firstNumber: number): Device[] {
    if (this.rows === 0) throw this.error("the file holds no vectors", 1);
    const nets = Int32Array.from(this.nets);
    const device = (name: string, vectors: number, rowAt: (i: number) => number): Device => {
      const values = new Uint8Array(vectors * nets.length);
      for (let i = 0; i < vectors; i++) {
        const from = rowAt(i) * this.stride;
        for (let column = 0; column < nets.length; column++)
          values[i * nets.length + column] = this.values[from + column];
      }
      return { name, vectors, nets, values, madeFor: netListOf(this.names.circuit) };
    };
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

/** A VCD file as a device. Only the present value of each net is kept, and the vectors that are sampled. */

import { UNKNOWN } from "../../../circuit/circuit.js";
import { hasCycles } from "../../../circuit/memory.js";
import type { Buffer } from "../../../host/index.js";
import { addTo, IntList } from "../../../support/collections.js";
import { quoted } from "../../../support/words.js";
import type { Device } from "../../../tester/device.js";
import { stemOf } from "../../source.js";
import { recoderFor } from "../../text.js";
import type { Collector } from "../collector.js";
import type { Moment } from "./moment.js";
import type { DumpOptions } from "./options.js";
import { EdgeSampler, type Sampler, SettledSampler } from "./samplers.js";
import { clockIn, signalsOf } from "./signals.js";
import { type DumpListener, DumpParser, shortKey, type Variable } from "./syntax.js";
import { withUnknownOutputs } from "./unknowns.js";

/** With the weak and undefined values of VHDL. */
const LEVELS = new Int8Array(256).fill(-1);
for (const [i, char] of [..."0lL1hHxXzZuUwW-"].entries())
  LEVELS[char.charCodeAt(0)] = Math.min(UNKNOWN, Math.floor(i / 3));

class Dump implements DumpListener {
  private sampler?: Sampler;
  /** For each code, a column for each bit of each variable that has it. */
  private readonly targets = new Map<string, (readonly number[])[]>();
  /** The columns of the codes of single bits, by `shortKey`. */
  private readonly bitTargets: (readonly number[] | undefined)[] = [];
  private readonly moment = {
    step: 0,
    line: 1,
    isFirst: true,
    isLate: false,
    before: new Uint8Array(),
    after: new Uint8Array(),
    touched: new IntList(),
  };
  private hasTime = false;
  private isTouched = new Uint8Array();

  constructor(
    private readonly collector: Collector,
    private readonly options: DumpOptions,
  ) {}

  declared(variables: readonly Variable[], line: number): void {
    const { collector, targets } = this;
    const { memory, netNames } = collector.names.circuit;
    const { signals, top } = signalsOf(collector, variables, this.options.scope ?? undefined, line);
    const nets: number[] = [];
    for (const { code } of variables) targets.set(code, []);
    for (const signal of signals) {
      const columns = signal.nets.map((net) => (net < 0 ? -1 : collector.column(net)));
      for (const [bit, column] of columns.entries()) if (column >= 0) nets[column] = signal.nets[bit];
      addTo(targets, signal.variable.code, columns);
    }
    const unknown = (): Uint8Array<ArrayBuffer> => new Uint8Array(nets.length + 1).fill(UNKNOWN);
    Object.assign(this.moment, { line, before: unknown(), after: unknown() });
    this.isTouched = new Uint8Array(nets.length + 1);
    const name = this.options.clock ?? (memory?.clock && netNames[memory.clock.net]);
    if (!name && hasCycles(collector.names.circuit))
      throw collector.error(
        "the netlist names no clock, so say with --clock which signal's edges are the cycles",
        line,
      );
    if (name) {
      const { variable, bit } = clockIn(collector, variables, name, top, line);
      addTo(
        targets,
        variable.code,
        Array.from({ length: variable.width }, (_, i) => (i === bit ? nets.length : -1)),
      );
    }
    for (const [code, all] of targets) {
      const key = shortKey(Uint8Array.from(code, (char) => char.charCodeAt(0)));
      if (key >= 0 && all.every(({ length }) => length === 1))
        this.bitTargets[key] = all.flat().filter((column) => column >= 0);
    }

    const level = memory?.clock?.edge === "falling" ? 0 : 1;
    this.sampler = name
      ? new EdgeSampler(collector, nets, { name, level }, this.options.atEdge ?? undefined)
      : new SettledSampler(collector, nets, this.options.atEdge ?? undefined);
  }

  advance(step: number, line: number): void {
    const { moment } = this;
    moment.isLate ||= moment.isFirst && step > 0 && !(this.hasTime && moment.touched.length > 0);
    // Values may come before the first time. If that is 0, they belong to it.
    if (this.hasTime || step > 0) this.settle();
    this.hasTime = true;
    moment.step = step;
    moment.line = line;
  }

  changeBit(key: number, char: number): boolean {
    const columns = LEVELS[char] < 0 || key < 0 ? undefined : this.bitTargets[key];
    if (!columns) return false;
    for (let i = 0; i < columns.length; i++) this.set(columns[i], LEVELS[char]);
    return true;
  }

  change(code: string, bits: string, line: number): void {
    const { collector } = this;
    const targets = this.targets.get(code);
    if (!targets) throw collector.error(`no $var has the code ${quoted(code)}`, line);
    // A short value is extended with 0, unless it begins with an unknown.
    const filler = LEVELS[bits.charCodeAt(0)] === UNKNOWN ? UNKNOWN : 0;
    for (const columns of targets) {
      const missing = columns.length - bits.length;
      if (missing < 0) throw collector.error(`${quoted(bits)} has more bits than its variable`, line);
      for (let bit = 0; bit < columns.length; bit++) {
        const level = bit < missing ? filler : LEVELS[bits.charCodeAt(bit - missing)];
        if (level < 0) throw collector.error(`${quoted(bits)} is no logic value: expected 0, 1, x or z`, line);
        if (columns[bit] >= 0) this.set(columns[bit], level);
      }
    }
  }

  pause(line: number): void {
    this.sampler?.pause(line);
  }

  end(name: string): Device {
    this.settle();
    return (this.sampler as Sampler).end(this.moment, name);
  }

  private set(column: number, level: number): void {
    this.moment.after[column] = level;
    if (!this.isTouched[column]) this.moment.touched.push(column);
    this.isTouched[column] = 1;
  }

  private settle(): void {
    const { moment } = this;
    const { touched, before, after } = moment;
    this.sampler?.see(moment satisfies Moment);
    for (let i = 0; i < touched.length; i++) {
      const column = touched.data[i];
      before[column] = after[column];
      this.isTouched[column] = 0;
    }
    moment.isFirst &&= touched.length === 0;
    touched.length = 0;
  }
}

export class VcdReader {
  private readonly dump: Dump;
  private readonly parser: DumpParser;
  private recode?: (piece: Buffer) => Buffer;

  constructor(
    private readonly collector: Collector,
    options: DumpOptions,
  ) {
    this.dump = new Dump(collector, options);
    this.parser = new DumpParser(collector, this.dump);
  }

  write(bytes: Buffer): void {
    this.recode ??= recoderFor(bytes);
    this.parser.write(this.recode(bytes));
  }

  /** With `each`, a device for every vector, numbered from `firstNumber`. */
  devices(each: boolean, firstNumber: number): Device[] {
    const { collector, parser } = this;
    parser.end();
    const whole = this.dump.end(stemOf(collector.file));
    if (whole.vectors === 0) throw collector.error("the dump holds no settled values", parser.line);
    const { circuit } = collector.names;
    if (!each) return [withUnknownOutputs(circuit, whole)];
    const width = whole.nets.length;
    return Array.from({ length: whole.vectors }, (_, row) =>
      withUnknownOutputs(circuit, {
        ...whole,
        name: String(firstNumber + row),
        vectors: 1,
        values: whole.values.slice(row * width, (row + 1) * width),
      }),
    );
  }
}

/** A VCD file as a device. Only the present value of each net is kept, and the vectors that are sampled. */

import { UNKNOWN } from "../../../circuit/circuit.js";
import type { Buffer } from "../../../host/index.js";
import { addTo } from "../../../support/collections.js";
import { quoted } from "../../../support/words.js";
import type { Device } from "../../../tester/device.js";
import { stemOf } from "../../source.js";
import { recoderFor } from "../../text.js";
import type { Collector } from "../collector.js";
import type { DumpOptions } from "./options.js";
import { EdgeSampler, type Moment, type Sampler, SettledSampler } from "./samplers.js";
import { clockIn, signalsOf } from "./signals.js";
import { type DumpListener, DumpParser, type Variable } from "./syntax.js";

/** With the weak and undefined values of VHDL. */
const LEVELS = new Map([..."0lL1hHxXzZuUwW-"].map((char, i) => [char, Math.min(UNKNOWN, Math.floor(i / 3))]));

class Dump implements DumpListener {
  private sampler?: Sampler;
  /** For each code, a column for each bit of each variable that has it. */
  private readonly targets = new Map<string, (readonly number[])[]>();
  private moment = {
    time: Number.NaN,
    line: 1,
    isFirst: true,
    before: new Uint8Array(),
    after: new Uint8Array(),
    touched: [] as number[],
  };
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
    this.moment = { ...this.moment, line, before: unknown(), after: unknown() };
    this.isTouched = new Uint8Array(nets.length + 1);
    const name = this.options.clock ?? (memory?.clock && netNames[memory.clock.net]);
    if (!name && memory)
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
    const level = memory?.clock?.edge === "falling" ? 0 : 1;
    this.sampler = name ? new EdgeSampler(collector, nets, { name, level }) : new SettledSampler(collector, nets);
  }

  advance(time: number, line: number): void {
    const { moment } = this;
    // Values may come before the first time, and then belong to it.
    if (!Number.isNaN(moment.time)) this.settle();
    [moment.time, moment.line] = [time, line];
  }

  change(code: string, bits: string, line: number): void {
    const { moment, isTouched, collector } = this;
    const targets = this.targets.get(code);
    if (!targets) throw collector.error(`no $var has the code ${quoted(code)}`, line);
    for (const columns of targets) {
      if (bits.length > columns.length) throw collector.error(`${quoted(bits)} has more bits than its variable`, line);
      // A short value is extended with 0, unless it begins with an unknown.
      const filler = LEVELS.get(bits[0]) === UNKNOWN ? "x" : "0";
      for (let bit = 0; bit < columns.length; bit++) {
        const [column, level] = [columns[bit], LEVELS.get(bits[bit + bits.length - columns.length] ?? filler)];
        if (level === undefined)
          throw collector.error(`${quoted(bits)} is no logic value: expected 0, 1, x or z`, line);
        if (column < 0) continue;
        moment.after[column] = level;
        if (!isTouched[column]) moment.touched.push(column);
        isTouched[column] = 1;
      }
    }
  }

  pause(line: number): void {
    this.sampler?.pause(line);
  }

  end(): number[] {
    this.moment.time ||= 0;
    this.settle();
    return (this.sampler as Sampler).end(this.moment);
  }

  private settle(): void {
    const { moment } = this;
    this.sampler?.see(moment satisfies Moment);
    for (const column of moment.touched) {
      moment.before[column] = moment.after[column];
      this.isTouched[column] = 0;
    }
    moment.isFirst &&= moment.touched.length === 0;
    moment.touched.length = 0;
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
    this.parser.write(this.recode(bytes).toString("latin1"));
  }

  /** With `each`, a device for every vector, numbered from `firstNumber`. */
  devices(each: boolean, firstNumber: number): Device[] {
    const { collector, parser } = this;
    parser.end();
    const rows = this.dump.end();
    if (rows.length === 0) throw collector.error("the dump holds no settled values", parser.line);
    if (each) return rows.map((row, i) => collector.device(String(firstNumber + i), 1, () => row));
    return [collector.device(stemOf(collector.file), rows.length, (i) => rows[i])];
  }
}

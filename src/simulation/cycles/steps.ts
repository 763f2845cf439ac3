/**
 * A device's rows as the steps that `circuit/clocking/stepped.ts` takes. A row is some changes of the inputs, a change
 * takes levels until it has settled, and a level is one step unless gates form loops. Only a change's last step is measured.
 */

import { type Circuit, inputPorts, type SequentialCircuit, type Timing, UNKNOWN } from "../../circuit/circuit.js";
import { IntList } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import { printable } from "../../support/words.js";
import { type Device, levelsOf, type RunStart } from "../../tester/device.js";
import { type Settling, settlingOf } from "./levels.js";

export interface Steps {
  /** With a row for each step. */
  readonly device: Device;
  /** For each step, the given row that it leads up to. Nothing if each row is one step. */
  readonly rowOf?: Int32Array;
}

const MOST_VALUES = 2 ** 31;
const ONE_LEVEL: Settling = { levels: 1, isCyclic: false };

class Scheduler {
  private readonly timing: Timing;
  /** The device's nets, then the clocks that it lacks, and last the phases. */
  private readonly nets: Int32Array;
  private readonly clocks: readonly number[];
  private readonly data: readonly number[];
  /** The column of the clock whose cycles the rows are, and its value just before the edge. */
  private readonly cycle?: { readonly column: number; readonly rest: number };
  private readonly settlings = new Map<string, Settling>();
  private readonly rowOf = new IntList();
  private values = new Uint8Array(1024);
  /** The inputs of the last step. Nothing at the start of a run. */
  private now?: Uint8Array;

  constructor(
    private readonly circuit: SequentialCircuit,
    private readonly given: Device,
  ) {
    const { memory, netByName, inputCount } = circuit;
    this.timing = memory.timing as Timing;
    const isImplied = memory.clock && circuit.netNames[memory.clock.net] === "";
    const named = given.clock === undefined ? undefined : netByName.get(given.clock);
    const clock =
      named === undefined || named >= inputCount || isImplied || named === memory.clock?.net
        ? memory.clock
        : { net: named, edge: "rising" };
    // One that the user names takes the place of a single one of ours.
    const ours = memory.clock ? [] : this.timing.clocks;
    const clocks = [...new Set([...ours, ...(clock ? [clock.net] : [])])];
    const { begins, closes, drifts, commits } = this.timing.phases;
    this.nets = Int32Array.from(new Set([...given.nets, ...clocks, begins, closes, drifts, commits]));
    this.clocks = clocks.map((net) => this.nets.indexOf(net));
    this.data = [...given.nets.keys()].filter(
      (column) => given.nets[column] < inputCount && !this.clocks.includes(column),
    );
    if (!clock) return;
    // A table may say at which level the clock rests. If it has both, its rows are moments.
    const [level = Number(clock.edge === "falling"), other] = given.moments ? [] : levelsOf(given, clock.net);
    if (other === undefined) this.cycle = { column: this.nets.indexOf(clock.net), rest: level };
  }

  steps(): Steps {
    const { given, nets } = this;
    const firsts = new Set(given.runs ?? [0]);
    const [runs, starts]: [number[], Map<number, RunStart>] = [[], new Map()];
    for (let row = 0; row < given.vectors; row++) {
      if (firsts.has(row)) {
        const start = given.starts?.get(row);
        if (start) starts.set(this.rowOf.length, start);
        runs.push(this.rowOf.length);
        this.now = undefined;
      }
      const first = this.rowOf.length;
      this.addRow(row);
      if (firsts.has(row) && !given.moments) this.showStart(first);
    }
    const vectors = this.rowOf.length;
    const device = {
      name: given.name,
      vectors,
      nets,
      values: this.values.subarray(0, vectors * nets.length),
      runs,
      starts,
    };
    return { device, rowOf: this.rowOf.view() };
  }

  private addRow(row: number): void {
    const { given, cycle } = this;
    const [width, before] = [given.nets.length, this.rowOf.length];
    const own = given.values.subarray(row * width, (row + 1) * width);
    const { moments } = given;
    if (moments) {
      for (let moment = moments.ends[row - 1] ?? 0; moment < moments.ends[row]; moment++) {
        const values = moments.values.subarray(moment * (width + 1), (moment + 1) * (width + 1));
        const inputs = this.inputsIn(values);
        // The clock that sampled the dump stands in for one that is not in it.
        if (cycle && cycle.column >= width) inputs[cycle.column] = values[width];
        const steps = this.rowOf.length;
        this.change(inputs, row);
        if (this.rowOf.length > steps) this.measure(values);
      }
    } else if (cycle) {
      for (const level of this.now ? [1 - cycle.rest, cycle.rest] : [])
        this.settle((this.now as Uint8Array).with(cycle.column, level), row);
      this.settle(this.inputsIn(own).with(cycle.column, cycle.rest), row);
    } else this.change(this.inputsIn(own), row);
    if (this.rowOf.length === before) this.addLevels(this.now ?? this.inputsIn(own), row, ONE_LEVEL);
    this.measure(own);
  }

  private measure(values: Uint8Array): void {
    const { nets, given, circuit } = this;
    const last = (this.rowOf.length - 1) * nets.length;
    for (let column = 0; column < given.nets.length; column++)
      if (nets[column] >= circuit.inputCount) this.values[last + column] = values[column];
  }

  /** What no edge has reached yet had its measured value from the first step on, where it gives the start. */
  private showStart(first: number): void {
    const { nets, values, circuit, timing } = this;
    const steady = new Set(timing.steady.map((gate) => circuit.pins?.measured[gate] ?? gate));
    const last = this.rowOf.length - 1;
    for (const [column, net] of nets.entries())
      if (steady.has(net)) values[first * nets.length + column] = values[last * nets.length + column];
  }

  private inputsIn(values: Uint8Array): Uint8Array {
    const inputs = new Uint8Array(this.nets.length).fill(UNKNOWN);
    for (const columns of [this.data, this.clocks])
      for (const column of columns) if (column < this.given.nets.length) inputs[column] = values[column];
    return inputs;
  }

  /**
   * Of inputs that change together the clocks come first, unless the device says otherwise. The others then come a level
   * later, as after `<=`, so they race with the clocks that flip-flops make.
   */
  private change(inputs: Uint8Array, row: number): void {
    const { now, given } = this;
    const halfway = (now ?? inputs).slice();
    for (const column of given.isEdgeLate ? this.data : this.clocks) halfway[column] = inputs[column];
    const [first, second] = [this.settling(now, halfway), this.settling(halfway, inputs)];
    if (now && first && second && !given.isEdgeLate) {
      const isCyclic = first.isCyclic || second.isCyclic;
      const levels = isCyclic ? first.levels + second.levels : Math.max(first.levels - 1, second.levels);
      this.addLevels(halfway, row, ONE_LEVEL);
      this.addLevels(inputs, row, { levels, isCyclic });
    } else for (const next of now ? [halfway, inputs] : [inputs]) this.settle(next, row);
  }

  private settle(inputs: Uint8Array, row: number): void {
    const settling = this.settling(this.now, inputs);
    if (settling) this.addLevels(inputs, row, settling);
  }

  /** Nothing if no input changes. */
  private settling(from: Uint8Array | undefined, inputs: Uint8Array): Settling | undefined {
    const { clocks, data, nets, timing } = this;
    const moves = (column: number): boolean => from?.[column] !== inputs[column] || inputs[column] === UNKNOWN;
    const [ticking, hasData] = [clocks.filter(moves), data.some(moves)];
    if (from && ticking.length === 0 && !hasData) return undefined;
    const key = `${!from} ${ticking} ${hasData} ${clocks.map((column) => inputs[column])}`;
    if (!this.settlings.has(key)) {
      const { netlist } = timing;
      const isClock = new Set(clocks.map((column) => nets[column]));
      const others = hasData ? inputPorts(this.circuit).filter((net) => !isClock.has(net)) : [];
      const changed = [...ticking.map((column) => nets[column]), ...others].filter((net) => net < netlist.inputCount);
      const levels = new Map(clocks.map((column) => [nets[column], inputs[column]]));
      this.settlings.set(key, settlingOf(netlist, { inputs: from && changed, clocks: levels }));
    }
    return this.settlings.get(key);
  }

  private addLevels(inputs: Uint8Array, row: number, { levels, isCyclic }: Settling): void {
    const { passes } = this.timing;
    const [width, steps] = [this.nets.length, Math.max(1, 2 * passes)];
    this.reserve((this.rowOf.length + levels * steps) * width);
    for (let level = 0; level < levels; level++)
      for (let step = 0; step < steps; step++) {
        const end = (this.rowOf.length + 1) * width;
        this.values.set(inputs, end - width);
        this.values[end - 4] = Number(!this.now && level === 0);
        this.values[end - 3] = Number(isCyclic && level === levels - 2);
        this.values[end - 2] = Number(step < passes);
        this.values[end - 1] = Number(step === steps - 1);
        this.rowOf.push(row);
      }
    this.now = inputs;
  }

  private reserve(length: number): void {
    if (length <= this.values.length) return;
    if (length > MOST_VALUES)
      throw new InputError(
        `the clocks of ${this.circuit.name} take too many steps to follow through all of ${printable(this.given.name)}. Use its first rows`,
      );
    const larger = new Uint8Array(Math.min(MOST_VALUES, 2 * length));
    larger.set(this.values);
    this.values = larger;
  }
}

/** A circuit with pins has the same inputs, but measures at other nodes. */
const known = new WeakMap<Device, { readonly circuit: Circuit; readonly steps: Steps }>();

/** A device that consists of steps already stays as it is. */
export function stepsOf(circuit: SequentialCircuit, device: Device): Steps {
  if (!circuit.memory.timing || device.nets.includes(circuit.memory.timing.phases.begins)) return { device };
  if (known.get(device)?.circuit !== circuit)
    known.set(device, { circuit, steps: new Scheduler(circuit, device).steps() });
  return known.get(device)?.steps as Steps;
}

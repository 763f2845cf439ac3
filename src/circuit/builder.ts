import { adjacency, IntList } from "../support/collections.js";
import { InputError, located, type Place } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { formatNumber, listed, plural, printable } from "../support/words.js";
import { type Circuit, type FlipFlop, Op } from "./circuit.js";
import type { GateType } from "./gate-types.js";

export type Position = Pick<Place, "line" | "column">;

/** Nets and helper nodes together. */
export const MOST_NODES = 10_000_000;

const [UNDRIVEN, INPUT, GATE, IDEAL] = [0, 1, 2, 3];

/** Collects a netlist in any order, checks it, and numbers it. Every reader of netlists ends here. */
export class CircuitBuilder {
  private readonly idByName = new Map<string, number>();
  private readonly names: string[] = [];
  private readonly types: string[] = [];
  private readonly gateNames = new Map<number, string>();
  private readonly role = new IntList();
  private readonly op = new IntList();
  /** Where the net is driven, or until then, where it was first named. */
  private readonly line = new IntList();
  private readonly column = new IntList();
  private readonly firstPin = new IntList();
  private readonly pinCount = new IntList();
  private readonly pins = new IntList();
  private readonly inputs: number[] = [];
  /** Each declared output, and the net that shows it: the same, but for a don't-care. */
  private readonly outputs = new Map<number, number>();
  private readonly flipFlops: FlipFlop[] = [];
  private readonly starts = new Map<number, 0 | 1>();
  private readonly unknowns: number[] = [];
  private readonly open = new Set<number>();
  private readonly nodes = new IntList();
  private readonly warnings = new Set<string>();
  /** The left and right index of each bus, for a format that declares them. */
  readonly declaredBuses = new Map<string, readonly [left: number, right: number]>();

  constructor(readonly file?: string) {}

  /** The net of this name, made at its first mention. */
  net(name: string, at: Position = {}): number {
    let id = this.idByName.get(name);
    if (id === undefined) {
      id = this.unnamedNet(at);
      this.names[id] = name;
      this.idByName.set(name, id);
    }
    return id;
  }

  /** A new net. If the name is taken it gets a suffix, since names that a reader makes up may clash with the file's. */
  newNet(name: string, at: Position = {}): number {
    return this.net(this.idByName.has(name) ? this.newNetName(`${name}~${this.names.length}`) : name, at);
  }

  private newNetName(name: string): string {
    return this.idByName.has(name) ? this.newNetName(`${name}~`) : name;
  }

  private unnamedNet(at: Position = {}): number {
    if (this.names.length >= MOST_NODES) {
      throw this.error(`the netlist has more than ${formatNumber(MOST_NODES)} nets, which is the limit`, at);
    }
    this.types.push("");
    this.role.push(UNDRIVEN);
    this.op.push(0);
    this.firstPin.push(0);
    this.pinCount.push(0);
    this.line.push(at.line ?? 0);
    this.column.push(at.column ?? 0);
    return this.names.push("") - 1;
  }

  find(name: string): number | undefined {
    return this.idByName.get(name);
  }

  nameOf(net: number): string {
    return this.names[net];
  }

  isDriven(net: number): boolean {
    return this.role.data[net] !== UNDRIVEN;
  }

  /** Driven, and by no input or flip-flop. */
  isComputed(net: number): boolean {
    return this.role.data[net] >= GATE;
  }

  /** Marks the nets that a node or a flip-flop reads, so far. */
  readNets(): Uint8Array {
    const read = new Uint8Array(this.names.length);
    for (let i = 0; i < this.pins.length; i++) read[this.pins.data[i]] = 1;
    for (const { next, clock = next } of this.flipFlops) read[next] = read[clock] = 1;
    return read;
  }

  /** A value that the netlist leaves open, apart from every other. If anything reads it, it is an unnamed input. */
  unknown(at: Position = {}): number {
    const net = this.unnamedNet(at);
    this.claim(net, INPUT, at);
    this.unknowns.push(net);
    return net;
  }

  /** An input port of a part that is left unconnected: unknown, where another undriven net is an error. */
  leaveOpen(net: number): void {
    this.open.add(net);
  }

  /** Makes an output unknown while `condition` is 1. If `isRead`, those who read it still get the value as specified. */
  dontCare(output: number, condition: number, isRead: boolean, at: Position): void {
    const either = (value: number): number[] => [
      this.helper(Op.And, [this.not(condition, at), value], at),
      this.helper(Op.And, [condition, this.unknown(at)], at),
    ];
    const { op, firstPin, pinCount, pins } = this;
    if (!this.isComputed(output)) return;
    if (isRead) {
      const name = this.names[output];
      const port = this.newNet(`${name}_specified`, at);
      [this.names[output], this.names[port]] = [this.names[port], name];
      this.idByName.set(name, port).set(this.names[output], output);
      this.gateNames.set(output, name);
      this.ideal(port, Op.Or, either(output), at);
      this.outputs.set(output, port);
    } else {
      const first = firstPin.data[output];
      const inputs = Array.from(pins.data.subarray(first, first + pinCount.data[output]));
      this.wire(output, Op.Or, either(this.helper(op.data[output] as Op, inputs, at)));
    }
  }

  input(net: number, at: Position = {}): void {
    this.claim(net, INPUT, at);
    this.inputs.push(net);
  }

  output(net: number): void {
    this.outputs.set(net, net);
  }

  /** Read as full scan: its output becomes an input, after the others, and its data pin an output. */
  flipFlop(output: number, next: number, at: Position = {}, more: Omit<FlipFlop, "output" | "next"> = {}): void {
    this.claim(output, INPUT, at);
    this.flipFlops.push({ output, next, ...more });
  }

  /** The value at power-up of the flip-flop, if any, that drives this net. */
  startAt(net: number, value: 0 | 1): void {
    this.starts.set(net, value);
  }

  /** A node that can fail. `name` is for formats that name components apart from nets. */
  gate(
    net: number,
    type: Pick<GateType, "name" | "op">,
    inputs: readonly number[],
    at: Position = {},
    name?: string,
  ): void {
    this.node(net, GATE, type.op, inputs, at);
    this.types[net] = type.name;
    if (name !== undefined) this.gateNames.set(net, name);
  }

  /** A node that cannot fail: a wire, a supply rail, or a part of a gate. */
  ideal(net: number, op: Op, inputs: readonly number[], at: Position = {}): void {
    this.node(net, IDEAL, op, inputs, at);
  }

  /** An unnamed ideal node. */
  helper(op: Op, inputs: readonly number[], at: Position = {}): number {
    const net = this.unnamedNet(at);
    this.ideal(net, op, inputs, at);
    return net;
  }

  not(net: number, at: Position = {}): number {
    return this.helper(Op.Nand, [net], at);
  }

  warn(text: string, at: Position = {}): void {
    this.warnings.add(located({ file: this.file, line: at.line }, text));
  }

  error(text: string, { line, column }: Position = {}): InputError {
    return new InputError(text, { file: this.file, line, column });
  }

  build(name: string): Circuit {
    this.scanFlipFlops();
    if (this.nodes.length + this.inputs.length + this.outputs.size === 0) {
      throw this.error("the netlist is empty: it has no inputs, outputs or gates", { line: 1 });
    }
    this.settleUnknowns();
    const order = this.topologicalOrder();
    if (this.outputs.size === 0) this.warn("the netlist declares no outputs");
    const size = order.length;
    const number = new Int32Array(this.names.length).fill(-1);
    for (let net = 0; net < size; net++) number[order[net]] = net;
    const eachWire = (link: (reader: number, net: number) => void): void => {
      for (let net = 0; net < size; net++) {
        const first = this.firstPin.data[order[net]];
        for (let i = 0; i < this.pinCount.data[order[net]]; i++) link(net, number[this.pins.data[first + i]]);
      }
    };
    this.idByName.forEach((id, text) => {
      if (number[id] < 0) this.idByName.delete(text);
      else if (number[id] !== id) this.idByName.set(text, number[id]);
    });
    const [op, isGate] = [new Uint8Array(size), new Uint8Array(size)];
    for (let net = 0; net < size; net++) {
      op[net] = this.op.data[order[net]];
      isGate[net] = this.role.data[order[net]] === GATE ? 1 : 0;
    }
    const kept = (id?: number): number | undefined => (id === undefined || number[id] < 0 ? undefined : number[id]);
    const netNames = order.map((id) => this.names[id]);
    return {
      name,
      warnings: [...this.warnings],
      flipFlops: this.flipFlops.map(({ output, next, clock, edge, start, set, reset }) => ({
        output: number[output],
        next: number[next],
        clock: kept(clock),
        edge,
        start: start ?? this.starts.get(output),
        set: kept(set),
        reset: kept(reset),
      })),
      size,
      inputCount: this.inputs.length,
      outputs: Int32Array.from(this.outputs.values(), (id) => number[id]),
      op,
      fanin: adjacency(size, eachWire),
      fanout: adjacency(size, (link) => eachWire((reader, net) => link(net, reader))),
      isGate,
      netNames,
      gateNames: this.gateNames.size > 0 ? order.map((id) => this.gateNames.get(id) ?? this.names[id]) : netNames,
      gateTypes: order.map((id) => this.types[id]),
      netByName: this.idByName,
      declaredBuses: this.declaredBuses,
    };
  }

  private scanFlipFlops(): void {
    const [first] = this.flipFlops;
    for (const [index, flipFlop] of this.flipFlops.entries()) {
      const { output, next: data } = flipFlop;
      // A constant, or the logic of an enable or a reset, has no name to be measured by.
      const pin = this.names[data] ? data : this.newNet(`${this.names[output]}_next`, this.positionOf(output));
      if (pin !== data) this.ideal(pin, Op.And, [data], this.positionOf(output));
      this.inputs.push(output);
      this.output(pin);
      this.flipFlops[index] = { ...flipFlop, next: pin };
    }
    if (!first) return;
    const [output, data] = [first.output, first.next].map((net) => printable(this.names[net]));
    const example = `each one's output (such as ${output}) is an input, and ${data ? `the net at its data pin (such as ${data})` : `its next state (such as ${printable(this.names[this.flipFlops[0].next])})`} an output`;
    this.warn(`${plural(this.flipFlops.length, "flip-flop")} read as full scan: ${example}`);
  }

  /** An undriven net that reaches no output is unknown. One that does is left for the ordering to refuse. */
  private settleUnknowns(): void {
    const read = new Uint8Array(this.names.length);
    const floating: number[] = [];
    for (let i = 0; i < this.pins.length; i++) {
      const net = this.pins.data[i];
      if (!read[net] && !this.isDriven(net)) floating.push(net);
      read[net] = 1;
    }
    for (const net of this.outputs.values())
      if (!read[net] && this.open.has(net) && !this.isDriven(net)) floating.push(net);
    const unknowns = this.unknowns.filter((net) => read[net]);
    const float = (net: number): number => {
      const value = this.unknown(this.positionOf(net));
      this.ideal(net, Op.And, [value], this.positionOf(net));
      return value;
    };
    for (const net of floating) if (this.open.has(net)) unknowns.push(float(net));
    if (unknowns.length > 0) {
      const count = plural(unknowns.length, "value");
      this.warn(
        `the netlist leaves ${count} unknown (x, z, an open input or a don't-care), so either 0 or 1 is healthy there`,
        this.positionOf(unknowns[0]),
      );
    }
    const matters = floating.length > 0 ? this.outputCone() : read;
    const dead = floating.filter((net) => !matters[net] && !this.isDriven(net));
    if (dead.length > 0) {
      const names = listed(dead.map((net) => printable(this.names[net])));
      this.warn(`nothing drives ${names}, which no output depends on: taken as unknown`, this.positionOf(dead[0]));
    }
    for (const net of [...unknowns, ...dead.map(float)]) this.inputs.push(net);
  }

  private outputCone(): Uint8Array {
    const marked = new Uint8Array(this.names.length);
    const pending = [...this.outputs.values()];
    for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
      if (marked[net]) continue;
      marked[net] = 1;
      for (let i = 0; i < this.pinCount.data[net]; i++) pending.push(this.pins.data[this.firstPin.data[net] + i]);
    }
    return marked;
  }

  private positionOf(net: number): Position {
    return { line: this.line.data[net] || undefined, column: this.column.data[net] || undefined };
  }

  private claim(net: number, role: number, at: Position): void {
    if (this.isDriven(net)) {
      const first = this.role.data[net] === INPUT ? "declared an input or a flip-flop" : "driven";
      throw this.error(
        `net ${printable(this.names[net])} is driven twice: it is already ${first} on line ${this.line.data[net]}`,
        at,
      );
    }
    this.role.data[net] = role;
    this.line.data[net] = at.line ?? 0;
    this.column.data[net] = at.column ?? 0;
  }

  private node(net: number, role: number, op: Op, inputs: readonly number[], at: Position): void {
    this.claim(net, role, at);
    this.wire(net, op, inputs);
    this.nodes.push(net);
  }

  private wire(net: number, op: Op, inputs: readonly number[]): void {
    this.op.data[net] = op;
    this.firstPin.data[net] = this.pins.length;
    this.pinCount.data[net] = inputs.length;
    for (const input of inputs) this.pins.push(input);
  }

  /** Depth first with a stack of our own, since netlists are deeper than the call stack. Keeps the file's order. */
  private topologicalOrder(): number[] {
    const [NEW, OPEN, DONE] = [0, 1, 2];
    const state = new Uint8Array(this.names.length);
    const nextPin = new Int32Array(this.names.length);
    const order = [...this.inputs];
    for (const net of order) state[net] = DONE;
    // Gates go first so that an error below a helper can name the gate that it belongs to.
    const nodes = this.nodes.view();
    const path: number[] = [];
    for (let i = 0; i < 2 * nodes.length; i++) {
      const start = nodes[i % nodes.length];
      if (state[start] === NEW && (i >= nodes.length || this.names[start])) path.push(start);
      while (path.length > 0) {
        const net = path[path.length - 1];
        state[net] = OPEN;
        if (nextPin[net] === this.pinCount.data[net]) {
          state[net] = DONE;
          order.push(path.pop() as number);
          continue;
        }
        const input = this.pins.data[this.firstPin.data[net] + nextPin[net]++];
        if (state[input] === OPEN) throw this.cycle(path.slice(path.indexOf(input)));
        if (!this.isDriven(input)) throw this.undriven(input, path);
        if (state[input] === NEW) path.push(input);
      }
    }
    for (const net of this.outputs.values()) if (!this.isDriven(net)) throw this.undriven(net, []);
    return order;
  }

  private undriven(net: number, path: readonly number[]): InputError {
    const reader = path.findLast((id) => this.names[id]);
    const name = printable(this.names[net]);
    const who = reader === undefined ? "" : printable(this.gateNames.get(reader) ?? this.names[reader]);
    const fault = who ? `gate ${who} reads net ${name}, which nothing drives.` : `nothing drives the output ${name}.`;
    const driven = this.names.filter((text, id) => text && id !== reader && this.isDriven(id));
    return this.error(fault + didYouMean(this.names[net], driven), this.positionOf(net));
  }

  private cycle(path: readonly number[]): InputError {
    const named = path.filter((id) => this.names[id]);
    const names = [...named.slice(0, 1), ...named.toReversed()].map((id) => printable(this.names[id]));
    return this.error(`the gates form a cycle: ${listed(names, 12, " -> ")}`, this.positionOf(named[0] ?? path[0]));
  }
}

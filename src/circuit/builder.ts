import { adjacency, IntList } from "../support/collections.js";
import { InputError, located, type Place } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { formatNumber, listed, plural, printable } from "../support/words.js";
import { type Circuit, Op } from "./circuit.js";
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
  private readonly outputs = new Set<number>();
  private readonly flipFlops: [output: number, data: number][] = [];
  private readonly nodes = new IntList();
  private readonly warnings: string[] = [];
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

  input(net: number, at: Position = {}): void {
    this.claim(net, INPUT, at);
    this.inputs.push(net);
  }

  output(net: number): void {
    this.outputs.add(net);
  }

  /** Read as full scan: its output becomes an input, after the others, and its data pin an output. */
  flipFlop(output: number, data: number, at: Position = {}): void {
    this.claim(output, INPUT, at);
    this.flipFlops.push([output, data]);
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
    this.warnings.push(located({ file: this.file, line: at.line }, text));
  }

  error(text: string, { line, column }: Position = {}): InputError {
    return new InputError(text, { file: this.file, line, column });
  }

  build(name: string): Circuit {
    this.scanFlipFlops();
    if (this.nodes.length + this.inputs.length + this.outputs.size === 0) {
      throw this.error("the netlist is empty: it has no inputs, outputs or gates", { line: 1 });
    }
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
    for (const [text, id] of this.idByName) {
      if (number[id] < 0) this.idByName.delete(text);
      else this.idByName.set(text, number[id]);
    }
    const netNames = order.map((id) => this.names[id]);
    return {
      name,
      warnings: this.warnings,
      flipFlops: this.flipFlops.length,
      size,
      inputCount: this.inputs.length,
      outputs: Int32Array.from(this.outputs, (id) => number[id]),
      op: new Uint8Array(order.map((id) => this.op.data[id])),
      fanin: adjacency(size, eachWire),
      fanout: adjacency(size, (link) => eachWire((reader, net) => link(net, reader))),
      isGate: new Uint8Array(order.map((id) => (this.role.data[id] === GATE ? 1 : 0))),
      netNames,
      gateNames: this.gateNames.size > 0 ? order.map((id) => this.gateNames.get(id) ?? this.names[id]) : netNames,
      gateTypes: order.map((id) => this.types[id]),
      netByName: this.idByName,
      declaredBuses: this.declaredBuses,
    };
  }

  private scanFlipFlops(): void {
    for (const [output, data] of this.flipFlops) {
      // A constant on the data pin has no name to be measured by.
      const pin = this.names[data] ? data : this.newNet(`${this.names[output]}_next`, this.positionOf(output));
      if (pin !== data) this.ideal(pin, Op.And, [data], this.positionOf(output));
      this.inputs.push(output);
      this.outputs.add(pin);
    }
    if (this.flipFlops.length === 0) return;
    const [output, data] = this.flipFlops[0].map((net) => printable(this.names[net]));
    const example = `each one's output (such as ${output}) is an input, and the net at its data pin${data && ` (such as ${data})`} an output`;
    this.warn(`${plural(this.flipFlops.length, "flip-flop")} read as full scan: ${example}`);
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
    this.op.data[net] = op;
    this.firstPin.data[net] = this.pins.length;
    this.pinCount.data[net] = inputs.length;
    for (const input of inputs) this.pins.push(input);
    this.nodes.push(net);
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
    for (const start of [...nodes.filter((net) => this.names[net]), ...nodes.filter((net) => !this.names[net])]) {
      const path = state[start] === NEW ? [start] : [];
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
    for (const net of this.outputs) if (!this.isDriven(net)) throw this.undriven(net, []);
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

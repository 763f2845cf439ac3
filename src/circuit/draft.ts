import { IntList } from "../support/collections.js";
import { InputError, located, type Place } from "../support/errors.js";
import { formatNumber, printable } from "../support/words.js";
import { type ModuleInstance, Op } from "./circuit.js";
import type { GateType } from "./gate-types.js";

/** It names a file only if that may not be the netlist's own. */
export type Position = Place;

/** Nets and helper nodes together. */
export const MOST_NODES = 10_000_000;

export const [UNDRIVEN, INPUT, GATE, IDEAL] = [0, 1, 2, 3];

/** The nets and nodes of a netlist, in the order in which a reader met them. */
export class Draft {
  readonly idByName = new Map<string, number>();
  readonly names: string[] = [];
  readonly types: string[] = [];
  readonly gateNames = new Map<number, string>();
  readonly instances: (ModuleInstance | undefined)[] = [];
  /** The one that is being read. */
  instance?: ModuleInstance;
  readonly role = new IntList();
  readonly op = new IntList();
  /** Where the net is driven, or until then, where it was first named. */
  readonly line = new IntList();
  readonly column = new IntList();
  readonly firstPin = new IntList();
  readonly pinCount = new IntList();
  readonly pins = new IntList();
  readonly inputs: number[] = [];
  /** Each declared output, and the net that shows it: the same, but for a don't-care. */
  readonly outputs = new Map<number, number>();
  readonly nodes = new IntList();
  readonly warnings = new Set<string>();
  /** The left and right index of each bus, for a format that declares them. */
  readonly declaredBuses = new Map<string, readonly [left: number, right: number]>();
  /** The names of cells' pins, numbered, and those numbers by node and by place in `pins`. */
  protected readonly pinNames = new Map([["", 0]]);
  protected readonly nodePins = new IntList();
  protected readonly wirePins = new IntList();
  /** The nets that come from another file. */
  private readonly files = new Map<number, string>();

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

  /** For a reader that keeps track of all names itself. `find` and `net` do not know it. */
  unlistedNet(name: string, at: Position): number {
    const net = this.unnamedNet(at);
    this.names[net] = name;
    return net;
  }

  /** A new net. If the name is taken it gets a suffix, since names that a reader makes up may clash with the file's. */
  newNet(name: string, at: Position = {}): number {
    return this.net(this.freeName(name, this.names.length), at);
  }

  protected freeName(name: string, net: number): string {
    if (!this.idByName.has(name)) return name;
    let free = `${name}~${net}`;
    while (this.idByName.has(free)) free += "~";
    return free;
  }

  unnamedNet(at: Position = {}): number {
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
    if (at.file !== undefined) this.files.set(this.names.length, at.file);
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

  inputsOf(net: number): number[] {
    const first = this.firstPin.data[net];
    return Array.from(this.pins.data.subarray(first, first + this.pinCount.data[net]));
  }

  /** The pin of a cell by which `net` enters `node`, or nothing. */
  pinInto(node: number, net: number): string | undefined {
    const label = this.wirePins.view()[this.firstPin.data[node] + this.inputsOf(node).indexOf(net)];
    return label ? [...this.pinNames.keys()][label] : undefined;
  }

  input(net: number, at: Position = {}): void {
    this.claim(net, INPUT, at);
    this.inputs.push(net);
  }

  output(net: number): void {
    this.outputs.set(net, net);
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

  /** Says which instance and type of cell a node belongs to. */
  partOf(net: number, instance: string | undefined, type: string): void {
    if (instance !== undefined) this.gateNames.set(net, instance);
    this.types[net] = type;
  }

  placeIn(instance: ModuleInstance, net: number): void {
    while (this.instances.length < net) this.instances.push(undefined);
    this.instances[net] = instance;
  }

  /** The nodes that `read` adds belong to this instance. */
  inside(instance: ModuleInstance, read: () => void): void {
    const outer = this.instance;
    this.instance = instance;
    read();
    this.instance = outer;
  }

  /** Names the pin of a cell that a node drives, and the pin of each of its inputs. */
  labelPins(net: number, output: string | undefined, inputs: readonly (string | undefined)[]): void {
    const { pinNames } = this;
    const label = (list: IntList, index: number, pin = ""): void => {
      while (list.length <= index) list.push(0);
      if (!pinNames.has(pin)) pinNames.set(pin, pinNames.size);
      list.data[index] = pinNames.get(pin) as number;
    };
    label(this.nodePins, net, output);
    for (const [i, pin] of inputs.entries()) label(this.wirePins, this.firstPin.data[net] + i, pin);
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
    this.warnings.add(located({ file: at.file ?? this.file, line: at.line }, text));
  }

  error(text: string, { file = this.file, line, column }: Position = {}): InputError {
    return new InputError(text, { file, line, column });
  }

  positionOf(net: number): Position {
    return {
      file: this.files.get(net),
      line: this.line.data[net] || undefined,
      column: this.column.data[net] || undefined,
    };
  }

  claim(net: number, role: number, at: Position): void {
    if (this.isDriven(net)) {
      const first = this.role.data[net] === INPUT ? "declared an input or a flip-flop" : "driven";
      throw this.error(
        `net ${printable(this.names[net])} is driven twice: it is already ${first} on line ${this.line.data[net]}`,
        at,
      );
    }
    this.role.data[net] = role;
    if (this.instance) this.placeIn(this.instance, net);
    if (at.file !== undefined) this.files.set(net, at.file);
    else if (this.files.size > 0) this.files.delete(net);
    this.line.data[net] = at.line ?? 0;
    this.column.data[net] = at.column ?? 0;
  }

  private node(net: number, role: number, op: Op, inputs: readonly number[], at: Position): void {
    this.claim(net, role, at);
    this.wire(net, op, inputs);
    this.nodes.push(net);
  }

  wire(net: number, op: Op, inputs: readonly number[]): void {
    this.op.data[net] = op;
    this.firstPin.data[net] = this.pins.length;
    this.pinCount.data[net] = inputs.length;
    for (let i = 0; i < inputs.length; i++) this.pins.push(inputs[i]);
  }
}

import { type Adjacency, IntList, reversed } from "../support/collections.js";
import { listed, plural, printable } from "../support/words.js";
import { type CellPins, type Circuit, type FlipFlop, Op } from "./circuit.js";
import { Draft, GATE, INPUT, type Position } from "./draft.js";
import { outputCone, topologicalOrder } from "./ordering.js";

export { MOST_NODES, type Position } from "./draft.js";

/** Collects a netlist in any order, checks it, and numbers it. Every reader of netlists ends here. */
export class CircuitBuilder extends Draft {
  /** The values of nets while nothing drives them. */
  readonly pulls = new Map<number, 0 | 1>();
  /** The nets that have several three-state drivers. */
  readonly buses: number[] = [];
  topName?: string;
  private readonly flipFlops: FlipFlop[] = [];
  private readonly starts = new Map<number, 0 | 1>();
  private readonly unknowns: number[] = [];
  private readonly open = new Set<number>();
  private readonly supplies = new Set<number>();
  private readonly madeUp = new Map<number, () => string>();

  /** A net that is named last, so that it cannot take a name from the file. */
  madeUpNet(name: string | (() => string), at: Position): number {
    const net = this.unnamedNet(at);
    this.madeUp.set(net, typeof name === "string" ? () => name : name);
    return net;
  }

  /** A net for the next value of a state. */
  nextNet(state: number, at: Position): number {
    return this.madeUpNet(() => `${this.names[state]}_next`, at);
  }

  /** A net on a power pin. If it is an input that no logic reads, it is dropped. */
  supply(net: number): void {
    this.supplies.add(net);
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
      this.wire(output, Op.Or, either(this.helper(this.op.data[output] as Op, this.inputsOf(output), at)));
    }
  }

  /** Read as full scan: its output becomes an input, after the others, and its data pin an output. */
  flipFlop(output: number, next: number, at: Position = {}, more: Omit<FlipFlop, "output" | "next"> = {}): void {
    this.claim(output, INPUT, at);
    this.flipFlops.push({ output, next, ...more });
  }

  flipFlopAt(output: number): FlipFlop | undefined {
    return this.flipFlops.find((flipFlop) => flipFlop.output === output);
  }

  /** The value at power-up of the flip-flop, if any, that drives this net. */
  startAt(net: number, value: 0 | 1): void {
    this.starts.set(net, value);
  }

  build(name: string): Circuit {
    for (const [net, wanted] of this.madeUp) {
      this.names[net] = this.freeName(wanted(), net);
      this.idByName.set(this.names[net], net);
    }
    for (const [net, value] of this.pulls)
      if (!this.isDriven(net)) this.ideal(net, value ? Op.And : Op.Or, [], this.positionOf(net));
    this.dropSupplies();
    const portCount = this.outputs.size;
    this.scanFlipFlops();
    if (this.nodes.length + this.inputs.length + this.outputs.size === 0) {
      throw this.error("the netlist is empty: it has no inputs, outputs or gates", { line: 1 });
    }
    this.settleUnknowns();
    const { order, loops } = topologicalOrder(this);
    if (this.outputs.size === 0) this.warn("the netlist declares no outputs");
    const size = order.length;
    const number = new Int32Array(this.names.length).fill(-1);
    for (let net = 0; net < size; net++) number[order[net]] = net;
    const fanin = this.faninOf(order, number);
    const isListed = this.idByName.size > 0;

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
    for (let net = 0; net < size && !isListed; net++) if (netNames[net]) this.idByName.set(netNames[net], net);
    return {
      name,
      ...(this.topName && { topName: this.topName }),
      warnings: [...this.warnings],
      flipFlops: this.flipFlops.map(({ output, next, data, clock, edge, start, set, reset, ...cell }) => ({
        ...cell,
        output: number[output],
        next: number[next],
        ...(data !== undefined && { data: kept(data) }),
        clock: kept(clock),
        edge,
        start: start ?? this.starts.get(output),
        set: kept(set),
        reset: kept(reset),
      })),
      ...(loops && {
        loops: { ...loops, cuts: loops.cuts.map(({ net, held }) => ({ net: number[net], held: number[held] })) },
      }),
      ...(this.buses.length > 0 && { buses: this.buses.map((net) => number[net]) }),
      size,
      inputCount: this.inputs.length,
      outputs: Int32Array.from(this.outputs.values(), (id) => number[id]),
      portCount,
      op,
      fanin,
      fanout: reversed(fanin),

      isGate,
      netNames,
      gateNames: this.gateNames.size > 0 ? order.map((id) => this.gateNames.get(id) ?? this.names[id]) : netNames,
      gateTypes: order.map((id) => this.types[id]),
      netByName: this.idByName,
      declaredBuses: this.declaredBuses,
      ...(this.instances.length > 0 && { instances: order.map((id) => this.instances[id]) }),
      ...(this.pinNames.size > 1 && { cells: this.cellPins(order) }),
    };
  }

  private faninOf(order: readonly number[], number: Int32Array): Adjacency {
    const [first, count, pins] = [this.firstPin.data, this.pinCount.data, this.pins.data];
    const start = new Int32Array(order.length + 1);
    for (let net = 0; net < order.length; net++) start[net + 1] = start[net] + count[order[net]];
    const items = new Int32Array(start[order.length]);
    for (let net = 0; net < order.length; net++)
      for (let at = start[net], pin = first[order[net]]; at < start[net + 1]; ) items[at++] = number[pins[pin++]];
    return { start, items };
  }

  private cellPins(order: readonly number[]): CellPins {
    const [nodes, wires, ofWire] = [this.nodePins.view(), this.wirePins.view(), new IntList()];
    for (const net of order)
      for (let i = 0; i < this.pinCount.data[net]; i++) ofWire.push(wires[this.firstPin.data[net] + i] ?? 0);
    return {
      names: [...this.pinNames.keys()],
      ofNode: Int32Array.from(order, (net) => nodes[net] ?? 0),
      ofWire: ofWire.view(),
    };
  }

  private dropSupplies(): void {
    if (this.supplies.size === 0) return;
    const read = this.readNets();
    for (const { set, reset } of this.flipFlops) for (const net of [set, reset]) if (net !== undefined) read[net] = 1;
    const kept = this.inputs.splice(0).filter((net) => !this.supplies.has(net) || read[net] || this.outputs.has(net));
    for (const net of kept) this.inputs.push(net);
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
    const example = `each one's output (such as ${output}) is an input, and ${data && first.name === undefined ? `the net at its data pin (such as ${data})` : `its next state (such as ${printable(this.names[this.flipFlops[0].next])})`} an output`;
    const latches = this.flipFlops.filter(({ isLatch }) => isLatch).length;
    const edged = this.flipFlops.length - latches;
    const counts = [edged > 0 && plural(edged, "flip-flop"), latches > 0 && plural(latches, "latch", "latches")];
    const cut = latches > 0 ? ". A latch is cut like a flip-flop, even while it is open" : "";
    this.warn(`${counts.filter(Boolean).join(" and ")} read as full scan: ${example}${cut}`);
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
    const matters = floating.length > 0 ? outputCone(this) : read;
    // With no output declared, any net may be the one that is measured.
    const dead = floating.filter((net) => this.outputs.size > 0 && !matters[net] && !this.isDriven(net));
    if (dead.length > 0) {
      const names = listed(dead.map((net) => printable(this.names[net])));
      this.warn(`nothing drives ${names}, which no output depends on: taken as unknown`, this.positionOf(dead[0]));
    }
    for (const net of [...unknowns, ...dead.map(float)]) this.inputs.push(net);
  }
}

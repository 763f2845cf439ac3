/** Instances of library cells, as gates, flip-flops and three-state buses. */

import type { CircuitBuilder, Position } from "../../../circuit/builder.js";
import { type ModuleInstance, Op } from "../../../circuit/circuit.js";
import {
  allOf,
  inverse,
  isInverter,
  mux,
  ONE,
  type Operation,
  parityOf,
  someOf,
  type Term,
  Terms,
  ZERO,
} from "../../../circuit/functions.js";
import { addTo } from "../../../support/collections.js";
import { printable } from "../../../support/words.js";
import { UNSPECIFIED } from "./logic.js";
import { type CellOutput, nextOf, type StandardCell } from "./standard.js";

export interface Placement {
  readonly cell: StandardCell;
  /** The instance, with its path. */
  readonly name: string;
  /** The file gave it no name, so its gates go by their nets. */
  readonly isAnonymous?: boolean;
  /** Nothing for an output that is left open. */
  readonly netOf: (pin: string) => number | undefined;
  readonly at: Position;
}

/** Builds the nodes of one instance, and marks each wire with the pin that it enters by. */
class Instance {
  readonly nets: number[];
  /** A cell belongs to the instance that it stands in. At the top, one with several outputs is an instance itself. */
  private readonly owner?: ModuleInstance;
  private readonly helpers = new Map<Term, number>();

  constructor(
    private readonly builder: CircuitBuilder,
    readonly placement: Placement,
  ) {
    const { cell, name, netOf } = placement;
    this.nets = cell.inputs.map((pin) => netOf(pin) as number);
    this.owner = builder.instance ?? (cell.outputs.length > 1 ? { name, type: cell.name } : undefined);
  }

  own(net: number): void {
    if (this.owner) this.builder.placeIn(this.owner, net);
  }

  /** A net that the file does not have. */
  inner(name: string): number {
    return this.builder.madeUpNet(`${this.placement.name}.${name}`, this.placement.at);
  }

  net(term: Term): number {
    if (typeof term === "number" && term !== UNSPECIFIED) return this.nets[term];
    let net = this.helpers.get(term);
    if (net === undefined) {
      const { at } = this.placement;
      net = term === UNSPECIFIED ? this.builder.unknown(at) : this.drive(this.builder.unnamedNet(at), term);
      this.helpers.set(term, net);
    }
    return net;
  }

  /** With `pin`, the node is a gate. */
  drive(net: number, term: Term, name?: string, pin?: string): number {
    const { builder } = this;
    const { cell, at } = this.placement;
    const { op, of }: Operation = typeof term === "number" ? { op: Op.And, of: [term] } : term;
    const inputs = of.map((part) => this.net(part));
    if (pin === undefined) builder.ideal(net, op, inputs, at);
    else builder.gate(net, { name: cell.name, op }, inputs, at);
    builder.labelPins(
      net,
      pin,
      of.map((part) => (typeof part === "number" ? cell.inputs[part] : undefined)),
    );
    if (name !== undefined) builder.partOf(net, name, cell.name);
    this.own(net);
    return net;
  }
}

interface Driver {
  readonly instance: Instance;
  readonly output: CellOutput & { readonly off: Term };
  readonly name: string | undefined;
}

/** The value of a net while no driver is on, if it has one. */
export function pulled({ pulls }: CircuitBuilder, net: number): Term | undefined {
  return pulls.has(net) ? (pulls.get(net) ? ONE : ZERO) : undefined;
}

export class Placer {
  private readonly buses = new Map<number, Driver[]>();

  constructor(private readonly builder: CircuitBuilder) {}

  place(placement: Placement): void {
    const { cell, name, netOf, isAnonymous } = placement;
    const { inputs, states, outputs } = cell;
    if (outputs.length === 0) return;
    const instance = new Instance(this.builder, placement);
    const shown = states.map((_, i) =>
      outputs.find(({ logic, off }) => logic === inputs.length + i && off === undefined),
    );
    shown.forEach((output, i) => {
      instance.nets.push((output && netOf(output.pin)) ?? instance.inner(output?.pin ?? states[i].name));
    });
    for (const index of states.keys()) this.store(instance, index, shown[index]?.pin);
    for (const output of outputs) {
      if (shown.includes(output)) continue;
      const { pin, logic, off } = output;
      const isAlone = outputs.length === 1 && !(states.length > 0 && isInverter(logic));
      const net = netOf(pin) ?? (isAlone ? instance.inner(pin) : undefined);
      if (net === undefined) continue;
      const gate = isAnonymous ? undefined : isAlone ? name : `${name}/${pin}`;
      if (off === undefined) instance.drive(net, logic, gate, pin);
      else addTo(this.buses, net, { instance, output: { pin, logic, off }, name: gate });
    }
  }

  private store(instance: Instance, index: number, pin: string | undefined): void {
    const { builder } = this;
    const { cell, name: whole, at } = instance.placement;
    const state = cell.states[index];
    const { clock, set, reset, isLatch } = state;
    const name = cell.states.length === 1 ? whole : `${whole}/${pin ?? state.name}`;
    const variable = cell.inputs.length + index;
    const output = instance.nets[variable];
    const next = instance.drive(builder.nextNet(output, at), nextOf(state, variable), name);
    builder.flipFlop(output, next, at, {
      name,
      isLatch,
      data: isLatch ? instance.net(state.data) : undefined,
      clock: clock === ZERO ? undefined : instance.net(isInverter(clock) ? clock.of[0] : clock),
      edge: isInverter(clock) ? "falling" : "rising",
      set: set === ZERO ? undefined : instance.net(set),
      reset: reset === ZERO ? undefined : instance.net(reset),
    });
    builder.partOf(output, undefined, cell.name);
    builder.labelPins(output, pin, []);
    instance.own(output);
  }

  drives(net: number): boolean {
    return this.buses.has(net);
  }

  /** To be called when every driver is known. */
  resolveBuses(): void {
    const { builder } = this;
    for (const [net, drivers] of this.buses) {
      const [{ instance, output, name }] = drivers;
      const { cell, at, name: first } = instance.placement;
      if (builder.isDriven(net))
        throw builder.error(
          `the three-state cell ${printable(first)} (${printable(cell.name)}) drives ${printable(builder.nameOf(net))}, which is also an input or has a driver that is always on`,
          at,
        );
      if (drivers.length === 1)
        instance.drive(net, mux(output.off, output.logic, pulled(builder, net) ?? UNSPECIFIED), name, output.pin);
      else this.resolve(net, drivers, at);
    }
  }

  /**
   * The bus is unknown with no driver on, or two at odds. A broken driver can spoil it even while it should be off, so
   * the value then passes through a gate for each.
   */
  private resolve(bus: number, drivers: readonly Driver[], at: Position): void {
    const { builder } = this;
    builder.buses.push(bus);
    const parts = drivers.map(({ instance, output: { pin, logic, off }, name = instance.placement.name }) => ({
      on: instance.drive(instance.inner(`${pin}_on`), inverse(off), name),
      value: instance.drive(instance.inner(`${pin}_value`), logic, name),
    }));
    const high = someOf(parts.map(({ on, value }) => allOf([on, value])));
    const low = someOf(parts.map(({ on, value }) => allOf([on, inverse(value)])));
    const [pull, unknown] = [pulled(builder, bus), builder.unknown(at)];
    const otherwise = pull === undefined ? unknown : mux(high, pull, unknown);
    const resolved = new Terms(builder, at).net(mux(parityOf([high, low]), otherwise, high));
    let before = builder.madeUpNet(`${builder.nameOf(bus)}_resolved`, at);
    builder.ideal(before, Op.And, [resolved], at);
    drivers.forEach(({ instance, output: { pin }, name }, i) => {
      const net = i === drivers.length - 1 ? bus : instance.inner(pin);
      builder.gate(net, { name: instance.placement.cell.name, op: Op.And }, [before], instance.placement.at, name);
      builder.labelPins(net, pin, []);
      instance.own(net);
      before = net;
    });
  }
}

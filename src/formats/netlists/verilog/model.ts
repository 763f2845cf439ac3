/**
 * What a cell's Verilog model computes. The model is built as a small netlist of its own, and followed back from its
 * outputs, so that whatever serves only the timing checks is never looked at.
 */
import { CircuitBuilder } from "../../../circuit/builder.js";
import { Op } from "../../../circuit/circuit.js";
import { inverse, mux, ONE, parityOf, someOf, type Term, Terms, ZERO } from "../../../circuit/functions.js";
import { printable, quoted } from "../../../support/words.js";
import { areEqual, combined, simplified, substituted, UNSPECIFIED, variablesOf } from "../cells/logic.js";
import { pulled } from "../cells/place.js";
import { type CellOutput, GROUND, POWER, type StandardCell, type Storage, tidied } from "../cells/standard.js";
import { functionOfTable, storageOfTable, storesValues } from "../cells/state-table.js";
import { addItem } from "./gates.js";
import { connect } from "./ports.js";
import { Scope } from "./scope.js";
import type { Expression, Instance, Module } from "./syntax.js";
import { instancesOf, isBlackBox } from "./top.js";

type Modules = (name: string) => Module | undefined;

const MOST_PARTS = 1000;
const [MOST_PLAIN_PORTS, MOST_PLAIN_ITEMS] = [16, 50];
const DRIVERS = /^(?:(buf|not)if([01])|pull(up|down))$/;

/** Whether a module has tables or three-state gates, and so cannot be flattened. */
export const hasCellParts = (module: Module, modules: Modules): boolean =>
  instancesOf(module).some(({ type }) => DRIVERS.test(type) || modules(type)?.table);

/** Whether a library's module is a cell, and not a part of the design. */
export function isModel(module: Module, modules: Modules): boolean {
  const { ports, declarations, items, fault, isCell } = module;
  if (fault || module.portNets || isBlackBox(module) || ports.some((port) => declarations.get(port)?.range))
    return false;
  const isLeaf = instancesOf(module).every(({ type }) => DRIVERS.test(type) || modules(type)?.table);
  return isCell || (isLeaf && ports.length <= MOST_PLAIN_PORTS && items.length <= MOST_PLAIN_ITEMS);
}

class ModelReader {
  private readonly builder: CircuitBuilder;
  /** What drives the nets that are no plain gates. */
  private readonly tables = new Map<number, () => Term>();
  /** Nothing while a net is being followed. */
  private readonly terms = new Map<number, Term | undefined>();
  private readonly inputs: string[] = [];
  private readonly states: (() => Storage)[] = [];
  private parts = 0;

  constructor(
    private readonly module: Module,
    private readonly modules: Modules,
  ) {
    this.builder = new CircuitBuilder(module.file);
  }

  private error(cause: string): Error {
    return this.builder.error(`cell ${printable(this.module.name)}: ${cause}`, this.module);
  }

  read(): StandardCell {
    const { module, builder, inputs, terms } = this;
    const scope = new Scope(builder, module, "");
    this.add(scope);
    const supplies: string[] = [];
    const driven: [string, number][] = [];
    for (const port of module.ports) {
      const [[net], direction] = [scope.signal(port), module.declarations.get(port)?.direction];
      const isDriven = builder.isDriven(net) || this.tables.has(net);
      if (direction !== "output" && (POWER.test(port) || GROUND.test(port))) {
        terms.set(net, POWER.test(port) ? ONE : ZERO);
        supplies.push(port);
        continue;
      }
      if (direction !== "output") terms.set(net, inputs.push(port) - 1);
      if (direction === "output" || (direction === "inout" && isDriven)) driven.push([port, net]);
    }
    const outputs = driven.map(([pin, net]) => this.output(pin, this.driver(net)));
    const states: Storage[] = [];
    // Reading one state may find another.
    for (const read of this.states) states.push(read());
    if (states.some(({ data, set, reset }) => areEqual(data, UNSPECIFIED, someOf([set, reset]))))
      throw this.error("nothing drives the data of its flip-flop or latch");
    return upright(tidied({ name: module.name, inputs, states, outputs, supplies, order: module.ports }));
  }

  /** It is off where it is unknown. */
  private output(pin: string, term: Term): CellOutput {
    if (!variablesOf(term).includes(UNSPECIFIED)) return { pin, logic: term };
    const [low, high] = [ZERO, ONE].map((value) => substituted(term, UNSPECIFIED, value));
    const off = simplified(parityOf([low, high]));
    if (off === ONE) throw this.error(`nothing drives its output ${printable(pin)}`);
    const plain = variablesOf(low).flatMap((variable) => [variable, inverse(variable)]);
    return { pin, logic: plain.find((logic) => areEqual(logic, low, off)) ?? low, off };
  }

  private add(scope: Scope): void {
    const { builder } = this;
    const { items, fault, delayed = [] } = scope.module;
    if (fault) throw fault.error;
    for (const item of items) {
      if (++this.parts + builder.names.length > MOST_PARTS)
        throw this.error(`its model has more than ${MOST_PARTS} nets and gates, which is the limit`);
      addItem(scope, item, (instance) => this.instantiate(scope, instance));
    }
    for (const [copy, signal] of delayed) {
      const [net] = scope.signal(copy);
      if (!builder.isDriven(net)) builder.ideal(net, Op.And, scope.signal(signal), scope.at);
    }
  }

  private instantiate(scope: Scope, instance: Instance): void {
    const { builder } = this;
    const { type, connections, ports, range, parameters } = instance;
    const inner = this.modules(type);
    const [driver, kind, level, pull] = DRIVERS.exec(type) ?? [];
    if (!inner && !driver)
      throw scope.error(
        `cell ${printable(this.module.name)} uses ${quoted(type)}, which no --library file defines as a module or a primitive`,
      );
    if (range || (parameters && inner?.hasParameters))
      throw scope.error("a cell's model cannot have arrays or parameters of instances");
    if (inner && !inner.table) {
      const copy = new Scope(builder, inner, `${this.parts}.`);
      connect(scope, instance, [copy]);
      this.add(copy);
      return;
    }
    if (ports || connections.includes(undefined) || (driver && connections.length !== (pull ? 1 : 3)))
      throw scope.error(`${printable(type)} takes its output and then its inputs, by position`);
    const [first, ...rest] = connections as Expression[];
    const terms = new Terms(builder, scope.at);
    const [[output], nets] = [scope.targets(first), rest.map((input) => terms.net(scope.bits(input, 1)[0]))];
    if (inner) this.tables.set(output, () => this.table(inner, nets));
    else if (pull) builder.ideal(output, pull === "up" ? Op.And : Op.Or, [], scope.at);
    else {
      const data = kind === "buf" ? nets[0] : inverse(nets[0]);
      const on = level === "1" ? nets[1] : inverse(nets[1]);
      terms.gate(output, mux(on, builder.unknown(), data), type);
    }
  }

  private table(primitive: Module, nets: readonly number[]): Term {
    const { rows, hasState } = primitive.table as NonNullable<Module["table"]>;
    const refuse = (cause: string): Error =>
      this.builder.error(`primitive ${printable(primitive.name)}: ${cause}`, primitive);
    const inputs = (): (Term | undefined)[] =>
      nets.map((net) => this.term(net)).map((term) => (term === UNSPECIFIED ? undefined : term));
    if (!hasState) return functionOfTable(rows, inputs(), refuse);
    return storesValues(rows) ? this.state((state) => storageOfTable(rows, inputs(), state, refuse)) : UNSPECIFIED;
  }

  private state(read: (state: number) => Omit<Storage, "name">): Term {
    const state = this.inputs.length + this.states.length;
    const name = this.states.length === 0 ? "IQ" : `IQ${this.states.length + 1}`;
    this.states.push(() => ({ name, ...read(state) }));
    return state;
  }

  private term(net: number): Term {
    const { terms } = this;
    if (!terms.has(net)) terms.set(net, undefined).set(net, this.driver(net));
    const term = terms.get(net);
    if (term === undefined) throw this.error("its gates form a cycle");
    return term;
  }

  private readonly driver = memoized((net: number): Term => {
    const { builder } = this;
    const stored = builder.flipFlopAt(net);
    const optional = (other: number | undefined): Term => (other === undefined ? ZERO : this.term(other));
    if (stored)
      return this.state(() => ({
        isLatch: stored.isLatch === true,
        clock: stored.edge === "falling" ? inverse(optional(stored.clock)) : optional(stored.clock),
        data: this.term(stored.data ?? stored.next),
        set: optional(stored.set),
        reset: optional(stored.reset),
      }));
    if (!builder.isComputed(net)) return this.tables.get(net)?.() ?? pulled(builder, net) ?? UNSPECIFIED;
    return combined(
      builder.op.data[net] as Op,
      builder.inputsOf(net).map((input) => this.term(input)),
    );
  });
}

function memoized(compute: (net: number) => Term): (net: number) => Term {
  const known = new Map<number, Term>();
  return (net) => known.get(net) ?? (known.set(net, compute(net)).get(net) as Term);
}

/** Some models store the inverse of Q. */
function upright(cell: StandardCell): StandardCell {
  const state = cell.inputs.length;
  const q = cell.outputs.find(({ pin }) => !/[NB]$|bar$/i.test(pin));
  if (cell.states.length !== 1 || !q || !areEqual(q.logic, inverse(state))) return cell;
  const flipped = (term: Term): Term => substituted(term, state, inverse(state));
  const [{ data, set, reset, ...rest }] = cell.states;
  return tidied({
    ...cell,
    states: [{ ...rest, data: inverse(flipped(data)), set: flipped(reset), reset: flipped(set) }],
    outputs: cell.outputs.map((output) => ({ ...output, logic: flipped(output.logic) })),
  });
}

export const cellOfModel = (module: Module, modules: Modules): StandardCell => new ModelReader(module, modules).read();

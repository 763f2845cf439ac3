/** From Verilog modules to one flat circuit. A primitive is a gate, and so is each bit of an `assign` that computes. */

import { CircuitBuilder, MOST_NODES } from "../../../circuit/builder.js";
import { type Circuit, Op } from "../../../circuit/circuit.js";
import { ONE, type Term, Terms, ZERO } from "../../../circuit/functions.js";
import { arityFault, type GateType, gateType } from "../../../circuit/gate-types.js";
import { formatNumber, plural, printable, quoted } from "../../../support/words.js";
import { stemOf } from "../../source.js";
import { notGateLevel } from "../advice.js";
import { addCell } from "../cells/add.js";
import { isStandard, type Library } from "../cells/library.js";
import { Placer } from "../cells/place.js";
import type { StandardCell } from "../cells/standard.js";
import { pinsOfCell } from "../cells/standard.js";
import type { Cell } from "../cells/table.js";
import { byNameOnly, fillerOf, shellOf, withoutSupplies } from "./cells.js";
import { parseModules } from "./parser.js";
import { connect } from "./ports.js";
import { addRegisters, noteStarts } from "./registers.js";
import { Scope } from "./scope.js";
import {
  type Assignment,
  type Expression,
  type Instance,
  indexAt,
  type Module,
  type Parameters,
  widthOf,
} from "./syntax.js";
import { instancesOf, isBlackBox, PRIMITIVES, topOf } from "./top.js";

const MOST_LEVELS = 200;
const SWITCHES = /^(r?([npc]mos|tran(if[01])?)|(buf|not)if[01]|pull(up|down))$/;

class Flattener {
  private readonly sizes = new Map<Module, number>();
  /** The cells in use, each under a module that has only its ports. */
  private readonly shells = new Map<string, Module>();
  private readonly cells = new Map<Module, Cell | StandardCell>();
  private readonly placer: Placer;

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly modules: ReadonlyMap<string, Module>,
    private readonly library: Library,
  ) {
    this.placer = new Placer(builder);
  }

  flatten(top: Module): void {
    const { builder } = this;
    if (this.sizeOf(top, []) > MOST_NODES) {
      throw builder.error(
        `flattened, ${printable(top.name)} has more than ${formatNumber(MOST_NODES)} nets and gates, which is the limit`,
        top,
      );
    }
    const scope = new Scope(builder, top, "");
    const twoWay: number[] = [];
    for (const port of top.ports) {
      const declaration = top.declarations.get(port);
      scope.at = { line: declaration?.line };
      for (const net of scope.signal(port).toReversed()) {
        if (declaration?.direction === "input") builder.input(net, scope.at);
        else if (declaration?.direction === "inout") twoWay.push(net);
        else builder.output(net);
      }
    }
    this.addItems(scope);
    this.placer.resolveBuses();
    const read = twoWay.length > 0 ? builder.readNets() : [];
    for (const net of twoWay) {
      if (builder.isDriven(net)) builder.output(net);
      else if (read[net]) builder.input(net, top);
    }
  }

  /** Counted before anything is built, since a few nested modules can stand for billions of gates. */
  private sizeOf(module: Module, path: readonly Module[]): number {
    if (module.fault) throw module.fault.error;
    if (path.includes(module)) throw this.builder.error(`module ${printable(module.name)} contains itself`, module);
    if (path.length > MOST_LEVELS)
      throw this.builder.error(`modules are nested more than ${MOST_LEVELS} deep, which is the limit`, module);
    let size = this.sizes.get(module);
    if (size === undefined) {
      size = module.items.length;
      for (const declaration of module.declarations.values()) size += widthOf(declaration) - 1;
      for (const item of module.items) if (item.kind === "instance") size += widthOf(item) - 1;
      const below = [...path, module];
      for (const instance of instancesOf(module))
        size += widthOf(instance) * this.sizeOf(this.moduleOf(instance), below);
      this.sizes.set(module, size);
    }
    return size;
  }

  private moduleOf(instance: Instance): Module {
    const { type } = instance;
    const own = this.modules.get(type);
    const module = own && !isBlackBox(own) ? own : (this.shells.get(type) ?? this.shellFor(instance) ?? own);
    if (module) return module;
    if (SWITCHES.test(type))
      throw this.builder.error(
        `${quoted(type)} is not supported: a net must have one driver, which gives 0 or 1`,
        instance,
      );
    const advice = this.library.advice(type, [...this.modules.keys(), ...PRIMITIVES]);
    throw this.builder.error(`module ${quoted(type)} is not defined in this file.${advice}`, instance);
  }

  private shellFor(instance: Instance): Module | undefined {
    const { type } = instance;
    const cell = this.library.find(type) ?? fillerOf(instance);
    if (!cell) return undefined;
    const shell = isStandard(cell)
      ? shellOf(type, pinsOfCell(cell), (pin) => cell.outputs.some((output) => output.pin === pin))
      : shellOf(type, cell.pins, (pin) => Object.hasOwn(cell.outputs, pin));
    this.shells.set(type, shell);
    this.cells.set(shell, cell);
    return shell;
  }

  private addItems(scope: Scope): void {
    noteStarts(this.builder, scope);
    for (const item of scope.module.items) {
      scope.at = { line: item.line };
      if (item.kind === "register") addRegisters(this.builder, scope, item);
      else if (item.kind !== "instance") this.assign(scope, item);
      else if (PRIMITIVES.has(item.type)) this.primitive(scope, item);
      else this.instantiate(scope, item);
    }
  }

  private assign(scope: Scope, { kind, target, value }: Assignment): void {
    const { builder } = this;
    const nets = scope.targets(target);
    const bits = scope.bits(value, nets.length);
    const terms = new Terms(builder, scope.at);
    nets.forEach((net, i) => {
      if (kind === "supply") builder.ideal(net, bits[0] === ONE ? Op.And : Op.Or, [], scope.at);
      else if (typeof bits[i] === "number" && value.kind !== "operator")
        builder.ideal(net, Op.And, [bits[i]], scope.at);
      else terms.gate(net, bits[i], "EXPRESSION", true);
    });
  }

  private primitive(scope: Scope, instance: Instance): void {
    const { type: name, connections, ports } = instance;
    const type = gateType(name) as GateType;
    if (ports || connections.includes(undefined))
      throw scope.error(`${name} takes its output and then its inputs, by position`);
    const terminals = connections as Expression[];
    const copies = widthOf(instance);
    const bits = terminals.map((terminal): Term[] => {
      const found = scope.width(terminal);
      if (found !== 1 && found !== copies && (terminal.kind !== "constant" || terminal.sized))
        throw scope.error(`a terminal of ${name} has ${plural(copies, "bit")}, but is given ${found}`);
      return scope.bits(terminal, found === copies ? copies : 1);
    });
    // A buffer or an inverter may drive several nets.
    const outputs = type.mostInputs === 1 ? Math.max(1, bits.length - 1) : 1;
    const fault = arityFault(type, bits.length - outputs);
    if (fault) throw scope.error(fault);
    const terms = new Terms(this.builder, scope.at);
    const targets = terminals.slice(0, outputs).map((terminal) => scope.targets(terminal));
    for (let copy = 0; copy < copies; copy++) {
      const inputs = bits.slice(outputs).map((given) => terms.net(given[copy] ?? given[0]));
      for (const nets of targets) this.builder.gate(nets[copy] ?? nets[0], type, inputs, scope.at);
    }
  }

  private instantiate(outer: Scope, instance: Instance): void {
    const { builder } = this;
    const module = this.moduleOf(instance);
    const cell = this.cells.get(module);
    const { range, name = `${module.name}@${instance.line}` } = instance;
    const overrides = outer.module.overrides.get(name);
    const parameters = overrides ? new Map([...(instance.parameters ?? []), ...overrides]) : instance.parameters;
    if (parameters && !cell && (module.hasParameters || !parameters.has("")))
      throw outer.error(notGateLevel("an instance with parameters", builder.file));
    if (cell && !isStandard(cell) && cell.byName && !instance.ports) throw outer.error(byNameOnly(module.name));
    const copies = Array.from({ length: widthOf(instance) }, (_, copy) => {
      const inner = new Scope(builder, module, `${outer.prefix}${name}${range ? `[${indexAt(range, copy)}]` : ""}.`);
      inner.at = outer.at;
      return inner;
    });
    connect(
      builder,
      outer,
      cell && isStandard(cell) ? withoutSupplies(builder, outer, instance, cell) : instance,
      copies,
    );
    for (const inner of copies) {
      const netOf = (pin: string): number => inner.signal(pin)[0];
      if (!cell) this.addItems(inner);
      else if (!isStandard(cell)) addCell(builder, cell, netOf, constantsOf(outer, parameters), outer.at);
      else
        this.placer.place({
          cell,
          name: inner.prefix.slice(0, -1),
          netOf: (pin) => (inner.has(pin) || cell.inputs.includes(pin) ? netOf(pin) : undefined),
          at: outer.at,
        });
    }
  }
}

function constantsOf(scope: Scope, parameters: Parameters | undefined): Map<string, string> | undefined {
  if (!parameters) return undefined;
  const constants = new Map<string, string>();
  for (const [name, value] of parameters) {
    const bits = value && scope.bits(value).map((bit) => (bit === ONE ? "1" : bit === ZERO ? "0" : "x"));
    if (bits) constants.set(name, bits.join(""));
  }
  return constants;
}

export function parseVerilog(text: string, file: string, top: string | undefined, library: Library): Circuit {
  const builder = new CircuitBuilder(file);
  try {
    const modules = parseModules(text, file);
    new Flattener(builder, modules, library).flatten(topOf(modules, top, builder));
  } catch (error) {
    // Nestings of several kinds, each within its limit, can add up.
    if (error instanceof RangeError && /call stack/.test(error.message))
      throw builder.error(notGateLevel("an expression that is nested this deep", file), { line: 1 });
    throw error;
  }
  return builder.build(stemOf(file));
}

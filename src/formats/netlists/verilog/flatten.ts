/** From Verilog modules to one flat circuit. */

import { CircuitBuilder } from "../../../circuit/builder.js";
import type { Circuit } from "../../../circuit/circuit.js";
import { ONE, ZERO } from "../../../circuit/functions.js";
import { InputError } from "../../../support/errors.js";
import { quoted } from "../../../support/words.js";
import { stemOf } from "../../source.js";
import { notGateLevel } from "../advice.js";
import { addCell } from "../cells/add.js";
import { isStandard, type Library } from "../cells/library.js";
import { Placer } from "../cells/place.js";
import type { StandardCell } from "../cells/standard.js";
import type { Cell } from "../cells/table.js";
import { checkHierarchy } from "../hierarchy.js";
import { byNameOnly, fillerOf, shellOf, withoutSupplies } from "./cells.js";
import { type Includer, Preprocessor } from "./directives.js";
import { addItem } from "./gates.js";
import { cellOfModel, hasCellParts, isModel } from "./model.js";
import { parseModules } from "./parser.js";
import { connect, outerNets } from "./ports.js";
import { noteStarts } from "./registers.js";
import { Scope } from "./scope.js";
import { directionOf, type Instance, indexAt, type Module, type Parameters, widthOf } from "./syntax.js";
import { FloatingAssignments, threeStateCell } from "./three-state.js";
import { instancesOf, isBlackBox, PRIMITIVES, topOf } from "./top.js";

const SWITCHES = /^(r?([npc]mos|tran(if[01])?)|pull(up|down))$/;

class Flattener {
  /** What each type stands for. A cell has a module with only its ports. */
  private readonly resolved = new Map<string, Module>();
  private readonly cells = new Map<Module, Cell | StandardCell>();
  private readonly placer: Placer;
  private readonly floating = new FloatingAssignments();
  private capitals = 0;

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly modules: ReadonlyMap<string, Module>,
    private readonly library: Library,
  ) {
    this.placer = new Placer(builder);
  }

  flatten(top: Module): void {
    const { builder } = this;
    if (top.fault) throw top.fault.error;
    builder.topName = top.name;
    checkHierarchy(builder, "module", top, (module, sizeOf) => this.count(module, sizeOf));
    const scope = new Scope(builder, top, "");
    const twoWay: number[] = [];
    for (const port of top.ports) {
      const direction = directionOf(top, port);
      scope.at = { file: top.file, line: top.declarations.get(port)?.line ?? top.line };
      for (const net of outerNets(scope, port).toReversed()) {
        if (direction === "input") builder.input(net, scope.at);
        else if (direction === "inout") twoWay.push(net);
        else builder.output(net);
      }
    }
    this.addItems(scope);
    this.floating.place(builder, this.placer);
    this.placer.resolveBuses();
    const read = twoWay.length > 0 ? builder.readNets() : [];
    for (const net of twoWay) {
      if (builder.isDriven(net)) builder.output(net);
      else if (read[net]) builder.input(net, top);
    }
  }

  private count(module: Module, sizeOf: (inner: Module) => number): number {
    this.readAsBuiltIn(module);
    let size = module.items.length;
    for (const declaration of module.declarations.values()) size += widthOf(declaration) - 1;
    for (const item of module.items) if (item.kind === "instance") size += widthOf(item) - 1;
    for (const instance of instancesOf(module)) size += widthOf(instance) * sizeOf(this.moduleOf(instance, module));
    return size;
  }

  /** Rewrites pulls, and primitives in capitals, as some exporters write them, if no module or cell has that name. */
  private readAsBuiltIn({ items, file }: Module): void {
    for (const [i, item] of items.entries()) {
      if (item.kind !== "instance" || item.ports || PRIMITIVES.has(item.type) || this.resolved.has(item.type)) continue;
      const { type, connections, line } = item;
      const [[target], pull] = [connections, ["pulldown", "pullup"].indexOf(type)];
      if (pull >= 0 && target && connections.length === 1)
        items[i] = { kind: "pull", target, value: { kind: "constant", bits: String(pull), sized: true }, line };
      else if (PRIMITIVES.has(type.toLowerCase()) && !this.resolve(item)) {
        items[i] = { ...item, type: type.toLowerCase() };
        if (this.capitals++ === 0)
          this.builder.warn(`${type} and its like are read as Verilog's primitives, with the output first`, {
            file,
            line,
          });
      }
    }
  }

  private moduleOf(instance: Instance, { file }: Module): Module {
    const { type, line } = instance;
    const module = this.resolved.get(type) ?? this.resolve(instance);
    if (module?.fault) throw module.fault.error;
    if (module) return module;
    const cause = SWITCHES.test(type)
      ? `${quoted(type)} is not supported: a net must have one driver, which gives 0 or 1, or only three-state drivers`
      : `module ${quoted(type)} is not defined in this file.${this.library.advice(type, [...this.modules.keys(), ...PRIMITIVES])}`;
    throw this.builder.error(cause, { file, line });
  }

  private resolve(instance: Instance): Module | undefined {
    const { library } = this;
    const { type } = instance;
    const anyModule = (name: string): Module | undefined => this.modules.get(name) ?? library.modules.get(name);
    const [own, known] = [this.modules.get(type), anyModule(type)];
    // The netlist's own modules are flattened, but for cells that it includes or that cannot be.
    const isOwnCell =
      own?.isCell && (own.file !== undefined || hasCellParts(own, anyModule)) && isModel(own, anyModule);
    const cell = isOwnCell ? cellOfModel(own, anyModule) : own && !isBlackBox(own) ? undefined : library.find(type);
    const module = cell ? this.shell(cell) : own && isBlackBox(own) ? (library.modules.get(type) ?? own) : known;
    if (module) return this.resolved.set(type, module).get(type);
    const primitive = threeStateCell(type);
    if (primitive) return this.resolved.set(type, this.shell(primitive)).get(type);
    const filler = fillerOf(instance);
    return filler && this.shell(filler);
  }

  private shell(cell: Cell | StandardCell): Module {
    const shell = shellOf(cell);
    this.cells.set(shell, cell);
    return shell;
  }

  private addItems(scope: Scope): void {
    noteStarts(scope);
    const instantiate = (instance: Instance): void => this.instantiate(scope, instance);
    for (const item of scope.module.items) if (!this.floating.take(scope, item)) addItem(scope, item, instantiate);
  }

  private instantiate(outer: Scope, instance: Instance): void {
    const { builder } = this;
    const module = this.moduleOf(instance, outer.module);
    const cell = this.cells.get(module);
    const { range, name = `${module.name}@${instance.line}` } = instance;
    const overrides = outer.module.overrides.get(name);
    const parameters = overrides ? new Map([...(instance.parameters ?? []), ...overrides]) : instance.parameters;
    if (parameters && (!cell || isStandard(cell)) && (module.hasParameters || !parameters.has("")))
      throw outer.error(notGateLevel("an instance with parameters", builder.file));
    if (cell && !isStandard(cell) && cell.byName && !instance.ports) throw outer.error(byNameOnly(module.name));
    const copies = Array.from({ length: widthOf(instance) }, (_, copy) => {
      const inner = new Scope(builder, module, `${outer.prefix}${name}${range ? `[${indexAt(range, copy)}]` : ""}.`);
      inner.at = outer.at;
      return inner;
    });
    connect(outer, cell && isStandard(cell) ? withoutSupplies(outer, instance, cell) : instance, copies);
    for (const inner of copies) {
      const netOf = (pin: string): number => inner.signal(pin)[0];
      const path = inner.prefix.slice(0, -1);
      if (!cell) builder.inside({ name: path, type: module.name }, () => this.addItems(inner));
      else if (!isStandard(cell)) addCell(builder, cell, netOf, constantsOf(outer, parameters), outer.at);
      else
        this.placer.place({
          cell,
          name: path,
          isAnonymous: threeStateCell(cell.name) !== undefined,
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

export interface Reading {
  readonly top: string | undefined;
  readonly library: Library;
  readonly include: Includer;
}

export function circuitOfModules(
  modules: ReadonlyMap<string, Module>,
  file: string,
  { top, library }: Reading,
): Circuit {
  const builder = new CircuitBuilder(file);
  new Flattener(builder, modules, library).flatten(topOf(modules, library, top, builder));
  return builder.build(stemOf(file));
}

export function parseVerilog(text: string, file: string, reading: Reading): Circuit {
  try {
    const [first, ...included] = new Preprocessor(reading.include).run({ file, text });
    const modules = parseModules(first.text, file);
    for (const part of included)
      for (const [name, module] of parseModules(part.text, part.file, true)) {
        if (modules.has(name)) throw new InputError(`module ${quoted(name)} is defined twice`, module);
        modules.set(name, module);
      }
    if (modules.size === 0) throw new InputError('expected "module", found the end of the file', { file, line: 1 });
    return circuitOfModules(modules, file, reading);
  } catch (error) {
    // Nestings of several kinds, each within its limit, can add up.
    if (error instanceof RangeError && /call stack/.test(error.message))
      throw new InputError(notGateLevel("an expression that is nested this deep", file), { file, line: 1 });
    throw error;
  }
}

/** From Verilog modules to one flat circuit. A primitive is a gate, and so is each bit of an `assign` that computes. */
import { CircuitBuilder, MOST_NODES } from "../../../circuit/builder.js";
import { type Circuit, Op } from "../../../circuit/circuit.js";
import { ONE, type Term, Terms } from "../../../circuit/functions.js";
import { arityFault, type GateType, gateType } from "../../../circuit/gate-types.js";
import { didYouMean } from "../../../support/suggest.js";
import { formatNumber, listed, plural, printable, quoted } from "../../../support/words.js";
import { stemOf } from "../../source.js";
import { yosysCells } from "./cells.js";
import { parseModules } from "./parser.js";
import { Scope, widthOf } from "./scope.js";
import { type Assignment, type Expression, type Instance, MOST_DEPTH, type Module, type Register } from "./syntax.js";
import { synthesisAdvice } from "./tokens.js";

const PRIMITIVES = new Set(["and", "nand", "or", "nor", "xor", "xnor", "not", "buf"]);

const instancesOf = ({ items }: Module): Instance[] =>
  items.filter((item): item is Instance => item.kind === "instance" && !PRIMITIVES.has(item.type));

class Flattener {
  private readonly sizes = new Map<Module, number>();
  private readonly cells = yosysCells();

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly modules: ReadonlyMap<string, Module>,
  ) {}

  flatten(top: Module): void {
    const { builder } = this;
    if (this.sizeOf(top, []) > MOST_NODES) {
      throw builder.error(
        `flattened, ${printable(top.name)} has more than ${formatNumber(MOST_NODES)} nets and gates, which is the limit`,
        top,
      );
    }
    const scope = new Scope(builder, top, "");
    for (const port of top.ports) {
      const declaration = top.declarations.get(port);
      scope.at = { line: declaration?.line };
      for (const net of scope.signal(port).toReversed()) {
        if (declaration?.direction === "input") builder.input(net, scope.at);
        else builder.output(net);
      }
    }
    this.addItems(scope);
  }

  /** Counted before anything is built, since a few nested modules can stand for billions of gates. */
  private sizeOf(module: Module, path: readonly Module[]): number {
    if (path.includes(module)) throw this.builder.error(`module ${printable(module.name)} contains itself`, module);
    if (path.length > MOST_DEPTH)
      throw this.builder.error(`modules are nested more than ${MOST_DEPTH} deep, which is the limit`, module);
    let size = this.sizes.get(module);
    if (size === undefined) {
      size = module.items.length;
      for (const declaration of module.declarations.values()) size += widthOf(declaration) - 1;
      for (const instance of instancesOf(module)) size += this.sizeOf(this.moduleOf(instance), [...path, module]);
      this.sizes.set(module, size);
    }
    return size;
  }

  private moduleOf(instance: Instance): Module {
    const module = this.modules.get(instance.type) ?? this.cells.get(instance.type);
    if (module) return module;
    const advice =
      didYouMean(instance.type, [...this.modules.keys(), ...PRIMITIVES]) ||
      ` Add its definition, or read it in too. ${synthesisAdvice(this.builder.file ?? "")}`;
    throw this.builder.error(`module ${quoted(instance.type)} is not defined in this file.${advice}`, instance);
  }

  private addItems(scope: Scope): void {
    const isCell = this.cells.get(scope.module.name) === scope.module;
    for (const item of scope.module.items) {
      if (!isCell) scope.at = { line: item.line };
      if (item.kind !== "instance") this.assign(scope, item);
      else if (PRIMITIVES.has(item.type)) this.primitive(scope, item);
      else this.instantiate(scope, item);
    }
  }

  private assign(scope: Scope, { kind, target, value }: Assignment | Register): void {
    const { builder } = this;
    const nets = scope.targets(target);
    const bits = scope.bits(value, nets.length);
    const terms = new Terms(builder, scope.at);
    nets.forEach((net, i) => {
      if (kind === "register") builder.flipFlop(net, terms.net(bits[i]), scope.at);
      else if (kind === "supply") builder.ideal(net, bits[0] === ONE ? Op.And : Op.Or, [], scope.at);
      else if (typeof bits[i] === "number" && value.kind !== "operator")
        builder.ideal(net, Op.And, [bits[i]], scope.at);
      else terms.gate(net, bits[i], "EXPRESSION", true);
    });
  }

  /** What a port or a terminal is given. Widths must match, but for a plain number. */
  private given(scope: Scope, expression: Expression, width: number, what: string): Term[] {
    const found = scope.width(expression);
    if (found !== width && (expression.kind !== "constant" || expression.sized))
      throw scope.error(`${what} has ${plural(width, "bit")}, but is given ${found}`);
    return scope.bits(expression, width);
  }

  private primitive(scope: Scope, { type: name, connections, ports }: Instance): void {
    const type = gateType(name) as GateType;
    if (ports || connections.includes(undefined))
      throw scope.error(`${name} takes its output and then its inputs, by position`);
    const terminals = connections as Expression[];
    const bits = terminals.map((terminal) => this.given(scope, terminal, 1, `a terminal of ${name}`)[0]);
    // A buffer or an inverter may drive several nets.
    const outputs = type.mostInputs === 1 ? Math.max(1, bits.length - 1) : 1;
    const fault = arityFault(type, bits.length - outputs);
    if (fault) throw scope.error(fault);
    const terms = new Terms(this.builder, scope.at);
    const inputs = bits.slice(outputs).map((bit) => terms.net(bit));
    for (const terminal of terminals.slice(0, outputs))
      this.builder.gate(scope.targets(terminal)[0], type, inputs, scope.at);
  }

  private instantiate(outer: Scope, instance: Instance): void {
    const { builder } = this;
    const module = this.moduleOf(instance);
    const { connections, name = `${module.name}@${instance.line}` } = instance;
    const ports = instance.ports ?? module.ports;
    if (connections.length !== ports.length && (ports.length > 0 || connections[0])) {
      throw outer.error(
        `${printable(module.name)} has ${plural(ports.length, "port")}, but ${connections.length} are given`,
      );
    }
    if (new Set(ports).size < ports.length) throw outer.error("a port is connected twice");
    const inner = new Scope(builder, module, `${outer.prefix}${name}.`);
    inner.at = outer.at;
    const terms = new Terms(builder, outer.at);
    ports.forEach((port, i) => {
      const declaration = module.declarations.get(port);
      if (!declaration?.direction)
        throw outer.error(`${printable(module.name)} has no port ${quoted(port)}.${didYouMean(port, module.ports)}`);
      const connection = connections[i];
      if (!connection) return;
      const bits = this.given(outer, connection, widthOf(declaration), `port ${printable(port)}`);
      if (declaration.direction === "output") inner.bind(port, outer.targets(connection));
      else if (connection.kind !== "operator")
        inner.bind(
          port,
          bits.map((bit) => terms.net(bit)),
        );
      else for (const [bit, net] of inner.signal(port).entries()) terms.gate(net, bits[bit], "EXPRESSION", true);
    });
    this.addItems(inner);
  }
}

function topOf(modules: ReadonlyMap<string, Module>, wanted: string | undefined, builder: CircuitBuilder): Module {
  const used = new Set([...modules.values()].flatMap(instancesOf).map(({ type }) => type));
  const unused = [...modules.values()].filter(({ name }) => !used.has(name));
  const designs = unused.filter(({ items }) => items[0]?.kind !== "register");
  const [first, second] = designs.length > 0 ? designs : unused;
  const top = wanted === undefined ? (second ? undefined : (first ?? [...modules.values()][0])) : modules.get(wanted);
  if (top) return top;
  const cause = wanted === undefined ? "several modules could be the top one" : `there is no module ${quoted(wanted)}`;
  throw builder.error(
    `${cause}. Choose among ${listed(unused.map(({ name }) => printable(name)))} with --top NAME`,
    second ?? first,
  );
}

export function parseVerilog(text: string, file: string, top?: string): Circuit {
  const builder = new CircuitBuilder(file);
  const modules = parseModules(text, file);
  new Flattener(builder, modules).flatten(topOf(modules, top, builder));
  return builder.build(stemOf(file));
}

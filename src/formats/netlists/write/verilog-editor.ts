/** Editing a Verilog netlist. A new gate is a cell if the netlist has one of that function, and else a primitive. */

import { type CellPins, type Circuit, inputsOf } from "../../../circuit/circuit.js";
import { listed, printable } from "../../../support/words.js";
import { Cursor } from "../../rtl/cursor.js";
import { parseOutlines } from "../../rtl/modules.js";
import type { Span } from "../../rtl/outline.js";
import { isName, Lexer } from "../../rtl/tokens.js";
import { PRIMITIVES } from "../verilog/top.js";
import {
  type Editor,
  type NewGate,
  partOf,
  type Rework,
  type Splice,
  spliced,
  splicesOf,
  typeOf,
  type Version,
  verilogGate,
  verilogName,
} from "./rework.js";
import { inlined } from "./verilog-inlining.js";
import { Instance, unescaped } from "./verilog-instances.js";

interface Driver {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** The gate's own name as it is written, and the instance that has it. */
  readonly label: string;
  readonly home: Instance;
}

interface Cell {
  readonly type: string;
  /** The output first. */
  readonly pins: readonly string[];
}

const keyOf = (gate: Pick<NewGate, "op" | "inputs">): string =>
  `${typeOf({ name: "", ...gate })} ${gate.inputs.length}`;

/** Of these gates' cells, those that are one plain gate, by its function. */
function plainCells(circuit: Circuit, gates: readonly number[]): Map<string, Cell> {
  const { cells, fanin, gateTypes } = circuit;
  const found = new Map<string, Cell>();
  for (const net of cells ? gates.toReversed() : []) {
    const { ofNode, ofWire, names } = cells as CellPins;
    const pins = [ofNode[net], ...ofWire.subarray(fanin.start[net], fanin.start[net + 1])];
    const inputs = Array.from(inputsOf(circuit, net), (input) => circuit.netNames[input]);
    if (!pins.includes(0) && new Set(pins).size === pins.length && inputs.every(Boolean))
      found.set(keyOf({ op: circuit.op[net], inputs }), { type: gateTypes[net], pins: pins.map((pin) => names[pin]) });
  }
  return found;
}

class VerilogEditor implements Editor {
  private readonly drivers = new Map<number, Driver>();
  private readonly byPrefix: ReadonlyMap<string, Instance>;

  /** `instances` begins with the top. */
  constructor(
    private readonly circuit: Circuit,
    private readonly text: string,
    private readonly instances: readonly Instance[],
  ) {
    this.byPrefix = new Map(instances.map((one) => [one.prefix, one]));
    for (const home of instances) this.findDrivers(home);
  }

  canRead(net: number): boolean {
    return this.ownerOf(this.circuit.netNames[net]) !== undefined;
  }

  canChange(net: number): boolean {
    return this.drivers.has(net);
  }

  /** First in the modules themselves, which changes all their instances. Then with the instances written out. */
  *versions(rework: Rework): Generator<Version> {
    const { circuit, instances, text } = this;
    const homeOf = (net: number): Instance => (this.drivers.get(net) as Driver).home;
    const firsts = new Map(rework.changed.toReversed().map((net) => [homeOf(net).module, homeOf(net)]));
    const parts = Array.from(firsts.values(), (home): [Instance, Rework] => [
      home,
      partOf(circuit, rework, (net) => this.drivers.get(net)?.home === home),
    ]);
    const isLocal = ([home, { gates }]: [Instance, Rework]): boolean =>
      gates.every(({ inputs }) => inputs.every((name) => this.localName(home, name) !== undefined));
    if (parts.every(isLocal)) {
      const all = <Key extends keyof Rework>(key: Key) =>
        parts.flatMap(([, part]) => part[key] as unknown[]) as Rework[Key];
      const splices = parts.flatMap(([home, part]) => this.splicesIn(home, part));
      yield { text: spliced(text, splices), gates: all("gates"), changed: all("changed"), dead: all("dead") };
    }
    const owners = rework.gates.flatMap(({ inputs }) => inputs.flatMap((name) => this.ownerOf(name) ?? []));
    const prefixes = new Set([...rework.changed.map(homeOf), ...owners].flatMap(({ prefix }) => prefixesOf(prefix)));
    const chosen = instances.filter(({ prefix }) => prefix !== "" && prefixes.has(prefix));
    if (chosen.length === 0) return;
    const editor = verilogEditor(circuit, inlined(text, instances, new Set(chosen)));
    const names = listed(chosen.map(({ prefix }) => printable(prefix.slice(0, -1))));
    const [version] = editor?.versions(rework) ?? [];
    if (version)
      yield { ...version, note: `What is inside ${names} now stands in the top module, since its wiring changes.` };
  }

  /** The instance whose own name this is. */
  private ownerOf(name: string): Instance | undefined {
    return prefixesOf(name)
      .flatMap((prefix) => this.byPrefix.get(prefix) ?? [])
      .find((one) => name !== "" && one.has(name.slice(one.prefix.length)));
  }

  /** A new wire has one name everywhere. */
  private localName(home: Instance, name: string): string | undefined {
    const { netByName } = this.circuit;
    if (!netByName.has(name)) return name;
    if (this.ownerOf(name) === home) return name.slice(home.prefix.length);
    return [...home.ports].find(([, outer]) => netByName.get(outer) === netByName.get(name))?.[0];
  }

  private findDrivers(home: Instance): void {
    const { circuit, drivers } = this;
    const { cursor, module } = home;
    const netAt = (span: Span): number | undefined =>
      circuit.netByName.get(home.whole(unescaped(cursor.texts(span).join(""))));
    const add = (net: number | undefined, { from, to }: Span, label = ""): void => {
      if (net === undefined || net < circuit.inputCount || cursor.textAt(to - 1) !== ";") return;
      const [start, end] = [cursor.tokens[from].start, cursor.tokens[to - 1].end];
      drivers.set(net, { name: circuit.netNames[net], start, end, label, home });
    };
    for (const one of module.assignments)
      if (cursor.textAt(one.from) === "assign" && netAt(one.target) !== netAt(one.value)) add(netAt(one.target), one);
    for (const one of module.instantiations) {
      const { type, connections } = one;
      const parts = cursor.outer({ from: one.from, to: one.to - 1 });
      if (parts.some((at) => cursor.textAt(at) === ",")) continue;
      const name = parts.length > 2 && isName(cursor.tokens[parts[parts.length - 2]]) ? one.names[0] : "";
      const nets = connections.map(({ value }) => netAt(value));
      const isPrimitive = PRIMITIVES.has(type) && (connections.length === 2 || !/^(buf|not)/.test(type));
      const own = isPrimitive
        ? nets.slice(0, 1)
        : nets.filter((net) => net !== undefined && name !== "" && circuit.gateNames[net] === home.prefix + name);
      if (own.length === 1) add(own[0], one, name && verilogName(name));
    }
  }

  private splicesIn(home: Instance, rework: Rework): Splice[] {
    const { circuit, text, drivers } = this;
    const cells = plainCells(circuit, [...drivers.keys()]);
    const refer = (name: string): string => home.written(this.localName(home, name) as string);
    const written = (gate: NewGate, net?: number): string => {
      const [cell, label] = [cells.get(keyOf(gate)), drivers.get(net ?? -1)?.label];
      if (!cell) return verilogGate(gate, refer, label);
      const [output, ...inputs] = [gate.name, ...gate.inputs].map((name, i) => `.${cell.pins[i]}(${refer(name)})`);
      return `${cell.type} ${label || verilogName(`${gate.name}_cell`)} (${[...inputs, output].join(", ")});`;
    };
    const wires = rework.gates.flatMap(({ name }) => (circuit.netByName.has(name) ? [] : name));
    const { end } = home.cursor.tokens[home.module.body - 1];
    const declared = wires.length > 0 ? `${text.includes("\r\n") ? "\r\n" : "\n"}  wire ${wires.join(", ")};` : "";
    return [{ start: end, end, text: declared }, ...splicesOf(text, rework, (net) => drivers.get(net), written)];
  }
}

/** Of `a.b.n`: nothing, `a.` and `a.b.`. */
const prefixesOf = (name: string): string[] => [
  "",
  ...Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index + 1)),
];

/** Nothing if it is not clear which module is the top. */
export function verilogEditor(circuit: Circuit, text: string): Editor | undefined {
  const lexer = new Lexer(() => ({ file: "", text: "" }), {});
  lexer.read({ file: circuit.name, text });
  const cursor = new Cursor(lexer.tokens);
  const modules = parseOutlines(cursor);
  const used = new Set(modules.flatMap(({ instantiations }) => instantiations.map(({ type }) => type)));
  const ports = Array.from(circuit.outputs.subarray(0, circuit.portCount), (net) => circuit.netNames[net]);
  const fitting = modules
    .map((module) => new Instance(cursor, module))
    .filter((one) => ports.every((port) => one.has(port)));
  const tops = fitting.length > 1 ? fitting.filter(({ module }) => !used.has(module.name)) : fitting;
  const gates = new Set(circuit.gateNames);
  return tops.length === 1
    ? new VerilogEditor(
        circuit,
        text,
        tops[0].tree(modules, (path) => gates.has(path)),
      )
    : undefined;
}

/** Editing a Verilog netlist. A new gate is a cell if the netlist has one of that function, and else a primitive. */

import { type CellPins, type Circuit, inputsOf } from "../../../circuit/circuit.js";
import { listed, printable } from "../../../support/words.js";
import type { Connection, Span } from "../../rtl/outline.js";
import { isName } from "../../rtl/tokens.js";
import { unescaped } from "../verilog/tokens.js";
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
  verilogExpression,
  verilogGate,
  verilogName,
} from "./rework.js";
import { inlined } from "./verilog-inlining.js";
import { type Instance, instancesIn } from "./verilog-instances.js";

/** Its place is a statement of its own, the value that it is assigned, or a target that it shares, which can be led elsewhere. */
interface Driver {
  readonly form: "statement" | "value" | "target";
  readonly span: Span;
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

const YOSYS_CELLS = new Map(
  ["and", "nand", "or", "nor", "xor", "xnor", "not", "buf"].map((type): [string, Cell] => [
    `${type} ${/not|buf/.test(type) ? 1 : 2}`,
    { type: `\\$_${type.toUpperCase()}_ `, pins: ["Y", "A", "B"] },
  ]),
);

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
  private readonly registers: ReadonlySet<string | undefined>;
  private readonly byPrefix: ReadonlyMap<string, Instance>;

  /** `instances` begins with the top. */
  constructor(
    private readonly circuit: Circuit,
    private readonly text: string,
    private readonly instances: readonly Instance[],
  ) {
    this.registers = new Set(circuit.flipFlops.map(({ name }) => name));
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
      partOf(
        circuit,
        rework,
        (net) => this.drivers.get(net)?.home === home,
        (net) => this.drivers.get(net)?.form === "statement",
      ),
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
    const base = inlined(text, instances, new Set(chosen));
    const editor = verilogEditor(circuit, base);
    const names = listed(chosen.map(({ prefix }) => printable(prefix.slice(0, -1))));
    const [version] = editor?.versions(rework) ?? [];
    if (version)
      yield {
        ...version,
        base,
        note: `What is inside ${names} now stands in the top module, since its wiring changes.`,
      };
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
    const add = (net: number | undefined, form: Driver["form"], span: Span, label = ""): void => {
      if (net === undefined || net < circuit.inputCount) return;
      const [start, end] = [cursor.tokens[span.from].start, cursor.tokens[span.to - 1].end];
      drivers.set(net, { form, span, name: circuit.netNames[net], start, end, label, home });
    };
    for (const { target, value } of module.assignments)
      if (netAt(target) !== undefined) add(netAt(target) === netAt(value) ? undefined : netAt(target), "value", value);
      else for (const bit of home.bitsOf(target)) add(circuit.netByName.get(home.whole(bit)), "target", target);
    for (const { keyword, from, value } of [...module.declared.values()].flat())
      if (value && keyword === "wire") add(netAt({ from, to: from + 1 }), "value", value);
    for (const one of module.instantiations) {
      const { type, connections, names } = one;
      const parts = cursor.outer({ from: one.from, to: one.to - 1 });
      const name = parts.length > 2 && isName(cursor.tokens[parts[parts.length - 2]]) ? names[0] : "";
      const isOutput = ({ port, value }: Connection): boolean =>
        PRIMITIVES.has(type)
          ? port === 0
          : type.startsWith("\\$_")
            ? port === "Y"
            : names.some((own) => circuit.gateNames[netAt(value) ?? -1] === home.prefix + own);
      const outputs = connections.filter(isOutput);
      const isAlone =
        outputs.length === 1 && names.length === 1 && (connections.length === 2 || !/^(buf|not)$/.test(type));
      const isRegister = this.registers.has(home.prefix + name);
      for (const { value } of outputs)
        if (isAlone && !isRegister) add(netAt(value), "statement", one, name && verilogName(name));
        else add(netAt(value), "target", value);
    }
  }

  private splicesIn(home: Instance, rework: Rework): Splice[] {
    const { circuit, text, drivers } = this;
    const { cursor, module, words } = home;
    const cells =
      words.has("Y") && [...words].some((word) => word.startsWith("$_"))
        ? YOSYS_CELLS
        : plainCells(circuit, [...drivers.keys()]);
    const refer = (name: string): string => home.written(this.localName(home, name) as string);
    const written = (gate: NewGate, net?: number): string => {
      const [cell, label] = [cells.get(keyOf(gate)), drivers.get(net ?? -1)?.label];
      if (!cell) return verilogGate(gate, refer, label);
      const [output, ...inputs] = [gate.name, ...gate.inputs].map((name, i) => `.${cell.pins[i]}(${refer(name)})`);
      return `${cell.type} ${label || verilogName(`${gate.name}_cell`)} (${[...inputs, output].join(", ")});`;
    };
    const having = (form: Driver["form"]): Driver[] =>
      rework.changed.flatMap((net) => (drivers.get(net)?.form === form ? (drivers.get(net) as Driver) : []));
    const gateOf = ({ name }: Driver): NewGate => rework.gates.find((gate) => gate.name === name) as NewGate;
    const values = having("value").map((one) => ({
      start: one.start,
      end: one.end,
      text: verilogExpression(gateOf(one), refer),
    }));
    const spares = new Map(having("target").map(({ name }, i) => [name, `fix_unused${i + 1}`]));
    const targets = Array.from(
      new Map(having("target").map((one) => [one.start, one])).values(),
      ({ start, end, span }) => {
        const bits = home
          .bitsOf(span)
          .map(
            (bit) => spares.get(circuit.netNames[circuit.netByName.get(home.whole(bit)) ?? -1]) ?? home.written(bit),
          );
        return { start, end, text: bits.length > 1 ? `{${bits.join(", ")}}` : bits[0] };
      },
    );
    const assigned = new Set(having("value").map(({ name }) => name));
    const gates = rework.gates.filter(({ name }) => !assigned.has(name));
    const changed = rework.changed.filter((net) => drivers.get(net)?.form === "statement");
    const wires = [...gates.flatMap(({ name }) => (circuit.netByName.has(name) ? [] : name)), ...spares.values()];
    const [newline, { end }, { start }] = [
      text.includes("\r\n") ? "\r\n" : "\n",
      cursor.tokens[module.body - 1],
      cursor.tokens[module.to - 1],
    ];
    return [
      { start: end, end, text: wires.length > 0 ? `${newline}  wire ${wires.join(", ")};` : "" },
      ...values,
      ...targets,
      ...splicesOf(text, { ...rework, gates, changed }, (net) => drivers.get(net), written),
      {
        start,
        end: start,
        text: changed.length > 0 ? "" : gates.map((gate) => `  ${written(gate)}${newline}`).join(""),
      },
    ];
  }
}

/** Of `a.b.n`: nothing, `a.` and `a.b.`. */
const prefixesOf = (name: string): string[] => [
  "",
  ...Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index + 1)),
];

/** Nothing if it is not clear which module is the top. Throws `InputError` for a dialect that it does not take. */
export function verilogEditor(circuit: Circuit, text: string): Editor | undefined {
  const instances = instancesIn(circuit, text);
  return instances && new VerilogEditor(circuit, text, instances);
}

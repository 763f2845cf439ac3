/** Editing a flat Verilog netlist. A new gate is a cell if the netlist has one of that function, and else a primitive. */

import { type Circuit, inputsOf } from "../../../circuit/circuit.js";
import { bitOf } from "../../observations/buses.js";
import { Cursor } from "../../rtl/cursor.js";
import { parseOutlines } from "../../rtl/modules.js";
import type { ModuleOutline, Span } from "../../rtl/outline.js";
import { Lexer } from "../../rtl/tokens.js";
import { PRIMITIVES } from "../verilog/top.js";
import {
  type Editor,
  type NewGate,
  type Rework,
  spliced,
  splicesOf,
  typeOf,
  verilogGate,
  verilogName,
} from "./rework.js";

interface Driver {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly instance: string;
}

interface Cell {
  readonly type: string;
  /** The output first. */
  readonly pins: readonly string[];
}

const keyOf = (gate: Pick<NewGate, "op" | "inputs">): string =>
  `${typeOf({ name: "", ...gate })} ${gate.inputs.length}`;

/** Those that are one plain gate, by its function. */
function plainCells(circuit: Circuit): Map<string, Cell> {
  const { cells, fanin, isGate, gateTypes } = circuit;
  const found = new Map<string, Cell>();
  for (let net = circuit.size - 1; cells && net >= circuit.inputCount; net--) {
    const pins = [cells.ofNode[net], ...cells.ofWire.subarray(fanin.start[net], fanin.start[net + 1])];
    const inputs = Array.from(inputsOf(circuit, net), (input) => circuit.netNames[input]);
    if (
      isGate[net] &&
      !pins.includes(0) &&
      new Set(pins).size === pins.length &&
      inputs.every(Boolean) &&
      !circuit.gateNames[net].includes(".")
    )
      found.set(keyOf({ op: circuit.op[net], inputs }), {
        type: gateTypes[net],
        pins: pins.map((pin) => cells.names[pin]),
      });
  }
  return found;
}

class VerilogEditor implements Editor {
  private readonly drivers = new Map<number, Driver>();
  private readonly words: Set<string>;

  constructor(
    private readonly circuit: Circuit,
    private readonly text: string,
    private readonly cursor: Cursor,
    private readonly module: ModuleOutline,
  ) {
    this.words = new Set(cursor.texts(module).map((word) => word.replace(/^\\/, "")));
    const netAt = (span: Span): number | undefined =>
      circuit.netByName.get(cursor.texts(span).join("").replace(/^\\/, ""));
    const add = (net: number | undefined, { from, to }: Span, instance = ""): void => {
      if (net === undefined || net < circuit.inputCount || cursor.textAt(to - 1) !== ";") return;
      this.drivers.set(net, {
        name: circuit.netNames[net],
        start: cursor.tokens[from].start,
        end: cursor.tokens[to - 1].end,
        instance,
      });
    };
    for (const one of module.assignments)
      if (cursor.textAt(one.from) === "assign" && netAt(one.target) !== netAt(one.value)) add(netAt(one.target), one);
    for (const one of module.instantiations) {
      const { type, connections } = one;
      const parts = cursor.outer({ from: one.from, to: one.to - 1 });
      if (parts.some((at) => cursor.textAt(at) === ",")) continue;
      const instance =
        parts.length > 2 && /^[\\A-Za-z_]/.test(cursor.textAt(parts.at(-2) as number))
          ? cursor.textAt(parts.at(-2) as number)
          : "";
      const name = instance.replace(/^\\/, "");
      const nets = connections.map(({ value }) => netAt(value));
      const isPrimitive = PRIMITIVES.has(type) && (connections.length === 2 || !/^(buf|not)/.test(type));
      const own = isPrimitive
        ? nets.slice(0, 1)
        : nets.filter((net) => net !== undefined && name !== "" && circuit.gateNames[net] === name);
      if (own.length === 1) add(own[0], one, name && verilogName(name));
    }
  }

  canRead(net: number): boolean {
    const name = this.circuit.netNames[net];
    return name !== "" && (this.words.has(name) || this.words.has(bitOf(name)?.bus ?? ""));
  }

  canChange(net: number): boolean {
    return this.drivers.has(net);
  }

  edited(rework: Rework): string {
    const { circuit, text, drivers, cursor, module, words } = this;
    const cells = plainCells(circuit);
    const refer = (name: string): string => {
      const bit = words.has(name) ? undefined : bitOf(name);
      return bit ? `${verilogName(bit.bus)}[${bit.index}]` : verilogName(name);
    };
    const written = (gate: NewGate, net?: number): string => {
      const [cell, instance] = [cells.get(keyOf(gate)), drivers.get(net ?? -1)?.instance];
      if (!cell) return verilogGate(gate, refer, instance);
      const [output, ...inputs] = [gate.name, ...gate.inputs].map((name, i) => `.${cell.pins[i]}(${refer(name)})`);
      return `${cell.type} ${instance || verilogName(`${gate.name}_cell`)} (${[...inputs, output].join(", ")});`;
    };
    const wires = rework.gates.flatMap(({ name }) => (circuit.netByName.has(name) ? [] : name));
    const { end } = cursor.tokens[module.body - 1];
    const declared = {
      start: end,
      end,
      text: wires.length > 0 ? `${text.includes("\r\n") ? "\r\n" : "\n"}  wire ${wires.join(", ")};` : "",
    };
    return spliced(text, [declared, ...splicesOf(text, rework, (net) => drivers.get(net), written)]);
  }
}

/** Nothing unless one module has all the gates. */
export function verilogEditor(circuit: Circuit, text: string): Editor | undefined {
  if (circuit.instances || text.includes("`include")) return undefined;
  const lexer = new Lexer(() => ({ file: "", text: "" }), {});
  lexer.read({ file: circuit.name, text });
  const cursor = new Cursor(lexer.tokens);
  const port = circuit.netNames[circuit.outputs[0]] ?? "";
  const modules = parseOutlines(cursor).filter(({ declared }) =>
    [port, bitOf(port)?.bus].some((name) => declared.has(`${name}`) || declared.has(`\\${name}`)),
  );
  return modules.length === 1 ? new VerilogEditor(circuit, text, cursor, modules[0]) : undefined;
}

/** What Yosys's `write_json` gives, as Verilog's syntax tree. Of its word-wide cells, those that are bitwise logic are read. */
import { InputError } from "../../support/errors.js";
import { printable, quoted } from "../../support/words.js";
import { lineCounter } from "../text.js";
import { coarseCellAdvice } from "./advice.js";
import {
  type Declaration,
  type Expression,
  emptyModule,
  indexAt,
  MOST_BITS,
  type Module,
  type Range,
} from "./verilog/syntax.js";

type Fields = Readonly<Record<string, unknown>>;
type Bit = number | string;

/** The operator, and the ports of its operands. */
const OPERATORS = new Map(
  [
    "not ~ A, and & A B, or | A B, xor ^ A B, xnor ~^ A B, mux ? S B A, eq == A B, ne != A B",
    "logic_not ! A, logic_and && A B, logic_or || A B, lut >> LUT A",
    "reduce_and & A, reduce_or | A, reduce_bool | A, reduce_xor ^ A, reduce_xnor ~^ A",
  ]
    .flatMap((rows) => rows.split(", "))
    .map((row) => row.split(" "))
    .map(([type, operator, ...ports]) => [`$${type}`, { operator, ports }]),
);

/** They check or describe a design, and drive nothing. */
const WITHOUT_OUTPUTS = /^\$(scopeinfo|assert|assume|cover|live|fair|check|print|specify[23]|specrule|input_port)$/;

const digitsOf = (value: unknown): string => (typeof value === "number" ? (value >>> 0).toString(2) : String(value));
const isSet = (value: unknown): boolean => /^0*1/.test(String(value));
const binary = (digits: string): Expression => ({
  kind: "constant",
  bits: [...digits.replaceAll("z", "x")].reverse().join(""),
  sized: true,
});

class JsonReader {
  private at = 0;
  private readonly lineAt: (offset: number) => number;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.lineAt = lineCounter(text);
  }

  /** `JSON.parse` keeps no places, so keys are looked for again, in the file's order. */
  private lineOf(key: string): number {
    const found = this.text.slice(this.at, this.at + 1_000_000).indexOf(`${JSON.stringify(key)}:`);
    this.at += Math.max(0, found);
    return this.lineAt(this.at);
  }

  private error(cause: string): InputError {
    return new InputError(cause, { file: this.file, line: this.lineAt(this.at) });
  }

  private fields(value: unknown, what: string): Fields {
    if (value === undefined) return {};
    if (typeof value !== "object" || value === null || Array.isArray(value))
      throw this.error(`${what} must be an object`);
    return value as Fields;
  }

  private entries(value: unknown, what: string): [string, Fields][] {
    return Object.entries(this.fields(value, quoted(what))).map(([name, inner]) => [
      name,
      this.fields(inner, quoted(name)),
    ]);
  }

  private bits(value: unknown, name: string): Bit[] {
    const isBit = (bit: unknown): boolean => Number.isInteger(bit) || (typeof bit === "string" && /^[01xz]$/.test(bit));
    if (Array.isArray(value) && value.length <= MOST_BITS && value.every(isBit)) return value;
    throw this.error(`the bits of ${quoted(name)} must be a list of numbers, "0", "1", "x" and "z"`);
  }

  read(): { modules: Map<string, Module>; top?: string } {
    let parsed: unknown;
    try {
      parsed = JSON.parse(this.text);
    } catch (error) {
      const [, position] = /at position (\d+)/.exec((error as Error).message) ?? [];
      this.at = position ? Number(position) : /end of JSON/.test((error as Error).message) ? this.text.length : 0;
      throw this.error("this looks like Yosys's JSON, but it is not valid JSON");
    }
    const all = this.entries(this.fields(parsed, "the file").modules, "modules");
    if (all.length === 0) throw this.error("the file has no modules");
    const has = (module: Fields, attribute: string): boolean =>
      isSet(this.fields(module.attributes, '"attributes"')[attribute]);
    const modules = new Map(
      all.map(([name, module]) => [
        name,
        this.module(name, module, has(module, "blackbox") || has(module, "whitebox")),
      ]),
    );
    return { modules, top: all.find(([, module]) => has(module, "top"))?.[0] };
  }

  private module(name: string, fields: Fields, isBox: boolean): Module {
    const module = emptyModule(name, this.lineOf(name));
    const { line, items, declarations } = module;
    const nets = new Map<Bit, Expression>();
    const aliases: [Expression, Bit, isPort: boolean][] = [];
    const declare = (
      wire: string,
      { bits: given, offset, upto }: Fields,
      direction?: Declaration["direction"],
    ): void => {
      const bits = this.bits(given, wire);
      if (bits.length === 0 || declarations.has(wire)) return;
      const low = Number.isSafeInteger(offset) ? (offset as number) : 0;
      const high = low + bits.length - 1;
      const range: Range | undefined = high === 0 && low === 0 ? undefined : isSet(upto) ? [low, high] : [high, low];
      declarations.set(wire, { direction, range, line });
      bits.forEach((bit, i) => {
        const net: Expression = { kind: "name", name: wire, select: range && [indexAt(range, i), indexAt(range, i)] };
        if (typeof bit === "number" && !nets.has(bit)) nets.set(bit, net);
        else aliases.push([net, bit, direction !== undefined]);
      });
    };
    // A bit goes by an input if it can, then by another port, then by a name that the designer gave.
    const ports = this.entries(fields.ports, "ports");
    for (const direction of ["input", "inout", "output"] as const)
      for (const [port, wire] of ports) if (wire.direction === direction) declare(port, wire, direction);
    for (const [port, { direction }] of ports) {
      if (declarations.has(port)) module.ports.push(port);
      else if (!/^(input|output|inout)$/.test(String(direction)))
        throw this.error(`port ${quoted(port)} has no direction`);
    }
    if (isBox) return module;
    const used = new Set(nets.keys());
    const wires = this.entries(fields.netnames, "netnames");
    for (const [wire, about] of wires) if (!isSet(about.hide_name)) declare(wire, about);
    const named = aliases.length;
    for (const [wire, about] of wires) declare(wire, about);
    const netOf = (bit: Bit): Expression => {
      used.add(bit);
      return typeof bit === "string" ? binary(bit) : (nets.get(bit) ?? { kind: "name", name: `$${bit}` });
    };
    for (const [instance, cell] of this.entries(fields.cells, "cells")) this.cell(module, instance, cell, netOf);
    for (const [wire, { bits, attributes }] of wires) {
      const digits = digitsOf(this.fields(attributes, '"attributes"').init ?? "");
      for (const [i, bit] of digits === "" ? [] : this.bits(bits, wire).entries()) {
        const [target, digit] = [nets.get(bit), digits.at(-1 - i) ?? "0"];
        if (target && /[01]/.test(digit)) module.starts.push({ kind: "assign", target, value: binary(digit), line });
      }
    }
    for (const [target, bit, isPort] of aliases.slice(0, named))
      if (isPort || (typeof bit === "number" && used.has(bit)))
        items.push({ kind: "assign", target, value: netOf(bit), line });
    return module;
  }

  private cell(module: Module, name: string, { type, ...cell }: Fields, netOf: (bit: Bit) => Expression): void {
    const line = this.lineOf(name);
    if (typeof type !== "string") throw this.error(`cell ${quoted(name)} has no type`);
    const directions = Object.values(this.fields(cell.port_directions, '"port_directions"'));
    const onlyReads = directions.length > 0 && directions.every((direction) => direction === "input");
    if (WITHOUT_OUTPUTS.test(type) || (onlyReads && /^\$(?!paramod)/.test(type))) return;
    const given = this.fields(cell.parameters, '"parameters"');
    const pins = new Map<string, Expression>();
    for (const [pin, bits] of Object.entries(this.fields(cell.connections, '"connections"'))) {
      const of = this.bits(bits, pin).map(netOf).reverse();
      const signed = isSet(given[`${pin}_SIGNED`]);
      if (of.length > 0)
        pins.set(pin, of.length === 1 && !signed ? of[0] : { kind: "concatenation", times: 1, of, signed });
    }
    const parameters = new Map(
      Object.entries(given).map(([key, value]) => {
        const digits = digitsOf(value);
        return [key, /^[01xz]+$/.test(digits) ? binary(digits) : undefined];
      }),
    );
    const pin = (port: string): Expression => {
      const found = pins.get(port) ?? parameters.get(port);
      if (!found) throw this.error(`cell ${quoted(name)} has no ${port}`);
      return found;
    };
    const known = OPERATORS.get(type);
    if (known)
      module.items.push({
        kind: "assign",
        target: pin("Y"),
        value: { kind: "operator", operator: known.operator, of: known.ports.map(pin) },
        line,
      });
    else if (type === "$buf" || type === "$pos")
      module.items.push({ kind: "assign", target: pin("Y"), value: pin("A"), line });
    else if (/^\$(?!_|paramod)/.test(type))
      module.fault ??= {
        error: this.error(`${printable(type)} is not supported. ${coarseCellAdvice()}`),
        words: new Set(),
      };
    else
      module.items.push({
        kind: "instance",
        type,
        name,
        parameters: parameters.size > 0 ? parameters : undefined,
        connections: [...pins.values()],
        ports: [...pins.keys()],
        line,
      });
  }
}

export const looksLikeYosysJson = (head: string): boolean =>
  /^\{\s*"(creator"\s*:\s*"Yosys|modules"\s*:)|^\{[\s\S]*"modules"\s*:\s*\{/.test(head);

/** With the module that Yosys has marked as the top one. */
export const modulesOfJson = (text: string, file: string): ReturnType<JsonReader["read"]> =>
  new JsonReader(text, file).read();

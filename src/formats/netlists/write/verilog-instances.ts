/** The instances of a Verilog netlist's own modules, and what each of them calls the nets. */

import type { Circuit } from "../../../circuit/circuit.js";
import { indicesFrom } from "../../../support/collections.js";
import { InputError } from "../../../support/errors.js";
import { bitOf } from "../../observations/buses.js";
import { Cursor } from "../../rtl/cursor.js";
import { parseOutlines } from "../../rtl/modules.js";
import type { Instantiation, ModuleOutline, Span } from "../../rtl/outline.js";
import { isName, Lexer } from "../../rtl/tokens.js";
import { unescaped } from "../verilog/tokens.js";
import { verilogName } from "./rework.js";

/** A bit is its name, as in `a[3]`, or `1'b0` or `1'b1`. */
export class Instance {
  readonly children = new Map<Instantiation, Instance>();
  readonly words: ReadonlySet<string>;
  /** The bits of the whole netlist that the bits of its ports stand for. */
  readonly ports = new Map<string, string>();

  /** `prefix` is its path with a dot, and empty at the top. */
  constructor(
    readonly cursor: Cursor,
    readonly module: ModuleOutline,
    readonly prefix = "",
    like?: Instance,
  ) {
    this.words = like?.words ?? new Set(cursor.texts(module).map(unescaped));
  }

  /** Itself and all within it, the outer first. Arrays and lists of instances are left out. */
  tree(modules: readonly ModuleOutline[], isCell: (path: string) => boolean): Instance[] {
    const [all, byName] = [[this as Instance], new Map(modules.map((module) => [module.name, module]))];
    const firsts = new Map<ModuleOutline, Instance>();
    for (const outer of all)
      for (const one of outer.module.instantiations) {
        const [module, path] = [byName.get(one.type), outer.prefix + one.names[0]];
        if (!module || one.names.length > 1 || one.connections.length === 0 || isCell(path)) continue;
        const inner = new Instance(this.cursor, module, `${path}.`, firsts.get(module));
        for (const { port, value } of one.connections) {
          const given = outer.bitsOf(value).toReversed();
          const own = inner.bitsOfName(typeof port === "string" ? port : module.ports[port]).toReversed();
          for (const [i, bit] of own.slice(0, given.length).entries()) inner.ports.set(bit, outer.whole(given[i]));
        }
        outer.children.set(one, inner);
        firsts.set(module, inner);
        all.push(inner);
      }
    return all;
  }

  /** As the whole netlist names one of its bits. */
  whole(bit: string): string {
    return this.ports.get(bit) ?? (bit.startsWith("1'b") ? bit : this.prefix + bit);
  }

  has(bit: string): boolean {
    return this.words.has(bit) || this.words.has(bitOf(bit)?.bus ?? "");
  }

  /** One of its bits, or a new wire, as Verilog. */
  written(name: string): string {
    const bit = this.words.has(name) || !this.has(name) ? undefined : bitOf(name);
    return name.startsWith("1'b") ? name : bit ? `${verilogName(bit.bus)}[${bit.index}]` : verilogName(name);
  }

  /** From the left. Throws `InputError` unless it is only wiring. */
  bitsOf(span: Span): string[] {
    const { cursor } = this;
    const [texts, first] = [cursor.texts(span), cursor.textAt(span.from)];
    if (texts.length === 0) return [];
    if (first === "{" && cursor.after(span.from) === span.to)
      return cursor.split({ from: span.from + 1, to: span.to - 1 }).flatMap((part) => this.bitsOf(part));
    const [, size = "1", base = "d", digits] = /^(?:(\d+)'([bdh]))?([\da-f]+)$/i.exec(texts.join("")) ?? [];
    if (digits && /^\d/.test(first)) {
      const value = BigInt({ b: "0b", d: "", h: "0x" }[base.toLowerCase()] + digits);
      return indicesFrom(Number(size) - 1, 0).map((bit) => `1'b${(value >> BigInt(bit)) & 1n}`);
    }
    const [, left, right = left] = /^\[(\d+)(?::(\d+))?\]$/.exec(texts.slice(1).join("")) ?? [];
    if (!isName(cursor.tokens[span.from]) || (texts.length > 1 && !left))
      throw new InputError("this is more than wiring", cursor.tokens[span.from]);
    return left ? indicesFrom(+left, +right).map((index) => `${unescaped(first)}[${index}]`) : this.bitsOfName(first);
  }

  bitsOfName(name: string): string[] {
    const { cursor } = this;
    for (let { from: at } of this.module.declared.get(name) ?? []) {
      while (cursor.textAt(at - 1) === ",") at -= 2;
      if (cursor.textAt(at - 1) !== "]") continue;
      const [, left, right] = /^\[(\d+):(\d+)$/.exec(cursor.texts({ from: at - 5, to: at - 1 }).join("")) ?? [];
      if (!left) throw new InputError("this range is more than two numbers", cursor.tokens[at]);
      return indicesFrom(+left, +right).map((index) => `${unescaped(name)}[${index}]`);
    }
    return [unescaped(name)];
  }
}

/** The top comes first. */
export function instancesIn(circuit: Circuit, text: string): Instance[] | undefined {
  const lexer = new Lexer(() => ({ file: "", text: "" }), {});
  lexer.read({ file: circuit.name, text });
  const cursor = new Cursor(lexer.tokens);
  const [modules, gates] = [parseOutlines(cursor), new Set(circuit.gateNames)];
  const top = modules.find(({ name }) => unescaped(name) === circuit.topName);
  return top && new Instance(cursor, top).tree(modules, (path) => gates.has(path));
}

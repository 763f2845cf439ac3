/** Writes some instances out inside the top module, with their cells and under their paths, so that each can be changed alone. */

import { range } from "../../../support/collections.js";
import { InputError } from "../../../support/errors.js";
import type { Instantiation, Span } from "../../rtl/outline.js";
import { isName } from "../../rtl/tokens.js";
import { unescaped } from "../verilog/tokens.js";
import { type Splice, spliced, verilogName } from "./rework.js";
import type { Instance } from "./verilog-instances.js";

class Inliner {
  readonly wires = new Set<string>();

  constructor(
    private readonly top: Instance,
    private readonly chosen: ReadonlySet<Instance>,
  ) {}

  statementsOf(instance: Instance): string[] {
    const { module, cursor, children } = instance;
    const hasValues = [...module.declared.values()]
      .flat()
      .some(({ keyword, value }) => value || /^supply/.test(keyword));
    if (module.processes.length > 0 || hasValues)
      throw new InputError("only instances and assignments can be written out", cursor.tokens[module.from]);
    return [
      ...module.assignments.map(
        ({ target, value }) => `assign ${this.text(instance, target)} = ${this.text(instance, value)};`,
      ),
      ...module.instantiations.flatMap((one) => {
        const inner = children.get(one);
        return inner && this.chosen.has(inner) ? this.statementsOf(inner) : this.placed(instance, one);
      }),
    ];
  }

  private placed(instance: Instance, { type, names, connections, overrides, from }: Instantiation): string {
    if (names.length > 1 || overrides.length > 0 || names[0] === "]")
      throw new InputError("only plain instances can be written out", instance.cursor.tokens[from]);
    const pins = connections.map(({ port, value }) =>
      typeof port === "string"
        ? `.${verilogName(unescaped(port))}(${this.text(instance, value)})`
        : this.text(instance, value),
    );
    const name = names[0] === unescaped(type) || /^[\d)]/.test(names[0]) ? "" : verilogName(instance.prefix + names[0]);
    return `${type} ${name} (${pins.join(", ")});`;
  }

  /** An expression, over the top module's names. */
  private text(instance: Instance, { from, to }: Span): string {
    const { cursor } = instance;
    const ends = (at: number): number => (cursor.textAt(at + 1) === "[" ? cursor.after(at + 1) : at + 1);
    const pieces: string[] = [];
    for (let at = from; at < to; at = isName(cursor.tokens[at]) ? ends(at) : at + 1) {
      const bits = isName(cursor.tokens[at]) ? instance.bitsOf({ from: at, to: ends(at) }) : [];
      const texts = bits.map((bit) => this.wire(instance.whole(bit)));
      pieces.push(texts.length > 1 ? `{${texts.join(", ")}}` : (texts[0] ?? cursor.textAt(at)));
    }
    return pieces.join(" ").replace(/(?<=\d) '/g, "'");
  }

  private wire(bit: string): string {
    if (!bit.startsWith("1'b") && !this.top.has(bit)) this.wires.add(bit);
    return this.top.written(bit);
  }
}

/** `all` begins with the top. Modules that nothing uses any more go, since they would be taken for the top. Throws `InputError`. */
export function inlined(text: string, all: readonly Instance[], chosen: ReadonlySet<Instance>): string {
  const [top] = all;
  const [{ tokens }, inliner] = [top.cursor, new Inliner(top, chosen)];
  const over = ({ from, to }: Span, lines: readonly string[]): Splice => ({
    start: tokens[from].start,
    end: tokens[to - 1].end,
    text: lines.join(text.includes("\r\n") ? "\r\n  " : "\n  "),
  });
  const bodies = [...top.children].flatMap(([one, inner]) => {
    const before = inliner.wires.size;
    const statements = chosen.has(inner) ? inliner.statementsOf(inner) : undefined;
    const wires = [...inliner.wires];
    return statements
      ? over(one, [...range(before, wires.length).map((i) => `wire ${verilogName(wires[i])};`), ...statements])
      : [];
  });
  const staying = new Set(all.flatMap((one) => (one === top || !chosen.has(one) ? one.module : [])));
  const gone = new Set([...chosen].flatMap(({ module }) => (staying.has(module) ? [] : module)));
  return spliced(text, [...bodies, ...Array.from(gone, (module) => over(module, []))]);
}

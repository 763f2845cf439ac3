/** Small edits of a statement's expression: a negation, a constant, an operator, another signal, a term more or less. */

import type { StatementKind } from "../../circuit/site.js";
import { range } from "../../support/collections.js";
import type { Cursor } from "./cursor.js";
import { isDeclaredAs, type ModuleOutline, PARAMETER, type Span, statementsIn } from "./outline.js";
import { isName } from "./tokens.js";

/** An expression that can be edited. */
export interface Target {
  readonly kind: StatementKind;
  readonly module: ModuleOutline;
  /** Where its site begins. */
  readonly from: number;
  readonly value: Span;
  /** Whether only its truth counts. */
  readonly isTest?: boolean;
  /** Whether it must be known before the circuit runs, so that its edits cannot be tried side by side. */
  readonly isFixed?: boolean;
}

export interface Edit {
  readonly target: Target;
  /** By their index, the tokens that get another text. */
  readonly texts: ReadonlyMap<number, string>;
  /** About the tokens that change. */
  readonly size: number;
}

const FAMILIES = ["+ - & | ^ *", "&& || ^ & |", "== != < <= > >=", "<< >> >>>", "! ~", "=== !=="].map((text) =>
  text.split(" "),
);
const DROPPABLE = /^(&&?|\|\|?|[-+^])$/;
const BASES: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, h: 16 };
const [ALL_VALUES_BITS, FLIPPED_BITS] = [4, 16];

export function* targetsIn(
  cursor: Cursor,
  module: ModuleOutline,
  modules: readonly ModuleOutline[],
): Generator<Target> {
  for (const { from, value } of module.assignments) yield { kind: "assignment", module, from, value };
  for (const { keyword, from, value } of [...module.declared.values()].flat()) {
    const kind = PARAMETER.test(keyword) ? "constant" : "assignment";
    if (value) yield { kind, module, from, value, isFixed: !/^(wire|tri|uwire)$/.test(keyword) };
  }
  for (const { type, connections } of module.instantiations) {
    const inner = modules.find(({ name }) => name === type);
    // What an output is wired to is no value, and a choice there would cut it off.
    for (const { from, value, port } of connections)
      if (inner && isDeclaredAs(inner, typeof port === "string" ? port : inner.ports[port], /^input$/))
        yield { kind: "connection", module, from, value };
  }
  for (const { from, value } of module.instantiations.flatMap(({ overrides }) => overrides))
    yield { kind: "constant", module, from, value, isFixed: true };
  for (const { body, keyword } of module.processes)
    for (const one of statementsIn(body)) {
      if (one.kind === "assignment")
        yield { kind: "assignment", module, from: one.from, value: one.value, isFixed: keyword === "initial" };
      if (one.kind === "if")
        yield { kind: "condition", module, from: one.condition.from, value: one.condition, isTest: true };
      for (const value of one.kind === "case" ? [one.selector, ...one.items.flatMap(({ labels }) => labels)] : [])
        yield {
          kind: "condition",
          module,
          from: value.from,
          value,
          isFixed: cursor.texts(value).some((text) => /^'.*[xz?]/i.test(text)),
        };
    }
}

/** Other values for a number, as it is written. `hint` is one that is known to serve somewhere. */
function numbersFor(text: string, size: string | undefined, hint?: bigint): string[] {
  const [, prefix = "", base = "d", digits] = /^('s?([bodh])\s*)?([\da-f_]+)$/i.exec(text) ?? [];
  const radix = BASES[base.toLowerCase()];
  if (digits === undefined || (radix === 10 && /[a-f]/i.test(digits))) return [];
  const plain = digits.replaceAll("_", "");
  const value = BigInt({ 2: "0b", 8: "0o", 10: "", 16: "0x" }[radix] + plain);
  const width = size ? Number(size) : value.toString(2).length + 1;
  const all = width <= ALL_VALUES_BITS ? range(0, 2 ** width).map(BigInt) : [];
  const flipped = range(0, Math.min(width, FLIPPED_BITS)).map((bit) => value ^ (1n << BigInt(bit)));
  const others = new Set([
    hint ?? value,
    value - 1n,
    value + 1n,
    value - 2n,
    value + 2n,
    0n,
    1n,
    2n ** BigInt(width) - 1n,
    ...flipped,
    ...all,
  ]);
  return [...others]
    .filter((other) => other !== value && other >= 0n && (!size || other < 2n ** BigInt(width)))
    .map((other) => {
      const written = [...other.toString(radix).padStart(radix === 10 ? 1 : plain.length, "0")];
      const shaped =
        written.length === plain.length ? digits.replace(/[^_]/g, () => written.shift() as string) : written.join("");
      return prefix + (/[A-F]/.test(digits) ? shaped.toUpperCase() : shaped);
    });
}

export class Edits {
  /** Names with their selects, numbers, and what stands in brackets. */
  private readonly operands: Span[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly target: Target,
  ) {
    const { from, to } = target.value;
    for (let at = from; at < to; at++) {
      const [text, before] = [cursor.textAt(at), at > from ? cursor.textAt(at - 1) : ""];
      if (!/^[\w\\$({']/.test(text) || /^[\w\\$.')\]}]/.test(before)) continue;
      let end = cursor.after(at);
      while (end < to && /^['[(.]/.test(cursor.textAt(end)))
        end = cursor.after(end) + Number(cursor.textAt(end) === ".");
      this.operands.push({ from: at, to: end });
    }
  }

  /** Of one token, but for names; and without one term. */
  *plain(hint?: bigint): Generator<Edit> {
    const { cursor, target, operands } = this;
    for (let at = target.value.from; at < target.value.to; at++) {
      const [text, before] = [cursor.textAt(at), cursor.textAt(at - 1)];
      const isBinary = operands.some(({ to }) => to === at);
      const others = FAMILIES.flatMap((family) => (family.includes(text) ? family : []));
      for (const other of new Set(others))
        if (other !== text && (isBinary || /^[-!~&|^]$/.test(other)) && !this.isSizing(at))
          yield this.edit(1, [at, other]);
      if (/^[-!~]$/.test(text) && !isBinary) yield this.edit(1, [at, ""]);
      const isSize = cursor.textAt(at + 1)[0] === "'";
      for (const other of /^[\d']/.test(text) && !isSize
        ? numbersFor(text, text[0] === "'" && /^\d+$/.test(before) ? before : undefined, hint)
        : [])
        if (!this.isSizing(at) || Math.abs(Number(other) - Number(text)) === 1) yield this.edit(1, [at, other]);
    }
    const terms = operands.filter((operand) => !this.isSelect(operand.from));
    for (const { from } of terms) {
      const first = cursor.textAt(from);
      if (!/^[\d']/.test(first) && !/^[!~]$/.test(cursor.textAt(from - 1)))
        for (const sign of ["!", "~"]) yield this.edit(1, [from, sign + first]);
    }
    for (const { from, to } of terms) {
      const start = from - Number(from > target.value.from && /^[!~]$/.test(cursor.textAt(from - 1)));
      const dropped =
        start > target.value.from && DROPPABLE.test(cursor.textAt(start - 1))
          ? [start - 1, to]
          : DROPPABLE.test(cursor.textAt(to))
            ? [start, to + 1]
            : [];
      if (
        dropped.length > 0 &&
        dropped[1] <= target.value.to &&
        operands.some((other) => other.to === dropped[0] || dropped[0] === start)
      )
        yield this.edit(1, ...range(dropped[0], dropped[1]).map((at): [number, string] => [at, ""]));
    }
    if (!this.isOneOperand) yield this.around(target.value, 2, "!(", ")");
  }

  /** Each name gives way to each of these, and so does a number that stands alone. */
  *otherSignals(names: readonly string[]): Generator<Edit> {
    const { cursor, target } = this;
    const isArray = (name: string): boolean => target.module.declared.get(name)?.some((one) => one.isArray) === true;

    for (const { from, to } of this.operands) {
      const text = cursor.textAt(from);
      const isNumber = /^[\d']/.test(text) && this.isOneOperand && from === target.value.from;
      if (!isNumber && (!isName(cursor.tokens[from]) || !target.module.declared.has(text) || this.isSizing(from)))
        continue;
      const rest = isNumber ? range(from + 1, to).map((at): [number, string] => [at, ""]) : [];

      for (const name of names)
        if (name !== text && isArray(name) === isArray(text)) yield this.edit(isNumber ? 2 : 1, [from, name], ...rest);
    }
  }

  /** A further condition on the whole, or on one operand. */
  *conditions(names: readonly string[]): Generator<Edit> {
    const { cursor, target } = this;
    const isLoose = cursor.outer(target.value).some((at) => /^(\?|\|\|)$/.test(cursor.textAt(at)));
    const inner = this.isOneOperand
      ? []
      : this.operands.filter(({ from }) => isName(cursor.tokens[from]) && !this.isSelect(from));
    for (const term of names.flatMap((name) => ["&&", "||"].flatMap((op) => [` ${op} ${name}`, ` ${op} !${name}`]))) {
      yield isLoose ? this.around(target.value, 3, "(", `)${term}`) : this.around(target.value, 3, "", term);
      for (const operand of inner) yield this.around(operand, 4, "(", `${term})`);
    }
  }

  private get isOneOperand(): boolean {
    return this.operands[0]?.from === this.target.value.from && this.operands[0].to === this.target.value.to;
  }

  /** The innermost square bracket around a token. */
  private selectAround(at: number): Span | undefined {
    const { cursor } = this;
    const open = range(this.target.value.from, at).findLast(
      (some) => cursor.textAt(some) === "[" && cursor.after(some) > at,
    );
    return open === undefined ? undefined : { from: open + 1, to: cursor.after(open) - 1 };
  }

  private isSelect(at: number): boolean {
    return this.selectAround(at) !== undefined;
  }

  /** In a range or the count of a replication, where Verilog needs a constant. */
  private isSizing(at: number): boolean {
    const { cursor } = this;
    const select = this.selectAround(at);
    return (
      cursor.textAt(at + 1) === "{" || (select !== undefined && cursor.split(select, [":", "+:", "-:"]).length > 1)
    );
  }

  private around({ from, to }: Span, size: number, opening: string, closing: string): Edit {
    const first = opening + this.cursor.textAt(from);
    return this.edit(size, [from, first], [to - 1, (to - 1 === from ? first : this.cursor.textAt(to - 1)) + closing]);
  }

  private edit(size: number, ...texts: [number, string][]): Edit {
    return { target: this.target, texts: new Map(texts), size };
  }
}

/**
 * The nets of one instance of a module, and the bits of its expressions. As IEEE 1364 has it (5.4, 5.5), an
 * expression's width and sign are first gathered from its operands, and then handed back down to them.
 */
import type { CircuitBuilder, Position } from "../../../circuit/builder.js";
import { allOf, inverse, mux, ONE, parityOf, someOf, type Term, ZERO } from "../../../circuit/functions.js";
import { range } from "../../../support/collections.js";
import { formatNumber, quoted } from "../../../support/words.js";
import { notGateLevel } from "../advice.js";
import { type Expression, indexAt, MOST_BITS, type Module, type Type, widthOf } from "./syntax.js";

type Operator = Extract<Expression, { kind: "operator" }>;

const COMBINE: Readonly<Record<string, (terms: readonly Term[]) => Term>> = {
  "&": allOf,
  "|": someOf,
  "^": parityOf,
  "~&": (terms) => inverse(allOf(terms)),
  "~|": (terms) => inverse(someOf(terms)),
  "!": (terms) => inverse(someOf(terms)),
  "~^": (terms) => inverse(parityOf(terms)),
  "^~": (terms) => inverse(parityOf(terms)),
};
const LOGICAL = new Set(["&&", "||", "==", "!="]);
const SHIFTS = new Set(["<<", ">>", "<<<", ">>>"]);
const BIT: Type = { width: 1, signed: false };
/** A shifter's size is its width times its stages. */
const MOST_SHIFTER_BITS = 1 << 18;

const widest = (types: readonly Type[]): Type =>
  types.reduce((a, b) => (a === b ? a : { width: Math.max(a.width, b.width), signed: a.signed && b.signed }));

const isNegativeConstant = ({ operator, of }: Operator): boolean =>
  operator === "-" && of.length === 1 && of[0].kind === "constant" && !of[0].bits.includes("x");

export class Scope {
  /** Each signal's nets, the least significant first. */
  private readonly signals = new Map<string, number[]>();
  at: Position = {};
  private unknowns = 0;

  constructor(
    readonly builder: CircuitBuilder,
    readonly module: Module,
    readonly prefix: string,
  ) {}

  bind(name: string, nets: number[]): void {
    this.signals.set(name, nets);
  }

  /** Whether a port is connected, or a net has been named. */
  has(name: string): boolean {
    return this.signals.has(name);
  }

  /** A name that was never declared is a wire of one bit. */
  signal(name: string): number[] {
    let nets = this.signals.get(name);
    if (!nets) {
      const declaration = this.module.declarations.get(name);
      const bus = declaration?.range;
      const suffixes = bus ? range(0, widthOf(declaration)).map((i) => `[${indexAt(bus, i)}]`) : [""];
      nets = suffixes.map((suffix) => this.builder.newNet(this.prefix + name + suffix, this.at));
      this.signals.set(name, nets);
      if (declaration?.range) this.builder.declaredBuses.set(this.prefix + name, declaration.range);
    }
    return nets;
  }

  port(name: string): number[] {
    const nets = this.module.portNets?.get(name);
    return nets ? this.targets(nets) : this.signal(name);
  }

  /** The nets that an expression names, if it can be driven. */
  targets(expression: Expression): number[] {
    if (expression.kind === "name") return this.selected(expression);
    if (expression.kind !== "concatenation" || expression.times !== 1)
      throw this.error("only a net, or nets in braces, can be driven");
    this.width(expression);
    return expression.of.toReversed().flatMap((part) => this.targets(part));
  }

  width(expression: Expression): number {
    return this.typeOf(expression).width;
  }

  /** The lowest `count` bits of the expression when it is assigned to that many, the least significant first. */
  bits(expression: Expression, count?: number): Term[] {
    const own = this.typeOf(expression);
    if (count === undefined || count <= own.width) return this.lowest(expression, count ?? own.width, own);
    return this.lowest(expression, count, { width: count, signed: own.signed });
  }

  private typeOf(expression: Expression): Type {
    if (expression.kind === "constant") return { width: expression.bits.length, signed: expression.signed === true };
    if (expression.kind === "name") {
      const { select, name } = expression;
      const declaration = select ? undefined : this.module.declarations.get(name);
      const width = widthOf(select ? { range: select } : declaration);
      return width === 1 && !declaration?.signed ? BIT : { width, signed: declaration?.signed === true };
    }
    if (expression.type) return expression.type;
    const types: Type[] = [];
    for (const part of expression.of) types.push(this.typeOf(part));
    if (expression.kind === "operator") {
      const type = this.resultOf(expression, types);
      // Only so that deep expressions are not walked again and again: a million shallow ones would pay for nothing.
      if (expression.of.some((part) => part.kind === "operator" && part.of.some(({ kind }) => kind !== "name")))
        expression.type = type;
      return type;
    }
    const width = expression.times * types.reduce((sum, type) => sum + type.width, 0);
    if (width > MOST_BITS)
      throw this.error(`this expression has more than ${formatNumber(MOST_BITS)} bits, which is the limit`);
    expression.type = { width, signed: expression.signed === true };
    return expression.type;
  }

  private resultOf(expression: Operator, types: readonly Type[]): Type {
    const { operator } = expression;
    if (operator === "~" || SHIFTS.has(operator) || isNegativeConstant(expression)) return types[0];
    if (operator === "?") return widest(types.slice(1));
    if (LOGICAL.has(operator)) return BIT;
    if (COMBINE[operator]) return types.length === 1 ? BIT : widest(types);
    throw this.error(notGateLevel(`the operator ${quoted(operator)}`, this.builder.file));
  }

  /** The lowest `count` bits of an operand of an expression whose type is `context`. */
  private lowest(expression: Expression, count: number, context: Type): Term[] {
    const bits =
      expression.kind === "operator"
        ? this.operation(expression, count, context)
        : this.ownBits(expression, count, context);
    if (bits.length >= count) return bits.length === count ? bits : bits.slice(0, count);
    return [...bits, ...Array<Term>(count - bits.length).fill((context.signed ? bits.at(-1) : undefined) ?? ZERO)];
  }

  error(text: string): Error {
    return this.builder.error(text, this.at);
  }

  private selected({ name, select, eitherWay }: Extract<Expression, { kind: "name" }>): number[] {
    const nets = this.signal(name);
    if (!select) return nets;
    const [left, right] = this.module.declarations.get(name)?.range ?? [Number.NaN, Number.NaN];
    const offsets = select.map((index) => (left >= right ? index - right : right - index));
    const [high, low] = eitherWay ? offsets.sort((a, b) => b - a) : offsets;
    if (!(low >= 0 && low <= high && high < nets.length)) {
      const declared = Number.isNaN(left) ? "is no bus" : `is declared [${left}:${right}]`;
      throw this.error(`${quoted(name)} ${declared}, so it has no [${[...new Set(select)].join(":")}]`);
    }
    return nets.slice(low, high + 1);
  }

  private ownBits(expression: Exclude<Expression, Operator>, count: number, context: Type): Term[] {
    if (expression.kind === "name") return this.selected(expression);
    if (expression.kind === "constant") {
      const { bits, sized } = expression;
      const padded = bits.endsWith("x") && (!sized || context.signed) ? bits.padEnd(count, "x") : bits;
      return Array.from(padded.slice(0, count), (bit) => (bit === "x" ? this.unknown() : bit === "1" ? ONE : ZERO));
    }
    const parts = (): Term[] => expression.of.toReversed().flatMap((part) => this.bits(part));
    const [wanted, before] = [Math.min(count, this.width(expression)), this.unknowns];
    const once = wanted > 0 ? parts() : [];
    // Each copy of an x is unknown on its own.
    const isKnown = this.unknowns === before;
    const bits = [...once];
    while (bits.length < wanted) for (const bit of isKnown ? once : parts()) bits.push(bit);
    return bits;
  }

  private unknown(): number {
    this.unknowns++;
    return this.builder.unknown(this.at);
  }

  private columns(operands: readonly Expression[], count: number, context: Type): Term[][] {
    const rows: Term[][] = [];
    for (const operand of operands) rows.push(this.lowest(operand, count, context));
    return range(0, count).map((i) => rows.map((row) => row[i]));
  }

  private operation(expression: Operator, count: number, context: Type): Term[] {
    const { operator, of } = expression;
    if (operator === "~") return this.lowest(of[0], count, context).map(inverse);
    if (operator === "-") {
      const bits = this.lowest(of[0], count, context);
      const lowestOne = bits.indexOf(ONE);
      return bits.map((bit, i) => (lowestOne >= 0 && i > lowestOne ? inverse(bit) : bit));
    }
    if (of.length === 1) return [COMBINE[operator](this.bits(of[0]))];
    if (operator === "&&" || operator === "||")
      return [COMBINE[operator[0]](of.map((operand) => someOf(this.bits(operand))))];
    if (SHIFTS.has(operator)) return this.shifted(expression, count, context);
    if (operator === "?") {
      const select = someOf(this.bits(of[0]));
      return this.columns(of.slice(1), count, context).map(([whenOne, whenZero]) => mux(select, whenZero, whenOne));
    }
    if (!LOGICAL.has(operator)) return this.columns(of, count, context).map(COMBINE[operator]);
    const compared = widest(of.map((operand) => this.typeOf(operand)));
    const differs = someOf(this.columns(of, compared.width, compared).map(parityOf));
    return [operator === "!=" ? differs : inverse(differs)];
  }

  /** Yosys writes a look-up table as a constant shifted by its inputs. */
  private shifted({ operator, of: [value, amount] }: Operator, count: number, context: Type): Term[] {
    const isRight = operator[0] === ">";
    let bits = this.lowest(value, isRight ? context.width : count, context);
    const fill = (operator === ">>>" && context.signed ? bits.at(-1) : undefined) ?? ZERO;
    const stages = this.bits(amount);
    if (bits.length * stages.length > MOST_SHIFTER_BITS)
      throw this.error("this shift is too large to read as one gate");
    for (const [stage, select] of stages.entries()) {
      const [before, step] = [bits, (isRight ? 1 : -1) * 2 ** stage];
      if (select !== ZERO) bits = before.map((bit, i) => mux(select, bit, before[i + step] ?? fill));
    }
    return bits;
  }
}

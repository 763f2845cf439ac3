/** The nets of one instance of a module, and the bits of its expressions under Verilog's rules of width. */
import type { CircuitBuilder, Position } from "../../../circuit/builder.js";
import { allOf, inverse, mux, ONE, parityOf, someOf, type Term, ZERO } from "../../../circuit/functions.js";
import { range } from "../../../support/collections.js";
import { formatNumber, quoted } from "../../../support/words.js";
import { type Declaration, type Expression, MOST_BITS, type Module } from "./syntax.js";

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
/** A shifter's size is its width times its stages. */
const MOST_SHIFTER_BITS = 1 << 18;

export const widthOf = (declaration: Declaration | undefined): number =>
  declaration?.range ? Math.abs(declaration.range[0] - declaration.range[1]) + 1 : 1;

export class Scope {
  /** Each signal's nets, the least significant first. */
  private readonly signals = new Map<string, number[]>();
  at: Position = {};

  constructor(
    private readonly builder: CircuitBuilder,
    readonly module: Module,
    readonly prefix: string,
  ) {}

  bind(name: string, nets: number[]): void {
    this.signals.set(name, nets);
  }

  /** A name that was never declared is a wire of one bit. */
  signal(name: string): number[] {
    let nets = this.signals.get(name);
    if (!nets) {
      const declaration = this.module.declarations.get(name);
      const [left, right] = declaration?.range ?? [];
      const suffixes =
        left === undefined || right === undefined
          ? [""]
          : range(0, widthOf(declaration)).map((i) => `[${left > right ? right + i : right - i}]`);
      nets = suffixes.map((suffix) => this.builder.newNet(this.prefix + name + suffix, this.at));
      this.signals.set(name, nets);
      if (declaration?.range) this.builder.declaredBuses.set(this.prefix + name, declaration.range);
    }
    return nets;
  }

  /** The nets that an expression names, if it can be driven. */
  targets(expression: Expression): number[] {
    if (expression.kind === "name") return this.selected(expression);
    if (expression.kind !== "concatenation" || expression.times !== 1)
      throw this.error("only a net, or nets in braces, can be driven");
    this.width(expression);
    return expression.of.toReversed().flatMap((part) => this.targets(part));
  }

  /** The expression's own width. */
  width(expression: Expression): number {
    if (expression.kind === "constant") return expression.bits.length;
    if (expression.kind === "name") {
      const { select, name } = expression;
      return select ? Math.abs(select[0] - select[1]) + 1 : widthOf(this.module.declarations.get(name));
    }
    const widths = expression.of.map((part) => this.width(part));
    if (expression.kind === "concatenation") {
      const total = expression.times * widths.reduce((sum, width) => sum + width);
      if (total > MOST_BITS)
        throw this.error(`this expression has more than ${formatNumber(MOST_BITS)} bits, which is the limit`);
      return total;
    }
    const { operator } = expression;
    if (LOGICAL.has(operator) || (widths.length === 1 && operator !== "~")) return 1;
    if (operator === "<<" || operator === ">>") return widths[0];
    return widths.slice(operator === "?" ? 1 : 0).reduce((most, width) => Math.max(most, width));
  }

  /** The lowest `width` bits of the expression, the least significant first. */
  bits(expression: Expression, width = this.width(expression)): Term[] {
    const bits = this.ownBits(expression, width);
    if (bits.length >= width) return bits.length === width ? bits : bits.slice(0, width);
    if (expression.kind === "name" && !expression.select && this.module.declarations.get(expression.name)?.signed) {
      throw this.error(`the signed ${quoted(expression.name)} is widened here, which is not supported`);
    }
    return [...bits, ...Array<Term>(width - bits.length).fill(ZERO)];
  }

  error(text: string): Error {
    return this.builder.error(text, this.at);
  }

  private selected({ name, select }: Extract<Expression, { kind: "name" }>): number[] {
    const nets = this.signal(name);
    if (!select) return nets;
    const [left, right] = this.module.declarations.get(name)?.range ?? [Number.NaN, Number.NaN];
    const [high, low] = select.map((index) => (left >= right ? index - right : right - index));
    if (!(low >= 0 && low <= high && high < nets.length)) {
      const declared = Number.isNaN(left) ? "is no bus" : `is declared [${left}:${right}]`;
      throw this.error(`${quoted(name)} ${declared}, so it has no [${[...new Set(select)].join(":")}]`);
    }
    return nets.slice(low, high + 1);
  }

  private ownBits(expression: Expression, width: number): Term[] {
    if (expression.kind === "name") return this.selected(expression);
    if (expression.kind === "operator") return this.operation(expression, width);
    if (expression.kind === "constant") {
      const bits = [...expression.bits.slice(0, width)];
      if (bits.includes("x"))
        throw this.error("the values x and z are not supported. In Yosys, run setundef -zero first");
      return bits.map((bit) => (bit === "1" ? ONE : ZERO));
    }
    this.width(expression);
    const once = expression.of.toReversed().flatMap((part) => this.bits(part));
    return range(0, Math.min(width, once.length * expression.times)).map((i) => once[i % once.length]);
  }

  private operation(expression: Operator, width: number): Term[] {
    const { operator, of } = expression;
    const truth = (operand: Expression): Term => someOf(this.bits(operand));
    const columns = (operands: readonly Expression[], count: number): Term[][] => {
      const rows = operands.map((operand) => this.bits(operand, count));
      return range(0, count).map((i) => rows.map((row) => row[i]));
    };
    if (operator === "~") return this.bits(of[0], width).map(inverse);
    if (of.length === 1) return [COMBINE[operator](this.bits(of[0]))];
    if (operator === "&&" || operator === "||") return [COMBINE[operator[0]](of.map(truth))];
    if (operator === "<<" || operator === ">>") return this.shifted(expression, width);
    if (operator === "?") {
      const select = truth(of[0]);
      return columns(of.slice(1), width).map(([whenOne, whenZero]) => mux(select, whenZero, whenOne));
    }
    if (!LOGICAL.has(operator)) return columns(of, width).map(COMBINE[operator]);
    const differs = someOf(columns(of, Math.max(this.width(of[0]), this.width(of[1]))).map(parityOf));
    return [operator === "!=" ? differs : inverse(differs)];
  }

  /** Yosys writes a look-up table as a constant shifted by its inputs. */
  private shifted({ operator, of: [value, amount] }: Operator, width: number): Term[] {
    let bits = this.bits(value, Math.max(width, this.width(value)));
    const stages = this.bits(amount);
    if (bits.length * stages.length > MOST_SHIFTER_BITS || stages.length > 64)
      throw this.error("this shift is too large to read as one gate");
    for (const [stage, select] of stages.entries()) {
      const [before, step] = [bits, (operator === ">>" ? 1 : -1) * 2 ** stage];
      bits = before.map((bit, i) => mux(select, bit, before[i + step] ?? ZERO));
    }
    return bits;
  }
}

/** Formulas as text: `!` binds tightest, then `&`, `|`, `->` (to the right) and `<->`. */
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";

export type Formula =
  | { readonly kind: "atom"; readonly atom: number }
  | { readonly kind: "not"; readonly of: Formula }
  /** An `and` of nothing is true, and an `or` of nothing is false. */
  | { readonly kind: "and" | "or"; readonly of: readonly Formula[] }
  | { readonly kind: "iff"; readonly of: readonly [Formula, Formula] };

export const not = (formula: Formula): Formula => (formula.kind === "not" ? formula.of : { kind: "not", of: formula });

export interface Token {
  /** An operator in its usual spelling, or `name`, `string` or `end`. */
  readonly kind: string;
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

const MOST_DEPTH = 200;

const SPELLINGS = new Map(
  Object.entries({ "!": "~ ¬ -", "&": "&& ∧", "|": "|| ∨", "->": "=> →", "<->": "<=> ↔" }).flatMap(([usual, others]) =>
    others.split(" ").map((other) => [other, usual]),
  ),
);
const TOKEN =
  /[^\S\r\n]*(?:#[^\r\n]*)?(?:(\r\n?|\n|$)|"([^"\r\n]*)"|([\p{L}\p{N}_$][\p{L}\p{M}\p{N}_$'[\]]*(?:\.[\p{L}\p{N}_$'[\]]+)*)|(<[-=]>|[-=]>|&&|\|\||\S))/uy;

export class FormulaParser {
  private at = 0;
  private line = 1;
  private lineStart = 0;
  private depth = 0;
  private parentheses = 0;
  token: Token;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly atomFor: (name: Token) => number,
  ) {
    this.token = this.scan();
  }

  /** Moves on by one token, and returns the one before. Inside parentheses the end of a line is a blank. */
  take(): Token {
    const taken = this.token;
    do this.token = this.scan();
    while (this.token.kind === "\n" && this.parentheses > 0);
    return taken;
  }

  isFollowedBy(mark: string): boolean {
    return this.text.startsWith(mark, this.at);
  }

  skipLineEnds(): void {
    while (this.token.kind === "\n") this.take();
  }

  error(text: string, { line, column }: Token = this.token): InputError {
    return new InputError(text, { file: this.file, line, column });
  }

  unexpected(what: string): InputError {
    const { kind, text } = this.token;
    return this.error(
      `expected ${what}, found ${kind === "end" ? "the end" : kind === "\n" ? "the end of the line" : quoted(text)}`,
    );
  }

  formula(): Formula {
    const outer = this.depth;
    const [first, ...rest] = this.series("<->", () => this.implication());
    let result = first;
    for (const next of rest) {
      this.deepen();
      result = { kind: "iff", of: [result, next] };
    }
    this.depth = outer;
    return result;
  }

  private implication(): Formula {
    const parts = this.series("->", () => this.joined("or", "|", () => this.joined("and", "&", () => this.unary())));
    return parts.length === 1
      ? parts[0]
      : { kind: "or", of: parts.map((part, i) => (i < parts.length - 1 ? not(part) : part)) };
  }

  private joined(kind: "and" | "or", operator: string, operand: () => Formula): Formula {
    const of = this.series(operator, operand);
    return of.length === 1 ? of[0] : { kind, of };
  }

  private series(operator: string, operand: () => Formula): Formula[] {
    const operands = [operand()];
    while (this.token.kind === operator) {
      this.take();
      this.skipLineEnds();
      operands.push(operand());
    }
    return operands;
  }

  private unary(): Formula {
    let negated = false;
    for (; this.token.kind === "!"; this.take()) negated = !negated;
    const operand = this.primary();
    return negated ? not(operand) : operand;
  }

  private primary(): Formula {
    const { kind, text } = this.token;
    if (kind === "name" && /^(true|false)$/i.test(text))
      return { kind: this.take().text.toLowerCase() === "true" ? "and" : "or", of: [] };
    if (kind === "name" || kind === "string") return { kind: "atom", atom: this.atomFor(this.take()) };
    if (kind !== "(") throw this.unexpected('an atom, "!" or "("');
    this.deepen();
    this.parentheses++;
    const opening = this.take();
    const inner = this.formula();
    if (this.token.kind !== ")")
      throw this.unexpected(`an operator or the ")" for line ${opening.line}, column ${opening.column}`);
    this.parentheses--;
    this.depth--;
    this.take();
    return inner;
  }

  private deepen(): void {
    if (++this.depth > MOST_DEPTH)
      throw this.error(`the formula is nested more than ${MOST_DEPTH} deep, which is the limit`);
  }

  private scan(): Token {
    TOKEN.lastIndex = this.at;
    const [, ending, string, name, other] = TOKEN.exec(this.text) as RegExpExecArray;
    this.at = TOKEN.lastIndex;
    const text = ending ?? string ?? name ?? other;
    const place = { text, line: this.line, column: this.at - text.length - this.lineStart + 1 };
    if (ending) [this.line, this.lineStart] = [this.line + 1, this.at];
    if (ending !== undefined) return { kind: ending ? "\n" : "end", ...place };
    return { kind: other === undefined ? (name ? "name" : "string") : (SPELLINGS.get(other) ?? other), ...place };
  }
}

/** Parsing the expressions of `assign` and of port connections. */
import { formatNumber, quoted } from "../../../support/words.js";
import { type Expression, MOST_BITS, MOST_DEPTH } from "./syntax.js";
import type { Tokens } from "./tokens.js";

/** From the loosest to the tightest. */
const BINARY = [["||"], ["&&"], ["|"], ["^", "~^", "^~"], ["&"], ["==", "!="], ["<<", ">>"]];
const LEVEL = new Map(BINARY.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)));
const CHAINS = new Set(["||", "&&", "|", "^", "&"]);
const UNARY = new Set(["~", "!", "&", "|", "^", "~&", "~|", "~^", "^~"]);
const ARITHMETIC = new Set(["+", "-", "*", "/", "%", "<", ">", ">>>", "<<<", "===", "!=="]);
const BITS_PER_DIGIT: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
const UNSIZED_BITS = 32;

export function parseIndex(tokens: Tokens): number {
  if (!/^\d{1,15}$/.test(tokens.symbol)) {
    throw tokens.isIdentifier
      ? tokens.behavioural(`the index ${quoted(tokens.text)}, which is no number,`)
      : tokens.unexpected("an index");
  }
  return Number(tokens.next());
}

export function checkWidth(tokens: Tokens, bits: number): number {
  if (bits > MOST_BITS)
    throw tokens.error(`${formatNumber(bits)} bits is more than the limit of ${formatNumber(MOST_BITS)}`);
  return bits;
}

function parseConstant(tokens: Tokens): Expression {
  const text = tokens.text.replace(/[_\s]/g, "").toLowerCase();
  const [, size, base = "d", digits] = /^(?:(\d*)'s?([bodh]))?(.*)$/.exec(text) as RegExpExecArray;
  const width = size ? checkWidth(tokens, Number(size)) : UNSIZED_BITS;
  const valid = { b: /^[01xz?]+$/, o: /^[0-7xz?]+$/, h: /^[\da-fxz?]+$/, d: /^\d{1,300}$/ }[base];
  if (!valid?.test(digits) || width === 0 || digits.length > MOST_BITS)
    throw tokens.error(`${quoted(tokens.text)} is no valid constant`);
  if (/'s/.test(text)) throw tokens.behavioural("a signed constant");
  const expand = (digit: string): string =>
    (/[xz?]/.test(digit) ? "x" : Number.parseInt(digit, 16).toString(2)).padStart(
      BITS_PER_DIGIT[base],
      /[xz?]/.test(digit) ? "x" : "0",
    );
  const written = base === "d" ? BigInt(digits).toString(2) : digits.replace(/./g, expand);
  tokens.next();
  return {
    kind: "constant",
    bits: [...written.padStart(width, written[0] === "x" ? "x" : "0").slice(-width)].reverse().join(""),
    sized: Boolean(size),
  };
}

function parseConcatenation(tokens: Tokens, depth: number): Expression {
  const times = /^\d{1,15}$/.test(tokens.symbol) ? Number(tokens.text) : undefined;
  const of = [parseExpression(tokens, depth)];
  if (times !== undefined && tokens.symbol === "{") {
    const inner = parseOperand(tokens, depth + 1);
    tokens.expect("}");
    return { kind: "concatenation", times: checkWidth(tokens, times), of: [inner] };
  }
  while (tokens.accept(",")) of.push(parseExpression(tokens, depth));
  tokens.expect("}");
  return { kind: "concatenation", times: 1, of };
}

export function parseOperand(tokens: Tokens, depth = 0): Expression {
  if (depth > MOST_DEPTH)
    throw tokens.error(`the expression is nested more than ${MOST_DEPTH} deep, which is the limit`);
  if (tokens.isIdentifier) {
    const name = tokens.next();
    if (tokens.symbol === "(") throw tokens.behavioural(`the function call ${quoted(name)}`);
    if (!tokens.accept("[")) return { kind: "name", name };
    const first = parseIndex(tokens);
    const select = [first, tokens.accept(":") ? parseIndex(tokens) : first] as const;
    tokens.expect("]");
    return { kind: "name", name, select };
  }
  if (tokens.kind === "number") return parseConstant(tokens);
  if (UNARY.has(tokens.symbol))
    return { kind: "operator", operator: tokens.next(), of: [parseOperand(tokens, depth + 1)] };
  if (tokens.accept("{")) return parseConcatenation(tokens, depth + 1);
  if (ARITHMETIC.has(tokens.symbol) || tokens.symbol === "`" || tokens.symbol === "$")
    throw tokens.behavioural(quoted(tokens.text));
  if (!tokens.accept("(")) throw tokens.unexpected("a net, a constant or an expression");
  const inner = parseExpression(tokens, depth + 1);
  tokens.expect(")");
  return inner;
}

function parseBinary(tokens: Tokens, lowest: number, start: number): Expression {
  let left = parseOperand(tokens, start);
  for (let depth = start; (LEVEL.get(tokens.symbol) ?? -1) >= lowest; depth++) {
    const operator = tokens.next();
    const of = [left];
    do of.push(parseBinary(tokens, (LEVEL.get(operator) as number) + 1, depth + 1));
    while (CHAINS.has(operator) && tokens.accept(operator));
    left = { kind: "operator", operator, of };
  }
  return left;
}

export function parseExpression(tokens: Tokens, depth = 0): Expression {
  const condition = parseBinary(tokens, 0, depth);
  if (ARITHMETIC.has(tokens.symbol) || tokens.symbol === "<=")
    throw tokens.behavioural(`the operator ${quoted(tokens.text)}`);
  if (!tokens.accept("?")) return condition;
  const whenOne = parseExpression(tokens, depth + 1);
  tokens.expect(":");
  return { kind: "operator", operator: "?", of: [condition, whenOne, parseExpression(tokens, depth + 1)] };
}

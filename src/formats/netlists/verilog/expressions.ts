/** Parsing the expressions of `assign` and of port connections. */
import { formatNumber, quoted } from "../../../support/words.js";
import { type Constant, type Expression, MOST_BITS, MOST_DEPTH, type Range, widthOf } from "./syntax.js";
import type { Tokens } from "./tokens.js";

/** From the loosest to the tightest. */
const BINARY = [
  ["||"],
  ["&&"],
  ["|"],
  ["^", "~^", "^~"],
  ["&"],
  ["==", "!=", "===", "!=="],
  ["<", ">", "<=", ">="],
  ["<<", ">>", "<<<", ">>>"],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];
const LEVEL = new Map(BINARY.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)));
const CHAINS = new Set(["||", "&&", "|", "^", "&"]);
const UNARY = new Set(["~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "-", "+"]);
const BITS_PER_DIGIT: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
const UNSIZED_BITS = 32;

const ON_INTEGERS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.trunc(a / b),
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a * 2 ** b,
  ">>": (a, b) => (a < 0 ? Number.NaN : Math.floor(a / 2 ** b)),
};

/** The value of constant arithmetic, or NaN. */
function integerOf(expression: Expression): number {
  if (expression.kind === "constant") {
    const { bits, signed } = expression;
    const value = Number(`0b${[...bits].reverse().join("")}`);
    return signed && bits.endsWith("1") ? value - 2 ** bits.length : value;
  }
  if (expression.kind !== "operator" || !ON_INTEGERS[expression.operator]) return Number.NaN;
  const values = expression.of.map(integerOf);
  return ON_INTEGERS[expression.operator](values.length > 1 ? values[0] : 0, values[values.length - 1]);
}

function wholeNumber(tokens: Tokens, expression: Expression): number {
  const value = integerOf(expression);
  if (Number.isSafeInteger(value)) return value;
  throw tokens.behavioural(
    expression.kind === "name"
      ? `the index ${quoted(expression.name)}, which is no number,`
      : "an index that is no plain number",
  );
}

function parseIndex(tokens: Tokens, depth = 0): number {
  const isPlain = (tokens.following === "]" || tokens.following === ":") && /^\d{1,15}$/.test(tokens.symbol);
  return isPlain ? Number(tokens.next()) : wholeNumber(tokens, parseExpression(tokens, depth));
}

/** `[3:0]`, if it comes next. */
export function parseRange(tokens: Tokens): Range | undefined {
  if (!tokens.accept("[")) return undefined;
  const left = parseIndex(tokens);
  tokens.expect(":");
  const range = [left, parseIndex(tokens)] as const;
  checkWidth(tokens, widthOf({ range }));
  tokens.expect("]");
  return range;
}

/** The value of a parameter, as a constant of its range if it has one. */
export function parseParameter(tokens: Tokens, range: Range | undefined, signed: boolean): Constant {
  const value = parseExpression(tokens);
  if (value.kind === "constant" && !range) return { ...value, signed: signed || value.signed };
  const isInteger = (part: Expression): boolean =>
    part.kind === "operator"
      ? part.of.every(isInteger)
      : part.kind === "constant" && !part.sized && part.signed === true;
  const number = value.kind === "constant" || isInteger(value) ? integerOf(value) : Number.NaN;
  if (!Number.isSafeInteger(number)) throw tokens.behavioural("this parameter");
  const width = range ? widthOf({ range }) : UNSIZED_BITS;
  const bits = [...BigInt.asUintN(width, BigInt(number)).toString(2).padStart(width, "0")].reverse().join("");
  return { kind: "constant", bits, sized: Boolean(range), signed: signed || !range };
}

function checkWidth(tokens: Tokens, bits: number): number {
  if (bits > MOST_BITS)
    throw tokens.error(`${formatNumber(bits)} bits is more than the limit of ${formatNumber(MOST_BITS)}`);
  return bits;
}

function parseConstant(tokens: Tokens): Expression {
  const text = tokens.text.replace(/[_\s]/g, "").toLowerCase();
  const [, size, base = "d", digits] = /^(?:(\d*)'s?([bodh]))?(.*)$/.exec(text) as RegExpExecArray;
  const valid = { b: /^[01xz?]+$/, o: /^[0-7xz?]+$/, h: /^[\da-fxz?]+$/, d: /^(\d{1,300}|[xz?])$/ }[base];
  if (!valid?.test(digits) || (size && Number(size) === 0) || digits.length > MOST_BITS)
    throw tokens.error(`${quoted(tokens.text)} is no valid constant`);
  const expand = (digit: string): string =>
    (/[xz?]/.test(digit) ? "x" : Number.parseInt(digit, 16).toString(2)).padStart(
      BITS_PER_DIGIT[base],
      /[xz?]/.test(digit) ? "x" : "0",
    );
  const written = base !== "d" ? digits.replace(/./g, expand) : /\d/.test(digits) ? BigInt(digits).toString(2) : "x";
  const signed = !/'[^s]/.test(text);
  // Without a size it is as wide as it needs to be, and a decimal one stays positive.
  const needed = written.replace(/^0+/, "").length + Number(signed && base === "d");
  const width = checkWidth(tokens, size ? Number(size) : Math.max(UNSIZED_BITS, needed));
  tokens.next();
  return {
    kind: "constant",
    bits: [...written.padStart(width, written[0] === "x" ? "x" : "0").slice(-width)].reverse().join(""),
    sized: Boolean(size),
    signed,
    ...(/^[z?]+$/.test(digits) && { floats: true }),
  };
}

function parseConcatenation(tokens: Tokens, depth: number): Expression {
  const of = [parseExpression(tokens, depth)];
  if (tokens.symbol === "{") {
    const times = wholeNumber(tokens, of[0]);
    if (times < 0) throw tokens.error(`nothing can be repeated ${times} times`);
    const inner = parseOperand(tokens, depth + 1);
    tokens.expect("}");
    return { kind: "concatenation", times: checkWidth(tokens, times), of: [inner] };
  }
  while (tokens.accept(",")) of.push(parseExpression(tokens, depth));
  tokens.expect("}");
  return { kind: "concatenation", times: 1, of };
}

function parseSelect(tokens: Tokens, name: string, depth: number): Expression {
  const first = parseIndex(tokens, depth);
  const step = tokens.accept("+:") ? 1 : tokens.accept("-:") ? -1 : 0;
  const second = step || tokens.accept(":") ? parseIndex(tokens, depth) : first;
  if (step && second < 1) throw tokens.error("a part must have at least one bit");
  tokens.expect("]");
  return step
    ? { kind: "name", name, select: [first, first + step * (second - 1)], eitherWay: true }
    : { kind: "name", name, select: [first, second] };
}

export function parseOperand(tokens: Tokens, depth = 0): Expression {
  if (depth > MOST_DEPTH)
    throw tokens.error(`the expression is nested more than ${formatNumber(MOST_DEPTH)} deep, which is the limit`);
  if (tokens.isIdentifier) {
    const name = tokens.next();
    if (tokens.symbol === "(") throw tokens.behavioural(`the function call ${quoted(name)}`);
    const constant = tokens.constants.size > 0 ? tokens.constants.get(name) : undefined;
    if (constant && tokens.symbol === "[") throw tokens.behavioural("a part of a parameter");
    return constant ?? (tokens.accept("[") ? parseSelect(tokens, name, depth + 1) : { kind: "name", name });
  }
  if (tokens.kind === "number") return parseConstant(tokens);
  if (UNARY.has(tokens.symbol))
    return { kind: "operator", operator: tokens.next(), of: [parseOperand(tokens, depth + 1)] };
  if (tokens.accept("{")) return parseConcatenation(tokens, depth + 1);
  if (tokens.symbol === "$signed" || tokens.symbol === "$unsigned")
    return {
      kind: "concatenation",
      times: 1,
      signed: tokens.next() === "$signed",
      of: [parseOperand(tokens, depth + 1)],
    };
  if (tokens.symbol === "`" || tokens.symbol === "$") throw tokens.behavioural(quoted(tokens.text));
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
    do of.push(parseBinary(tokens, (LEVEL.get(operator) as number) + 1, depth));
    while (CHAINS.has(operator) && tokens.accept(operator));
    left = { kind: "operator", operator, of };
  }
  return left;
}

export function parseExpression(tokens: Tokens, depth = 0): Expression {
  const condition = parseBinary(tokens, 0, depth);
  if (!tokens.accept("?")) return condition;
  const whenOne = parseExpression(tokens, depth + 1);
  tokens.expect(":");
  return { kind: "operator", operator: "?", of: [condition, whenOne, parseExpression(tokens, depth + 1)] };
}

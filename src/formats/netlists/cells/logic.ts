/** The functions of library cells: terms whose numbers are a cell's variables, read from Liberty's notation. */
import { inverts, Op, withoutInversion } from "../../../circuit/circuit.js";
import { allOf, inverse, ONE, parityOf, someOf, type Term, ZERO } from "../../../circuit/functions.js";
import { ascending } from "../../../support/collections.js";
import { formatNumber, quoted } from "../../../support/words.js";

/** The variable for a value that the library leaves open. */
export const UNSPECIFIED = -1;
/** The most variables for which a truth table is made. */
export const MOST_TABLE_INPUTS = 12;
const [MOST_CHARACTERS, MOST_BRACKETS] = [20_000, 100];

/** Inversion (`!A`, `A'`) binds tightest, then `^`, then AND (`&`, `*` or a blank), then OR (`|`, `+`). */
export function parseLogic(text: string, variable: (name: string) => Term, error: (cause: string) => Error): Term {
  if (text.length > MOST_CHARACTERS)
    throw error(`a function has more than ${formatNumber(MOST_CHARACTERS)} characters, which is the limit`);
  const tokens = text.match(/\w[\w.$[\]]*|[^\s\\"]/g) ?? [];
  let at = 0;
  const accept = (marks: string): boolean => at < tokens.length && marks.includes(tokens[at]) && ++at > 0;
  const unexpected = (): Error =>
    error(`the function ${quoted(text)} ${at < tokens.length ? `has a stray ${quoted(tokens[at])}` : "ends early"}`);
  const series = (part: (depth: number) => Term, depth: number, goesOn: () => boolean): Term[] => {
    const terms = [part(depth)];
    while (goesOn()) terms.push(part(depth));
    return terms;
  };
  const operand = (depth: number): Term => {
    if (depth > MOST_BRACKETS) throw error(`a function is nested more than ${MOST_BRACKETS} deep, which is the limit`);
    if (accept("!~")) return inverse(operand(depth + 1));
    let term: Term;
    if (accept("(")) {
      term = sum(depth + 1);
      if (!accept(")")) throw unexpected();
    } else if (accept("0")) term = ZERO;
    else if (accept("1")) term = ONE;
    else if (/^\w/.test(tokens[at] ?? "")) term = variable(tokens[at++]);
    else throw unexpected();
    while (accept("'")) term = inverse(term);
    return term;
  };
  const startsOperand = (): boolean => /^[\w(!~]/.test(tokens[at] ?? "");
  const parity = (depth: number): Term => parityOf(series(operand, depth, () => accept("^")));
  const product = (depth: number): Term => allOf(series(parity, depth, () => accept("&*") || startsOperand()));
  const sum = (depth: number): Term => someOf(series(product, depth, () => accept("|+")));
  const term = sum(0);
  if (at < tokens.length) throw unexpected();
  return term;
}

/** Works a term out from its leaves up, each shared part once. */
export function fold<T>(term: Term, leaf: (variable: number) => T, join: (op: Op, parts: T[]) => T): T {
  const known = new Map<Term, T>();
  const visit = (part: Term): T => {
    if (!known.has(part)) known.set(part, typeof part === "number" ? leaf(part) : join(part.op, part.of.map(visit)));
    return known.get(part) as T;
  };
  return visit(term);
}

/** An operation on terms, with constants folded. */
export function combined(op: Op, parts: readonly Term[]): Term {
  const base = withoutInversion(op);
  const term = base === Op.And ? allOf(parts) : base === Op.Or ? someOf(parts) : parityOf(parts);
  return inverts(op) ? inverse(term) : term;
}

export const substituted = (term: Term, variable: number, value: Term): Term =>
  fold<Term>(term, (other) => (other === variable ? value : other), combined);

export function variablesOf(term: Term): number[] {
  const found: number[] = [];
  fold<unknown>(
    term,
    (variable) => found.push(variable),
    () => 0,
  );
  return found.sort(ascending);
}

/** A bit for each row, in which the first of `variables` is the least significant. */
function truthTable(term: Term, variables: readonly number[]): bigint {
  const all = (1n << BigInt(2 ** variables.length)) - 1n;
  const column = (variable: number): bigint => {
    const run = BigInt(2 ** variables.indexOf(variable));
    return (all / ((1n << run) + 1n)) << run;
  };
  return fold(term, column, (op, parts) => {
    const base = withoutInversion(op);
    const join = (a: bigint, b: bigint): bigint => (base === Op.And ? a & b : base === Op.Or ? a | b : a ^ b);
    return parts.reduce(join, base === Op.And ? all : 0n) ^ (inverts(op) ? all : 0n);
  });
}

/** Whether two terms are known to be equal, wherever `unless` is 0. */
export function areEqual(a: Term, b: Term, unless: Term = ZERO): boolean {
  const differs = allOf([parityOf([a, b]), inverse(unless)]);
  const variables = variablesOf(differs);
  return variables.length <= MOST_TABLE_INPUTS && truthTable(differs, variables) === 0n;
}

/** A constant, a variable or one plain gate, if the term equals one. Libraries write even a NAND as a sum. */
export function simplified(term: Term): Term {
  const of = variablesOf(term);
  const plain = of.length === 1 ? [of[0], inverse(of[0])] : Object.values(Op).map((op) => ({ op, of }));
  return [ZERO, ONE, ...plain].find((candidate) => areEqual(term, candidate)) ?? term;
}

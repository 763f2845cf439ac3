/** Parsing the always and initial blocks that describe flip-flops and latches: edges, `if`, `begin` and assignments. */
import { parseExpression, parseOperand } from "./expressions.js";
import {
  type Assignment,
  type Edge,
  type Expression,
  MOST_DEPTH,
  namesIn,
  type Register,
  type Statement,
} from "./syntax.js";
import type { Tokens } from "./tokens.js";

const OTHER_STATEMENTS = /^(case[xz]?|for|forever|while|repeat|wait|fork|disable|force|release|assign|deassign)$/;

/** From just after an opening bracket to just after its partner. */
export function skipBrackets(tokens: Tokens): void {
  for (let open = 1; open > 0; tokens.next()) {
    if (tokens.kind === "end" || tokens.symbol === ";") throw tokens.unexpected('")"');
    open += Number(tokens.symbol === "(") - Number(tokens.symbol === ")");
  }
}

export function skipDelay(tokens: Tokens): void {
  if (!tokens.accept("#")) return;
  if (tokens.accept("(")) skipBrackets(tokens);
  else tokens.next();
}

function parseStatement(tokens: Tokens, refusal: () => Error, depth = 0): Statement {
  if (depth > MOST_DEPTH) throw refusal();
  const inner = (): Statement => parseStatement(tokens, refusal, depth + 1);
  if (tokens.accept(";")) return { kind: "block", of: [] };
  if (tokens.accept("begin")) {
    if (tokens.accept(":")) tokens.identifier("the name of the block");
    const of: Statement[] = [];
    while (!tokens.accept("end")) of.push(inner());
    return of.length === 1 ? of[0] : { kind: "block", of };
  }
  if (tokens.accept("if")) {
    tokens.expect("(");
    const condition = parseExpression(tokens);
    tokens.expect(")");
    return { kind: "if", condition, yes: inner(), no: tokens.accept("else") ? inner() : undefined };
  }
  if ((!tokens.isIdentifier && tokens.symbol !== "{") || OTHER_STATEMENTS.test(tokens.symbol)) throw refusal();
  const target = parseOperand(tokens);
  const blocking = tokens.accept("=");
  if (!blocking && !tokens.accept("<=")) throw refusal();
  skipDelay(tokens);
  const value = parseExpression(tokens);
  tokens.expect(";");
  return { kind: "set", target, value, blocking };
}

/** Whether a later statement could see what an earlier one assigned with `=`. */
function isOrdered(statement: Statement | undefined, inBlock = false): boolean {
  if (statement?.kind === "block") return statement.of.some((inner) => isOrdered(inner, true));
  if (statement?.kind === "if") return isOrdered(statement.yes, inBlock) || isOrdered(statement.no, inBlock);
  return inBlock && statement?.blocking === true;
}

/** The names that a latch reads, if the statement is one: `if`s that each assign the same target, and no last `else`. */
function readByLatch(statement: Statement, target?: Expression): string[] | undefined {
  if (statement.kind !== "if" || statement.yes.kind !== "set") return undefined;
  const { condition, yes, no } = statement;
  if (target && JSON.stringify(target) !== JSON.stringify(yes.target)) return undefined;
  const rest = no ? readByLatch(no, yes.target) : [];
  return rest && [...namesIn(condition), ...namesIn(yes.value), ...rest];
}

/** From the list of signals on, which must be whole. */
function parseLatch(tokens: Tokens, isDeclared: boolean, hasList: boolean, refusal: () => Error): Statement {
  let listed: string[] | undefined;
  if (!isDeclared && !tokens.accept("*")) {
    listed = [];
    do {
      if (!hasList || !tokens.isIdentifier) throw refusal();
      listed.push(...namesIn(parseOperand(tokens)));
    } while (tokens.accept(",") || tokens.accept("or"));
  }
  if (hasList && !tokens.accept(")")) throw refusal();
  const body = parseStatement(tokens, refusal);
  if (!readByLatch(body)?.every((name) => listed?.includes(name) ?? true)) throw refusal();
  return body;
}

export function parseAlways(tokens: Tokens): Register {
  const { line } = tokens;
  const refusal = (): Error => tokens.behavioural("this always block", line);
  const isLatch = tokens.next() === "always_latch";
  if (!isLatch && !tokens.accept("@")) throw refusal();
  const hasList = !isLatch && tokens.accept("(");
  if (!hasList || !/^(pos|neg)edge$/.test(tokens.symbol))
    return { kind: "register", edges: [], body: parseLatch(tokens, isLatch, hasList, refusal), line };
  const edges: Edge[] = [];
  do {
    const edge = tokens.accept("posedge") ? "rising" : tokens.accept("negedge") ? "falling" : undefined;
    if (!edge) throw refusal();
    edges.push({ edge, signal: parseOperand(tokens) });
  } while (tokens.accept(",") || tokens.accept("or"));
  if (!tokens.accept(")")) throw refusal();
  const body = parseStatement(tokens, refusal);
  if (isOrdered(body)) throw refusal();
  return { kind: "register", edges, body, line };
}

export function parseInitial(tokens: Tokens): Assignment[] {
  const { line } = tokens;
  const refusal = (): Error => tokens.behavioural("this initial block", line);
  tokens.next();
  const body = parseStatement(tokens, refusal);
  return (body.kind === "block" ? body.of : [body]).map((statement) => {
    if (statement.kind !== "set") throw refusal();
    return { kind: "assign", target: statement.target, value: statement.value, line };
  });
}

/** Parsing procedural statements. */

import { InputError } from "../../support/errors.js";
import type { Cursor } from "./cursor.js";
import type { CaseItem, Statement } from "./outline.js";
import { isName } from "./tokens.js";

const ASSIGNS = /^(<=|[-+*/%&|^]?=|<<<?=|>>>?=|\+\+|--)$/;
const MOST_DEPTH = 2000;
export const DECLARATION =
  /^(input|output|inout|wire|tri[01]?|uwire|wand|wor|supply[01]|reg|logic|bit|byte|(short|long)?int|integer|time|real|genvar|var|enum|struct|parameter|localparam|automatic)$/;

function parseCase(cursor: Cursor, from: number, depth: number): Statement {
  const keyword = cursor.textAt(cursor.at++);
  const selector = cursor.brackets();
  const items: CaseItem[] = [];
  while (!cursor.accept("endcase")) {
    const labels = cursor.accept("default") ? [] : cursor.split(cursor.until(":"));
    cursor.accept(":");
    items.push({ labels, body: parseStatement(cursor, depth + 1) });
  }
  return { kind: "case", keyword, selector, items, from, to: cursor.at };
}

/** Up to its `;`. */
function parseSimple(cursor: Cursor, from: number): Statement {
  const whole = cursor.until(";");
  const first = cursor.textAt(whole.from);
  const span = { from, to: ++cursor.at };
  if (first === "return" && whole.to > whole.from + 1)
    return {
      kind: "assignment",
      target: { from, to: from },
      operator: "=",
      value: { ...whole, from: whole.from + 1 },
      ...span,
    };
  const operator = cursor.outer(whole).find((at) => ASSIGNS.test(cursor.textAt(at)));
  // Two names in a row declare something of a type of the user's.
  const declares =
    DECLARATION.test(first) ||
    /^(assign|force|typedef|assert|assume|cover)$/.test(first) ||
    isName(cursor.tokens[whole.from + 1]);
  if (operator === undefined || (declares && first !== "{") || first[0] === "$")
    return { kind: first[0] === "$" ? "system task" : "other", ...span };
  cursor.at = operator + 1;
  cursor.skipDelay();
  const value = { from: cursor.at, to: whole.to };
  cursor.at = span.to;
  return {
    kind: "assignment",
    target: { from: whole.from, to: operator },
    operator: cursor.textAt(operator),
    value,
    ...span,
  };
}

export function parseStatement(cursor: Cursor, depth = 0): Statement {
  if (depth > MOST_DEPTH)
    throw new InputError(`statements nest more than ${MOST_DEPTH} deep, which is the limit`, cursor.tokens[cursor.at]);
  const from = cursor.at;
  if (cursor.accept(";")) return { kind: "other", from, to: cursor.at };
  cursor.skipDelay();
  if (cursor.accept("@")) cursor.at = cursor.after(cursor.at);
  if (cursor.textAt(cursor.at + 1) === ":" && cursor.text !== "begin") cursor.at += 2;
  cursor.accept("unique", "unique0", "priority");
  const keyword = cursor.text;
  if (cursor.accept("begin")) {
    cursor.skipLabel();
    const of: Statement[] = [];
    while (!cursor.accept("end")) {
      if (/^(|always\w*|end(module|case|function|task))$/.test(cursor.text))
        throw new InputError(
          `this "begin" has no "end" before ${cursor.text ? `the ${cursor.text} on line ${cursor.tokens[cursor.at].line}` : "the end of the file"}`,
          cursor.tokens[from],
        );
      of.push(parseStatement(cursor, depth + 1));
    }
    cursor.skipLabel();
    return { kind: "block", of, from, to: cursor.at };
  }
  if (cursor.accept("if")) {
    const [condition, yes] = [cursor.brackets(), parseStatement(cursor, depth + 1)];
    const no = cursor.accept("else") ? parseStatement(cursor, depth + 1) : undefined;
    return { kind: "if", condition, yes, no, from, to: cursor.at };
  }
  if (/^case[xz]?$/.test(keyword)) return parseCase(cursor, from, depth);
  if (cursor.accept("for", "while", "repeat", "foreach", "forever")) {
    const head = keyword === "forever" ? { from, to: from } : cursor.brackets();
    return { kind: "loop", keyword, head, body: parseStatement(cursor, depth + 1), from, to: cursor.at };
  }
  return cursor.accept(";") ? { kind: "other", from, to: cursor.at } : parseSimple(cursor, from);
}

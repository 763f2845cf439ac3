/** Tseitin clauses for one node. Constants are literals too, so callers need no special cases for them. */
import { inverts, Op, withoutInversion } from "../../circuit/circuit.js";
import type { ClauseSink, Literal } from "../../sat/solver.js";

export const TRUE: Literal = 0x3fffffff;
export const FALSE: Literal = -TRUE;

export const isConstant = (literal: Literal): boolean => literal === TRUE || literal === FALSE;

/** Adds a clause that may hold constants. It may change the array. */
export function addClause(sink: ClauseSink, clause: Literal[]): void {
  let length = 0;
  for (let i = 0; i < clause.length; i++) {
    if (clause[i] === TRUE) return;
    if (clause[i] !== FALSE) clause[length++] = clause[i];
  }
  while (clause.length > length) clause.pop();
  sink.add(clause);
}

/** `unless` ∨ (`output` ↔ `op`(`inputs`)) */
export function defineNode(
  sink: ClauseSink,
  output: Literal,
  op: number,
  inputs: readonly Literal[],
  unless: Literal,
): void {
  const plain = inverts(op) ? -output : output;
  if (withoutInversion(op) === Op.Xor) {
    // A chain of two-input XORs keeps a wide gate linear. Its inner links hold whether or not the gate is healthy.
    let a = inputs[0] ?? FALSE;
    for (let i = 1; i < inputs.length - 1; i++) {
      const link = sink.newVariable();
      defineNode(sink, link, Op.Xor, [a, inputs[i]], FALSE);
      a = link;
    }
    const b = inputs.length > 1 ? inputs[inputs.length - 1] : FALSE;
    addClause(sink, [unless, -plain, a, b]);
    addClause(sink, [unless, -plain, -a, -b]);
    addClause(sink, [unless, plain, -a, b]);
    addClause(sink, [unless, plain, a, -b]);
    return;
  }
  // An OR is an AND with every literal negated.
  const sign = withoutInversion(op) === Op.And ? 1 : -1;
  const all = [unless, sign * plain];
  for (const input of inputs) {
    addClause(sink, [unless, -sign * plain, sign * input]);
    all.push(-sign * input);
  }
  addClause(sink, all);
}

/** What a gate gives under a fault that is certain. `gives` is that of a `Fault`. */
export function faultyLiteral(gives: (healthy: number) => number, healthy: Literal): Literal {
  const [onZero, onOne] = [gives(0), gives(-1)];
  if (onZero === onOne) return onOne ? TRUE : FALSE;
  return onOne ? healthy : -healthy;
}

/**
 * From a formula to clauses. Small formulas are multiplied out, so that a rule stays a clause and ModuMin can take
 * it. Where that would grow, a part gets an auxiliary atom. Such atoms vary and are never shown, so they change no answer.
 */
import type { ClauseSink, Literal } from "../../sat/solver.js";
import type { Formula } from "./formula.js";

const MOST_MULTIPLIED = 32;

export function addFormula(sink: ClauseSink, formula: Formula): void {
  const defined = new Map<Formula, Literal>();
  const implying = (clauses: readonly Literal[][], atom = sink.newVariable()): Literal => {
    for (const clause of clauses) sink.add([-atom, ...clause]);
    return atom;
  };
  const hasIff = (part: Formula): boolean =>
    part.kind === "iff" || (part.kind === "not" ? hasIff(part.of) : part.kind !== "atom" && part.of.some(hasIff));
  /** Both signs of an operand of `<->` are needed, which would double at each level. */
  const operand = (part: Formula, sign: number): Literal[][] => {
    if (!defined.has(part) && hasIff(part)) {
      defined.set(part, implying(clausesOf(part, 1)));
      implying(clausesOf(part, -1), -(defined.get(part) as Literal));
    }
    const atom = defined.get(part);
    return atom ? [[sign * atom]] : clausesOf(part, sign);
  };
  const either = (parts: readonly Literal[][][]): Literal[][] => {
    let product: Literal[][] = [[]];
    for (const part of parts) {
      const clauses =
        parts.length > 1 && part.length > 1 && product.length * part.length > MOST_MULTIPLIED
          ? [[implying(part)]]
          : part;
      if (clauses.length !== 1) product = product.flatMap((left) => clauses.map((right) => [...left, ...right]));
      else for (const left of product) for (const literal of clauses[0]) left.push(literal);
    }
    return product;
  };
  function clausesOf(part: Formula, sign: number): Literal[][] {
    if (part.kind === "atom") return [[sign * part.atom]];
    if (part.kind === "not") return clausesOf(part.of, -sign);
    if (part.kind === "iff")
      return [1, -1].flatMap((side) => either([operand(part.of[0], -side), operand(part.of[1], side * sign)]));
    const parts = part.of.map((inner) => clausesOf(inner, sign));
    return (part.kind === "and") === sign > 0 ? parts.flat() : either(parts);
  }
  for (const clause of clausesOf(formula, 1)) sink.add(clause);
}

/**
 * Signalling networks and their scenarios, as the facts of Kaminski, Schaub, Siegel and Videla (2013).
 *
 * Of clingo's language this takes comments, facts over names, numbers and ranges, `:- intervention(V).`, and one rule
 * for `candidate`. Anything else could change the strategies, and is refused.
 */
import { addTo, range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { printable } from "../support/words.js";
import type { Source } from "./source.js";
import { lineCounter, textOf } from "./text.js";

export type Signed = readonly [variable: string, sign: number];

export interface Scenario {
  readonly clamps: ReadonlyMap<string, number>;
  readonly goals: readonly Signed[];
}

export interface Network {
  /** Each a disjunction of terms. A variable without one is unknown unless it is clamped. */
  readonly formulas: ReadonlyMap<string, readonly (readonly Signed[])[]>;
  readonly scenarios: readonly Scenario[];
  /** The variables that may be intervened on. */
  readonly candidates: ReadonlySet<string>;
}

interface Fact {
  readonly name: string;
  readonly args: readonly string[];
  readonly place: { readonly file: string; readonly line: number };
}

const ARITIES = new Map(
  Object.entries({
    variable: 1,
    input: 1,
    candidate: 1,
    scenario: 1,
    formula: 2,
    dnf: 2,
    clause: 3,
    constrained: 3,
    goal: 3,
  }),
);
const CONDITIONS = ["variable(V)", "not goal(V)", "not constrained(V)", "not input(V)"];
const MOST_IN_RANGES = 100_000;

function* factsOf(text: string, place: Fact["place"]): Generator<Fact> {
  const refuse = (reason: string): InputError => new InputError(`${printable(text.slice(0, 60))}: ${reason}`, place);
  const rule = /^candidate\(([A-Z]\w*)\):-(.*)$/.exec(text);
  if (rule) {
    const args = rule[2].replaceAll(`(${rule[1]})`, "(V)").split(",");
    if (!args.includes(CONDITIONS[0]) || !args.every((condition) => CONDITIONS.includes(condition)))
      throw refuse(`this rule needs variable(V), and may add ${CONDITIONS.slice(1).join(", ")}`);
    return yield { name: "rule", args, place };
  }
  const forbidden = /^:-intervention\(([a-z][\w']*|\d+|"[^"]*")\)$/.exec(text);
  if (forbidden) return yield { name: "forbidden", args: [forbidden[1]], place };
  const [, name, list] = /^(\w+)\((.*)\)$/.exec(text) ?? [];
  if (!ARITIES.has(name)) throw refuse(`expected a fact, one of ${[...ARITIES.keys()].join(", ")}`);
  const terms = list.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/);
  if (terms.length !== ARITIES.get(name)) throw refuse(`${name} takes ${ARITIES.get(name)} argument(s)`);
  if (terms.length === 3 && !/^-?1$/.test(terms[2])) throw refuse("the sign must be 1 or -1");
  let rows: string[][] = [[]];
  for (const term of terms) {
    const [from, to] = /^(\d{1,9})\.\.(\d{1,9})$/.exec(term)?.slice(1).map(Number) ?? [];
    if (from === undefined && !/^(_*[a-z][\w']*|0|-?[1-9]\d*|"[^"]*")$/.test(term))
      throw refuse("an argument must be a lower-case or quoted name, a number, or a range such as 1..3");
    if (from > to || rows.length * (to - from + 1) > MOST_IN_RANGES)
      throw refuse(`its ranges must give 1 to ${MOST_IN_RANGES} facts`);
    const values = from === undefined ? [term] : range(from, to + 1).map(String);
    rows = rows.flatMap((row) => values.map((value) => [...row, value]));
  }
  for (const args of rows) yield { name, args, place };
}

function* factsIn(source: Source): Generator<Fact> {
  const text = textOf(source);
  const lineAt = lineCounter(text);
  let [statement, spaced] = ["", false];
  let place = { file: source.file, line: 1 };
  for (const { 0: token, index } of text.matchAll(/%\*[\s\S]*?\*%|%(?!\*).*|\s+|"[^"\r\n]*"|\.\.|\w+|[\s\S]/g)) {
    const blank = /^(\s|%.)|^%$/.test(token) && !(token === "%" && text[index + 1] === "*");
    if (!blank && statement === "") place = { file: source.file, line: lineAt(index) };
    if (token === ".") {
      yield* factsOf(statement, place);
      statement = "";
    } else if (!blank) statement += spaced && /^\w/.test(token) && /\w$/.test(statement) ? ` ${token}` : token;
    spaced = blank;
  }
  if (statement !== "") throw new InputError("this statement has no full stop. Is the file cut short?", place);
}

/** The facts may be spread over the files in any way; the last file is blamed for what is missing. */
export function parseNetwork(sources: readonly Source[]): Network {
  const facts = new Map<string, Fact[]>();
  for (const source of sources) for (const fact of factsIn(source)) addTo(facts, fact.name, fact);
  const all = (name: string): Fact[] => facts.get(name) ?? [];
  const column = (name: string, at: number): Set<string> => new Set(all(name).map(({ args }) => args[at]));
  const [variables, names] = [column("variable", 0), column("scenario", 0)];
  const needs = (name: string, at: number, declaration: string, declared: ReadonlySet<string>): void => {
    const stray = all(name).find(({ args }) => !declared.has(args[at]));
    if (stray)
      throw new InputError(
        `${printable(stray.args[at])} has no ${declaration} fact. Add one, or mend the name`,
        stray.place,
      );
  };
  // A clamp may name a stranger, as in the published scenarios of EGFR: nothing reads it.
  for (const [name, at] of Object.entries({
    formula: 0,
    clause: 1,
    goal: 1,
    candidate: 0,
    forbidden: 0,
  }))
    needs(name, at, "variable", variables);
  for (const name of ["goal", "constrained"]) needs(name, 0, "scenario", names);
  needs("dnf", 1, "clause", column("clause", 0));
  const end = { file: sources[sources.length - 1].file, line: 1 };
  if (!facts.has("goal")) throw new InputError("there is no goal. Add one, such as goal(1,a,1).", end);
  if (!facts.has("rule") && !facts.has("candidate"))
    throw new InputError("nothing may be intervened on. Add: candidate(V) :- variable(V).", end);

  const literals = new Map<string, Signed[]>();
  for (const { args } of all("clause")) addTo(literals, args[0], [args[1], Number(args[2])]);
  const terms = new Map<string, Signed[][]>();
  for (const { args } of all("dnf")) addTo(terms, args[0], literals.get(args[1]) as Signed[]);
  const formulas = new Map<string, Signed[][]>();
  // A disjunction without terms is false. The published EGFR has one.
  const never: Signed[][] = [];
  for (const { args, place } of all("formula")) {
    const formula = terms.get(args[1]) ?? never;
    if ((formulas.get(args[0]) ?? formula) !== formula)
      throw new InputError(`${printable(args[0])} has two formulas. Join their terms in one`, place);
    formulas.set(args[0], formula);
  }

  const clamps = new Map([...names].map((name) => [name, new Map<string, number>()]));
  for (const { args, place } of all("constrained")) {
    const own = clamps.get(args[0]) as Map<string, number>;
    if (own.get(args[1]) === -Number(args[2]))
      throw new InputError(`${printable(args[1])} is constrained to both signs in one scenario. Keep one`, place);
    own.set(args[1], Number(args[2]));
  }
  const goals = new Map<string, Signed[]>();
  for (const { args } of all("goal")) addTo(goals, args[0], [args[1], Number(args[2])]);

  const candidates = column("candidate", 0);
  const barred = [new Set<string>(), column("goal", 1), column("constrained", 1), column("input", 0)];
  for (const { args } of all("rule"))
    for (const variable of variables)
      if (!args.some((condition) => barred[CONDITIONS.indexOf(condition)].has(variable))) candidates.add(variable);
  for (const variable of column("forbidden", 0)) candidates.delete(variable);
  const scenarios = [...clamps].map(([name, own]) => ({ clamps: own, goals: goals.get(name) ?? [] }));
  return { formulas, scenarios, candidates };
}

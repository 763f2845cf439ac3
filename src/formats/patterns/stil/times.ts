/** The times of a STIL file: numbers with units, the variables of its Spec blocks, and arithmetic on them. */

import { addTo } from "../../../support/collections.js";
import { bare, named, type Statement } from "./syntax.js";

const SCALES: Readonly<Record<string, number>> = {
  "": 1,
  G: 1e9,
  M: 1e6,
  k: 1e3,
  m: 1e-3,
  u: 1e-6,
  n: 1e-9,
  p: 1e-12,
  f: 1e-15,
};
const TOKENS = /[\d.]+(?:e[+-]?\d+)?(?:\s*[GMkmunpf]?(?:s|Hz)\b)?|"[^"]*"|@\d*|[\w.]+|\S/g;
const NUMBER = /^([\d.]+(?:e[+-]?\d+)?)\s*(?:([GMkmunpf]?)(?:s|Hz))?$/;
const MOST_TOKENS = 200;

/** In seconds, or NaN if it cannot be worked out. */
function evaluate(expression: string, lookUp: (name: string) => number): number {
  const tokens: string[] = expression.replaceAll("'", "").match(TOKENS) ?? [];
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const bracket = (): number[] => {
    const values = [sum()];
    while (accept(",")) values.push(sum());
    return accept(")") ? values : [NaN];
  };
  const operand = (): number => {
    if (accept("-")) return -operand();
    if (accept("+")) return operand();
    if (accept("(")) return bracket()[0];
    const token = tokens.shift() ?? "";
    if ((token === "min" || token === "max") && accept("(")) return Math[token](...bracket());
    const [, number, prefix = ""] = NUMBER.exec(token) ?? [];
    return number ? Number(number) * SCALES[prefix] : lookUp(bare(token));
  };
  const product = (): number => {
    let value = operand();
    while (tokens[0] === "*" || tokens[0] === "/")
      value = tokens.shift() === "*" ? value * operand() : value / operand();
    return value;
  };
  const sum = (): number => {
    let value = product();
    while (tokens[0] === "+" || tokens[0] === "-") value += tokens.shift() === "+" ? product() : -product();
    return value;
  };
  const value = tokens.length > MOST_TOKENS ? NaN : sum();
  // Times that are equal on paper must compare so.
  return tokens.length === 0 && Number.isFinite(value) ? Number(value.toPrecision(12)) : NaN;
}

export class Times {
  /** For each variable, its formula in each category. */
  private readonly formulas = new Map<string, Statement[]>();
  private readonly selected = new Map<string, string>();
  private readonly values = new Map<string, number>();
  private depth = 0;

  constructor(file: readonly Statement[]) {
    const inside = (keyword: string): Statement[] => named(file, keyword).flatMap(({ block }) => block ?? []);
    const chosen = (keyword: string): string[] =>
      named(inside("PatternExec"), keyword).map(({ words }) => bare(words[1]));
    const [categories, selectors] = [chosen("Category"), chosen("Selector")];
    for (const { words, block = [] } of inside("Spec"))
      for (const at of block) {
        const [category, variable] = words[0] === "Variable" ? [at.words[0], words[1]] : [words[1], at.words[0]];
        if (categories.length === 0 || categories.includes(bare(category))) addTo(this.formulas, bare(variable), at);
      }
    for (const selector of named(file, "Selector"))
      for (const { words } of selectors.includes(bare(selector.words[1])) ? (selector.block ?? []) : [])
        this.selected.set(bare(words[0]), words[1]);
  }

  /** `earlier` are the times of the waveform's events so far, for `@`. */
  of(expression: string, earlier: readonly number[] = []): number {
    return evaluate(expression, (name) =>
      name.startsWith("@") ? (earlier.at(Number(name.slice(1)) - 1) ?? NaN) : this.variable(name),
    );
  }

  /** It has a value only if the categories that may apply agree on it. */
  private variable(reference: string): number {
    const { values } = this;
    if (!values.has(reference) && this.depth < 20) {
      const [, name, which = this.selected.get(name) ?? "Typ"] = /^(.*?)(?:\.(Min|Typ|Max))?$/s.exec(
        reference,
      ) as string[];
      values.set(reference, NaN);
      this.depth++;
      const all = (this.formulas.get(name) ?? []).map(({ value, block }) =>
        this.of(value ?? named(block, which)[0]?.words[1] ?? ""),
      );
      this.depth--;
      if (new Set(all).size === 1) values.set(reference, all[0]);
    }
    return values.get(reference) ?? NaN;
  }
}

/** The readable form: a formula on each line, with named atoms. */

import { range } from "../../support/collections.js";
import { located } from "../../support/errors.js";
import { endsStep, type Steps } from "../../support/steps.js";
import { didYouMean } from "../../support/suggest.js";
import { formatNumber, quoted } from "../../support/words.js";
import { ClauseStore } from "./clause-store.js";
import { addFormula } from "./clausify.js";
import { type Formula, FormulaParser, type Token } from "./formula.js";
import { MOST_ATOMS, type Roles, type Theory } from "./theory.js";

type Role = "minimize" | "vary" | "fix";

const MOST_WARNINGS = 5;

const DIRECTIVES = new Map<string, Role>([
  ["minimize", "minimize"],
  ["minimise", "minimize"],
  ["vary", "vary"],
  ["fix", "fix"],
]);

function rolesFrom(declared: ReadonlyMap<number, Role>, atoms: number): Roles | undefined {
  if (declared.size === 0) return undefined;
  const usual: Role = [...declared.values()].every((role) => role === "fix") ? "minimize" : "fix";
  const having = (role: Role): number[] => range(1, atoms + 1).filter((atom) => (declared.get(atom) ?? usual) === role);
  return { minimized: having("minimize"), fixed: having("fix") };
}

export function* parseTextTheory(text: string, file: string): Steps<Theory> {
  const names = new Map<number, string>();
  const numbers = new Map<string, number>();
  const atomFor = (name: Token): number => {
    if (numbers.size >= MOST_ATOMS)
      throw parser.error(`there are more than ${formatNumber(MOST_ATOMS)} atoms, which is the limit`, name);
    if (!numbers.has(name.text)) {
      numbers.set(name.text, numbers.size + 1);
      names.set(numbers.size, name.text);
    }
    return numbers.get(name.text) as number;
  };
  const used = new Set<string>();
  const parser: FormulaParser = new FormulaParser(text, file, (name) => {
    used.add(name.text);
    return atomFor(name);
  });
  const mentions: Token[] = [];
  const declared = new Map<number, Role>();
  const declare = (role: Role): void => {
    for (; ["name", "string", ","].includes(parser.token.kind); parser.take()) {
      if (parser.token.kind === ",") continue;
      const atom = atomFor(parser.token);
      if ((declared.get(atom) ?? role) !== role) throw parser.error(`${parser.token.text} already has another role`);
      declared.set(atom, role);
      mentions.push(parser.token);
    }
  };
  const formulas: [Formula, line: number][] = [];
  for (parser.skipLineEnds(); parser.token.kind !== "end"; parser.skipLineEnds()) {
    const { kind, text: word, line } = parser.token;
    const role = kind === "name" && parser.isFollowedBy(":") ? DIRECTIVES.get(word) : undefined;
    if (role) {
      parser.take();
      parser.take();
      declare(role);
    } else if (endsStep(formulas.push([parser.formula(), line]))) yield;
    if (!["\n", "end", ";", "."].includes(parser.token.kind))
      throw parser.unexpected("an operator or the end of the line");
    parser.take();
  }
  if (formulas.length + numbers.size === 0) throw parser.error("the file holds no formulas");
  const atoms = numbers.size;
  const store = new ClauseStore();
  store.cnf.variables = atoms;
  for (const [index, [formula, line]] of formulas.entries()) {
    if (endsStep(index)) yield;
    store.line = line;
    addFormula(store, formula);
  }
  const roles = rolesFrom(declared, atoms);
  const warnings = mentions
    .filter((name) => !used.has(name.text))
    .slice(0, MOST_WARNINGS)
    .map(({ text: name, line }) =>
      located({ file, line }, `${quoted(name)} is in no formula.${didYouMean(name, used)}`),
    );
  if (roles?.minimized.length === 0)
    warnings.push(located({ file, line: mentions[0].line }, 'nothing is minimised: add a "minimize:" line'));
  return {
    file,
    atoms,
    warnings,
    cnf: store.cnf,
    lines: store.lines.view(),
    names,
    isText: true,
    roles,
    observations: [],
  };
}

import { type CommandSpec, choice, FORMAT, flag, number, type OptionSpecs, SOLVER, text } from "./spec.js";

/** The aliases are circ_solver's. */
const ROLES: OptionSpecs = {
  minimize: { ...text("Atoms to minimise: 1,4,7-9, names, @file or rest (default: all)", "m"), alias: "minimal" },
  vary: { ...text("Atoms that may vary; those in neither list are fixed", "v"), alias: "varied" },
  fix: { ...text("Atoms that are fixed; the others go to the list that is not given", "f"), alias: "fixed" },
};
const SOLVING: OptionSpecs = { ...SOLVER, timeout: number("Seconds"), ...FORMAT };
const LIST: OptionSpecs = {
  limit: number("Stop after this many rows; 0 is no limit (default 1000)"),
  number: number("Short for --all --limit N", "n"),
  "max-size": number("Leave out larger ones"),
};

export const THEORY_COMMANDS: Readonly<Record<string, CommandSpec>> = {
  models: {
    operands: "<theory>",
    describe: "Find one model of a circumscription, or all",
    options: {
      ...ROLES,
      all: flag("Every model"),
      engine: choice("circ by default; core goes smallest first", "circ", "circ-reduct", "core", "modumin"),
      witnesses: number("The most models that differ only on varying atoms; 0 is all (default)"),
      stats: flag("Print the SAT calls and the clauses left after each reduct (JSON always has them)"),
      ...LIST,
      ...SOLVING,
    },
    examples: ["models theories/birds.txt --all", "models formula.cnf -m 1-50 -v rest --engine core -n 10"],
    load: () => import("./commands/models.js"),
  },
  entails: {
    operands: "<theory>",
    describe: "Decide whether a formula holds in every minimal model",
    options: { query: text("A formula with ! & | -> <-> and parentheses", "q"), ...ROLES, ...SOLVING },
    examples: ['entails theories/birds.txt --query "bird & !penguin -> fly"'],
    load: () => import("./commands/entails.js"),
  },
  closure: {
    operands: "<theory>",
    describe: "List the minimised atoms that are false in every minimal model",
    options: { ...ROLES, ...SOLVING },
    examples: ["closure features.dimacs --timeout 30"],
    load: () => import("./commands/closure.js"),
  },
  check: {
    operands: "<theory>",
    describe: "Decide whether a set of atoms is a minimal model",
    options: { model: text('The true atoms; "" for none'), ...ROLES, ...SOLVING },
    examples: ["check theories/birds.txt --model bird,ab"],
    load: () => import("./commands/check.js"),
  },
  mcs: {
    operands: "<cnf>",
    describe: "List the minimal correction subsets of a CNF or WCNF, smallest first",
    options: { all: flag("Every set, which is the default"), ...LIST, ...SOLVING },
    examples: ["mcs unsatisfiable.cnf --limit 0 -o sets.csv"],
    load: () => import("./commands/mcs.js"),
  },
};

import { InputError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { models } from "../../theories/lists.js";
import type { ModelsOptions } from "../../theories/options.js";
import type { Command } from "../command.js";
import { choice, flag, number } from "../spec.js";
import { notify } from "../terminal.js";
import { completeWords, LIST, listOptions, ROLES, SOLVING, TheoryRun } from "../theory-io.js";

export const command: Command = {
  operands: "<theory>",
  describe: "Find one model of a circumscription, or all",
  options: {
    ...ROLES,
    all: flag("Every model"),
    engine: choice(
      "circ by default; core and diagram go smallest first",
      "circ",
      "circ-reduct",
      "core",
      "diagram",
      "modumin",
    ),
    witnesses: number("The most models that differ only on varying atoms; 0 is all (default)"),
    stats: flag("Print the SAT calls and the clauses left after each reduct (JSON always has them)"),
    ...LIST,
    ...SOLVING,
  },
  examples: ["models theories/birds.txt --all", "models formula.cnf -m 1-50 -v rest --engine core -n 10"],
  async run(args, interruption) {
    const all = args.flag("all") || (args.number("number") ?? 1) !== 1;
    if (!all && (args.number("limit") ?? 1) !== 1)
      throw new InputError("--limit goes with --all; without it there is one model");
    const session = await TheoryRun.open(args, interruption);
    const engine = args.text<NonNullable<ModelsOptions["engine"]>>("engine");
    const list = models(session.theory, {
      ...session.options,
      ...listOptions(args),
      all,
      engine,
      witnesses: args.number("witnesses"),
    });
    const { statistics } = list;
    const restricted = session.theory.query !== undefined || args.has("max-size");
    const none = restricted ? "No minimal model meets the conditions." : "No model: the theory is unsatisfiable.";
    const exitCode = await session.writeList(list, {
      noun: "model",
      members: "atoms",
      text: (row) => session.model(row),
      closing: (rows) =>
        rows === 0
          ? none
          : all
            ? `${plural(rows, "model")}. ${completeWords(args)}`
            : "One model. For all of them, use --all.",
      extra: () => ({ statistics }),
    });
    if (args.flag("stats")) {
      notify(`SAT calls: ${statistics.satCalls}`);
      for (const left of statistics.reducts)
        notify(
          `Clauses left after each reduct, of ${session.theory.cnf.size}: ${left.join(" ") || "no reduct was needed"}`,
        );
    }
    return exitCode;
  },
};

import { InputError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { models } from "../../toolbox/lists.js";
import type { ModelsOptions } from "../../toolbox/options.js";
import type { Run } from "../spec.js";
import { notify } from "../terminal.js";
import { completeWords, listOptions, TheoryRun } from "../theory-io.js";

export const run: Run = async (args, interruption) => {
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
    label: session.label,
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
};

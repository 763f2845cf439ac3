import { plural } from "../../support/words.js";
import { correctionSets } from "../../toolbox/lists.js";
import type { Run } from "../spec.js";
import { completeWords, listOptions, TheoryRun } from "../theory-io.js";

export const run: Run = async (args, interruption) => {
  const session = await TheoryRun.open(args, interruption);
  const none = args.has("max-size")
    ? "No correction subset is that small."
    : "No correction subset: the hard clauses are unsatisfiable.";
  return session.writeList(correctionSets(session.theory, { ...session.options, ...listOptions(args) }), {
    noun: "set",
    members: "clauses",
    label: String,
    closing: (rows) => (rows === 0 ? none : `${plural(rows, "minimal correction subset")}. ${completeWords(args)}`),
  });
};

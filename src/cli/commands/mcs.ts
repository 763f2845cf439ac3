import { plural } from "../../support/words.js";
import { correctionSets } from "../../theories/lists.js";
import type { Command } from "../command.js";
import { flag } from "../spec.js";
import { completeWords, LIST, listOptions, SOLVING, TheoryRun } from "../theory-io.js";

export const command: Command = {
  operands: "<cnf>",
  describe: "List the minimal correction subsets of a CNF or WCNF, smallest first",
  options: { all: flag("Every set, which is the default"), ...LIST, ...SOLVING },
  examples: ["mcs unsatisfiable.cnf --limit 0 -o sets.csv"],
  async run(args, interruption) {
    const session = await TheoryRun.open(args, interruption);
    const none = args.has("max-size")
      ? "No correction subset is that small."
      : "No correction subset: the hard clauses are unsatisfiable.";
    return session.writeList(correctionSets(session.theory, { ...session.options, ...listOptions(args) }), {
      noun: "set",
      members: "clauses",
      text: (row) => `{${row.join(", ")}}`,
      closing: (rows) => (rows === 0 ? none : `${plural(rows, "minimal correction subset")}. ${completeWords(args)}`),
    });
  },
};

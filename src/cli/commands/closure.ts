import type { Cell } from "../../formats/csv.js";
import { plural } from "../../support/words.js";
import { closure } from "../../theories/questions.js";
import type { Command } from "../command.js";
import { ROLES, SOLVING, stopWords, TheoryRun } from "../theory-io.js";

export const command: Command = {
  operands: "<theory>",
  describe: "List the minimised atoms that are false in every minimal model",
  options: { ...ROLES, ...SOLVING },
  examples: ["closure features.dimacs --timeout 30"],
  async run(args, interruption) {
    const session = await TheoryRun.open(args, interruption);
    const result = await closure(session.theory, session.options);
    const { status, free, undecided, satisfiable } = result;
    const lines = (): string[] => [
      `${plural(free.length, "atom")} false in every minimal model: ${session.set(free)}`,
      ...(satisfiable === false ? ["The theory is unsatisfiable, so that is all the minimised atoms."] : []),
      status === "complete"
        ? "The list is complete."
        : `${plural(undecided.length, "atom")} undecided, since ${stopWords(status)}: ${session.set(undecided)}`,
    ];
    function* rows(): Generator<Cell[]> {
      yield ["atom", "name", "state"];
      for (const [state, atoms] of Object.entries({ free, undecided }))
        for (const atom of atoms) yield [atom, typeof atom === "number" ? session.theory.names.get(atom) : atom, state];
    }
    return session.writeAnswer(result, { status, lines, csv: rows() });
  },
};

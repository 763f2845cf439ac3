import { plural } from "../../support/words.js";
import { closure } from "../../toolbox/questions.js";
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
    const lines = [`${plural(free.length, "atom")} false in every minimal model: ${session.set(free)}`];
    if (satisfiable === false) lines.push("The theory is unsatisfiable, so that is all the minimised atoms.");
    if (status === "complete") lines.push("The list is complete.");
    else
      lines.push(
        `${plural(undecided.length, "atom")} undecided, since ${stopWords(status)}: ${session.set(undecided)}`,
      );
    const rows = Object.entries({ free, undecided }).flatMap(([state, atoms]) =>
      atoms.map((atom) => [atom, typeof atom === "number" ? session.theory.names.get(atom) : atom, state]),
    );
    return session.writeAnswer(result, { status, lines, csv: [["atom", "name", "state"], ...rows] });
  },
};

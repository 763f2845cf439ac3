import { atomsCell } from "../../formats/theories/atoms-text.js";
import { InputError } from "../../support/errors.js";
import { entails } from "../../theories/questions.js";
import type { Command } from "../command.js";
import { text } from "../spec.js";
import { ROLES, SOLVING, stopWords, TheoryRun } from "../theory-io.js";

export const command: Command = {
  operands: "<theory>",
  describe: "Decide whether a formula holds in every minimal model",
  options: { query: text("A formula with ! & | -> <-> and parentheses", "q"), ...ROLES, ...SOLVING },
  examples: ['entails theories/birds.txt --query "bird & !penguin -> fly"'],
  async run(args, interruption) {
    const session = await TheoryRun.open(args, interruption);
    const query = args.text("query") ?? session.theory.query?.toString();
    if (query === undefined) throw new InputError('entails needs --query FORMULA, or a "q" line in the file');
    const result = await entails(session.theory, query, session.options);
    const { status, entailed, counterexample, satisfiable } = result;
    let line = entailed ? "Yes: it holds in every minimal model." : `Undecided: ${stopWords(status)}.`;
    if (counterexample) line = `No: it is false in the minimal model ${session.model(counterexample)}`;
    let remark =
      satisfiable === false ? "That is only because the theory has no model: it entails everything." : undefined;
    if (entailed && satisfiable === null) remark = `Whether the theory has a model is undecided: ${stopWords(status)}.`;
    const csv = [
      ["status", "entailed", "counterexample"],
      [status, entailed?.toString(), counterexample && atomsCell(counterexample)],
    ];
    return session.writeAnswer(result, { status, lines: () => [line], remark, csv });
  },
};

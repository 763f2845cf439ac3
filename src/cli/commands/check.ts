import { atomsCell } from "../../formats/theories/atoms-text.js";
import { InputError } from "../../support/errors.js";
import { check } from "../../theories/questions.js";
import type { Command } from "../command.js";
import { text } from "../spec.js";
import { ROLES, SOLVING, stopWords, TheoryRun } from "../theory-io.js";

export const command: Command = {
  operands: "<theory>",
  describe: "Decide whether a set of atoms is a minimal model",
  options: { model: text('The true atoms; "" for none'), ...ROLES, ...SOLVING },
  examples: ["check theories/birds.txt --model bird,ab"],
  async run(args, interruption) {
    const atoms = args.text("model");
    if (atoms === undefined) throw new InputError('check needs --model ATOMS, the true atoms ("" for none)');
    const session = await TheoryRun.open(args, interruption);
    const result = await check(session.theory, atoms, session.options);
    const { status, model, minimal, smaller, falsifiedLine } = result;
    let line = minimal ? "Yes: it is a minimal model." : `Undecided: ${stopWords(status)}.`;
    if (smaller) line = `No: it is a model, but ${session.model(smaller)} is a smaller one.`;
    if (model === false)
      line = `No: it is not a model${falsifiedLine === null ? "" : `, since it falsifies line ${falsifiedLine}`}.`;
    const csv = [
      ["status", "model", "minimal", "smaller"],
      [status, model?.toString(), minimal?.toString(), smaller && atomsCell(smaller)],
    ];
    return session.writeAnswer(result, { status, lines: () => [line], csv });
  },
};

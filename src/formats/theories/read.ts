import { Buffer } from "../../host/index.js";
import { checkOptions, KIND } from "../../support/option-kinds.js";
import { atOnce, type Steps } from "../../support/steps.js";
import { endingOf, type Source } from "../source.js";
import { linesOf, textOf } from "../text.js";
import { type Dialect, parseDimacs } from "./dimacs.js";
import { parseTextTheory } from "./text-theory.js";
import type { Theory } from "./theory.js";

/** By the first line that is no DIMACS comment, then by the file's ending. Nothing means the text form. */
function dialectOf(text: string, file: string): Dialect | undefined {
  const ending = endingOf(file);
  const byEnding: Dialect | undefined =
    ending === "wcnf" ? "wcnf" : ending === "cnf" || ending === "dimacs" ? "cnf" : undefined;
  for (const { text: raw } of linesOf(text)) {
    const content = raw.trim();
    if (content === "" || content.startsWith("c")) continue;
    if (/^p\s+[a-z]/.test(content)) return "cnf";
    if (/^[ho](\s+-?\d+)+$/.test(content.slice(0, 200).replace(/\s+-?$/, ""))) return "wcnf";
    if (!/^-?\d+\s+-?\d/.test(content)) break;
    // A new WCNF has no header, and may start with its soft clauses.
    return /^h\s/m.test(text) ? "wcnf" : (byEnding ?? "cnf");
  }
  return byEnding;
}

/** Whether there is no header, and each line could be a weight and a clause. */
function startsWithWeights(text: string): boolean {
  for (const line of linesOf(text)) if (!/^\s*(c|$|[1-9]\d*\s+-?[1-9])/.test(line.text)) return false;
  return true;
}

/** @internal */
export function* theoryFrom(source: Source): Steps<Theory> {
  const { file } = source;
  const warnings: string[] = [];
  const text = textOf(source, (warning) => warnings.push(warning));
  const dialect = dialectOf(text, file);
  const theory = yield* dialect ? parseDimacs(text, file, dialect) : parseTextTheory(text, file);
  const mayBeWeighted = dialect === "cnf" && !["cnf", "dimacs"].includes(endingOf(file)) && startsWithWeights(text);
  return { ...theory, warnings: [...warnings, ...theory.warnings], mayBeWeighted };
}

/** Reads a theory that is in memory. `file` names it in messages. */
export function parseTheory(content: string | Uint8Array, options: { readonly file?: string } = {}): Theory {
  checkOptions(options, { file: KIND.text });
  return atOnce(theoryFrom({ file: options.file ?? "theory", bytes: Buffer.from(content) }));
}

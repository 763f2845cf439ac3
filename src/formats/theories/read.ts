import { endingOf, readSource, type Source } from "../source.js";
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

function theoryFrom(source: Source): Theory {
  const text = textOf(source);
  const dialect = dialectOf(text, source.file);
  return dialect ? parseDimacs(text, source.file, dialect) : parseTextTheory(text, source.file);
}

/** Reads DIMACS CNF, WCNF, `p circ`, `p ccnf` or the text form. Throws `InputError`. */
export async function readTheory(path: string): Promise<Theory> {
  return theoryFrom(await readSource(path));
}

/** Reads a theory that is in memory. `file` names it in messages. */
export function parseTheory(content: string | Uint8Array, options: { readonly file?: string } = {}): Theory {
  return theoryFrom({ file: options.file ?? "theory", bytes: Buffer.from(content) });
}

/** A diagnosis problem for other solvers. Ab atoms are 1 to n in every format, and all other atoms vary. */
import type { Cnf } from "../../sat/cnf.js";
import { printable } from "../../support/words.js";

export const ENCODING_FORMATS = ["dimacs", "wcnf", "circ"] as const;
export type EncodingFormat = (typeof ENCODING_FORMATS)[number];

export interface NamedEncoding {
  readonly cnf: Cnf;
  /** The gate of each minimised atom, from atom 1. */
  readonly names: readonly string[];
}

export function* clauseLines(cnf: Cnf, prefix = ""): Generator<string> {
  for (const clause of cnf) yield `${prefix}${[...clause, 0].join(" ")}\n`;
}

export function* dimacsText(cnf: Cnf): Generator<string> {
  yield `p cnf ${cnf.variables} ${cnf.size}\n`;
  yield* clauseLines(cnf);
}

export function* encodingText({ cnf, names }: NamedEncoding, format: EncodingFormat): Generator<string> {
  // The number comes before the name, so no name can be taken for one of cadical's options in a comment.
  const naming = (kind: string): string[] => names.map((name, i) => `${kind} ${i + 1} ${printable(name)}\n`);
  if (format === "circ") {
    yield "p circ\n";
    yield* names.map((_, i) => `w -${i + 1}\n`);
    yield* naming("v");
    yield* clauseLines(cnf);
    yield `n ${cnf.variables}\n`;
    return;
  }
  if (names.length > 0) yield `c minimize 1-${names.length} and let the rest vary\n`;
  yield* naming("c");
  if (format === "dimacs") return yield* dimacsText(cnf);
  const hard = names.length + 1;
  yield `p wcnf ${cnf.variables} ${cnf.size + names.length} ${hard}\n`;
  yield* clauseLines(cnf, `${hard} `);
  yield* names.map((_, i) => `1 -${i + 1} 0\n`);
}

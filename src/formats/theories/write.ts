/** A diagnosis problem for other solvers. Ab atoms are 1 to n in every format, and all other atoms vary. */
import type { Circumscription } from "../../circumscription/theory.js";
import type { Cnf } from "../../sat/cnf.js";
import { range } from "../../support/collections.js";
import { printable } from "../../support/words.js";

export const ENCODING_FORMATS = ["dimacs", "wcnf", "circ"] as const;
export type EncodingFormat = (typeof ENCODING_FORMATS)[number];

export interface NamedEncoding {
  readonly cnf: Cnf;
  /** The gate of each minimised atom, from atom 1. */
  readonly names: readonly string[];
}

function* clauseLines(cnf: Cnf, prefix = ""): Generator<string> {
  for (const clause of cnf) yield `${prefix}${[...clause, 0].join(" ")}\n`;
}

export function* dimacsText(cnf: Cnf): Generator<string> {
  yield `p cnf ${cnf.variables} ${cnf.size}\n`;
  yield* clauseLines(cnf);
}

/** circumscriptino's format. It prints the `shown` atoms alone. */
export function* circText(
  { cnf, minimized, fixed }: Omit<Circumscription, "varying">,
  shown: readonly number[],
  nameOf: (atom: number) => string = String,
): Generator<string> {
  yield "p circ\n";
  yield* minimized.map((atom) => `w -${atom}\n`);
  yield* fixed.map((atom) => `g ${atom}\n`);
  yield* shown.map((atom) => `v ${atom} ${printable(nameOf(atom))}\n`);
  yield* clauseLines(cnf);
  yield `n ${cnf.variables}\n`;
}

export function* encodingText({ cnf, names }: NamedEncoding, format: EncodingFormat): Generator<string> {
  if (format === "circ") {
    const minimized = range(1, names.length + 1);
    return yield* circText({ cnf, minimized, fixed: [] }, minimized, (atom) => names[atom - 1]);
  }
  if (names.length > 0) yield `c minimize 1-${names.length} and let the rest vary\n`;
  // The number comes before the name, so no name can be taken for one of cadical's options in a comment.
  yield* names.map((name, i) => `c ${i + 1} ${printable(name)}\n`);
  if (format === "dimacs") return yield* dimacsText(cnf);
  const hard = names.length + 1;
  yield `p wcnf ${cnf.variables} ${cnf.size + names.length} ${hard}\n`;
  yield* clauseLines(cnf, `${hard} `);
  yield* names.map((_, i) => `1 -${i + 1} 0\n`);
}

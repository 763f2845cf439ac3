import type { Cnf } from "../../sat/cnf.js";
import { range } from "../../support/collections.js";

/** A CNF for clasp, with a `false` heuristic on each minimised atom. Only those are shown. */
export function* heuristicProgram(cnf: Cnf, minimized: readonly number[]): Generator<string> {
  yield `asp 1 0 0\n1 1 ${cnf.variables} ${range(1, cnf.variables + 1).join(" ")} 0 0\n`;
  for (const clause of cnf) yield `1 0 0 0 ${[clause.length, ...clause.map((literal) => -literal)].join(" ")}\n`;
  for (const atom of minimized) yield `7 5 ${atom} 1 0 0\n4 ${String(atom).length} ${atom} 1 ${atom}\n`;
  yield "0\n";
}

/** A CNF as a disjunctive program, whose stable models are the CNF's minimal models. */
export function* disjunctiveProgram(cnf: Cnf): Generator<string> {
  yield "asp 1 0 0\n";
  const counted = (atoms: readonly number[]): string => [atoms.length, ...atoms].join(" ");
  for (const clause of cnf)
    yield `1 0 ${counted(clause.filter((l) => l > 0))} 0 ${counted(clause.filter((l) => l < 0).map(Math.abs))}\n`;
  for (const atom of range(1, cnf.variables + 1)) yield `4 ${String(atom).length} ${atom} 1 ${atom}\n`;
  yield "0\n";
}

/** What can be told about minimal models in linear time. */
import { Cnf } from "../sat/cnf.js";
import type { Literal } from "../sat/solver.js";
import { type Adjacency, adjacency } from "../support/collections.js";
import type { Circumscription } from "./theory.js";

/** For each atom, the clauses in which it has this sign. */
export function occurrences(cnf: Cnf, sign: 1 | -1): Adjacency {
  const { literals, start } = cnf;
  return adjacency(cnf.variables + 1, (link) => {
    for (let clause = 0; clause < cnf.size; clause++) {
      for (let i = start[clause]; i < start[clause + 1]; i++)
        if (literals[i] * sign > 0) link(literals[i] * sign, clause);
    }
  });
}

/** Values by atom: 1, -1, or 0 for open. */
export type Partial = Int8Array;

/** The clauses that the values do not satisfy, without their false literals. */
export function reduced(cnf: Cnf, values: Partial): Cnf {
  const { literals, start } = cnf;
  const rest = new Cnf(cnf.variables);
  for (let index = 0; index < cnf.size; index++) {
    const clause: Literal[] = [];
    let satisfied = false;
    for (let i = start[index]; i < start[index + 1] && !satisfied; i++) {
      const value = values[Math.abs(literals[i])];
      if (value === 0) clause.push(literals[i]);
      else satisfied = value * literals[i] > 0;
    }
    if (!satisfied) rest.add(clause);
  }
  return rest;
}

/** Unit propagation. A conflict is not reported: it leaves a clause that `reduced` makes empty. */
export function propagateUnits(cnf: Cnf): Partial {
  const { literals, start } = cnf;
  const values = new Int8Array(cnf.variables + 1);
  const [positive, negative] = [occurrences(cnf, 1), occurrences(cnf, -1)];
  const left = new Int32Array(cnf.size);
  const units: number[] = [];
  for (let clause = 0; clause < cnf.size; clause++) {
    left[clause] = start[clause + 1] - start[clause];
    if (left[clause] === 1) units.push(clause);
  }
  for (let clause = units.pop(); clause !== undefined; clause = units.pop()) {
    for (let i = start[clause]; i < start[clause + 1]; i++) {
      const atom = Math.abs(literals[i]);
      if (values[atom] !== 0) continue;
      values[atom] = Math.sign(literals[i]);
      const losing = literals[i] > 0 ? negative : positive;
      for (let j = losing.start[atom]; j < losing.start[atom + 1]; j++)
        if (--left[losing.items[j]] === 1) units.push(losing.items[j]);
    }
  }
  return values;
}

/**
 * The minimised atoms that no chain of clauses can call for. Making them all false keeps any model a model, so they
 * are false in every minimal one.
 */
export function underivable({ cnf, minimized }: Pick<Circumscription, "cnf" | "minimized">): number[] {
  const { literals, start } = cnf;
  const waiting = new Uint8Array(cnf.variables + 1);
  for (const atom of minimized) waiting[atom] = 1;
  const bodies = occurrences(cnf, -1);
  const missing = new Int32Array(cnf.size);
  const fired: number[] = [];
  for (let clause = 0; clause < cnf.size; clause++) {
    for (let i = start[clause]; i < start[clause + 1]; i++)
      if (literals[i] < 0) missing[clause] += waiting[-literals[i]];
    if (missing[clause] === 0) fired.push(clause);
  }
  for (let clause = fired.pop(); clause !== undefined; clause = fired.pop()) {
    for (let i = start[clause]; i < start[clause + 1]; i++) {
      const atom = literals[i];
      if (atom < 0 || !waiting[atom]) continue;
      waiting[atom] = 0;
      for (let j = bodies.start[atom]; j < bodies.start[atom + 1]; j++)
        if (--missing[bodies.items[j]] === 0) fired.push(bodies.items[j]);
    }
  }
  return minimized.filter((atom) => waiting[atom]);
}

/** The formula on its own atoms, numbered from 1. `atoms[i]` is the old number of atom `i + 1`. */
export function renumbered(clauses: Iterable<readonly Literal[]>): { cnf: Cnf; atoms: number[] } {
  const numbers = new Map<number, number>();
  const cnf = new Cnf();
  for (const clause of clauses) {
    for (const literal of clause)
      if (!numbers.has(Math.abs(literal))) numbers.set(Math.abs(literal), cnf.newVariable());
    cnf.add(clause.map((literal) => Math.sign(literal) * (numbers.get(Math.abs(literal)) as number)));
  }
  return { cnf, atoms: [...numbers.keys()] };
}

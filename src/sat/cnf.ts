import { IntList } from "../support/collections.js";
import type { ClauseSink, Context, Literal, Solver, Tuning } from "./solver.js";

/** A `Cnf` as plain data. */
export type FlatCnf = Readonly<Pick<Cnf, "variables" | "literals" | "start">>;

/** A formula in conjunctive normal form, in flat arrays. */
export class Cnf implements ClauseSink {
  private readonly flat = new IntList();
  private readonly offsets = new IntList();

  constructor(public variables = 0) {
    this.offsets.push(0);
  }

  static of(variables: number, clauses: Iterable<ArrayLike<Literal>>): Cnf {
    const cnf = new Cnf(variables);
    for (const clause of clauses) cnf.add(clause);
    return cnf;
  }

  /** It shares the arrays until a clause is added. */
  static fromFlat({ variables, literals, start }: FlatCnf): Cnf {
    const cnf = new Cnf(variables);
    if (literals.length > 0) Object.assign(cnf.flat, { data: literals, length: literals.length });
    Object.assign(cnf.offsets, { data: start, length: start.length });
    return cnf;
  }

  toFlat(): FlatCnf {
    return { variables: this.variables, literals: this.flat.view(), start: this.offsets.view() };
  }

  /** The number of clauses. */
  get size(): number {
    return this.offsets.length - 1;
  }

  /** Clause `i` is `literals[start[i]]` up to `literals[start[i + 1]]`. Both are stale after `add`. */
  get literals(): Int32Array {
    return this.flat.data;
  }

  get start(): Int32Array {
    return this.offsets.data;
  }

  newVariable(): number {
    return ++this.variables;
  }

  add(clause: ArrayLike<Literal>): void {
    for (let i = 0; i < clause.length; i++) this.flat.push(clause[i]);
    this.offsets.push(this.flat.length);
  }

  clause(index: number): Literal[] {
    const { literals, start } = this;
    const clause: Literal[] = [];
    for (let i = start[index]; i < start[index + 1]; i++) clause.push(literals[i]);
    return clause;
  }

  *[Symbol.iterator](): Generator<Literal[]> {
    for (let i = 0; i < this.size; i++) yield this.clause(i);
  }

  copy(): Cnf {
    return Cnf.fromFlat(this.toFlat());
  }

  renamed(variables: number, rename: (literal: Literal) => Literal): Cnf {
    const { literals, start } = this.toFlat();
    return Cnf.fromFlat({ variables, literals: literals.map(rename), start });
  }

  /** The first clause that an assignment (1 for true, by variable) falsifies, or -1. */
  firstFalsified(values: Uint8Array): number {
    const { literals, start } = this;
    for (let index = 0; index < this.size; index++) {
      let i = start[index];
      while (i < start[index + 1] && !isTrue(values, literals[i])) i++;
      if (i === start[index + 1]) return index;
    }
    return -1;
  }
}

export function isTrue(values: Uint8Array, literal: Literal): boolean {
  return literal > 0 ? values[literal] === 1 : values[-literal] !== 1;
}

/** A new solver that holds the formula. */
export async function solverFor(cnf: Cnf, { backend, watch }: Context, tuning: Tuning): Promise<Solver> {
  const solver = await backend.create(watch, tuning);
  try {
    solver.reserve(cnf.variables);
    for (let i = 0; i < cnf.size; i++) {
      solver.add(cnf.clause(i));
      if ((i & 0x3fff) === 0x3fff && watch.due) await watch.pause();
    }
    return solver;
  } catch (error) {
    solver[Symbol.dispose]();
    throw error;
  }
}

/**
 * ModuMin (Algorithm 1 of Ben-Eliyahu-Zohary, Angiulli, Fassetti and Palopoli): a minimal model of a positive theory
 * with all atoms minimised, one source of the dependency graph at a time. It cannot enumerate, since some minimal
 * models do not decompose.
 *
 * The paper rebuilds the graph after each source, which is quadratic. Theorem 3.1 asks only that no arc enters S, so
 * we take the components of the first graph in order, and keep Reduce as counters on the clauses.
 */
import { type Cnf, solverFor } from "../sat/cnf.js";
import { type Context, type Literal, preferFalseFirst } from "../sat/solver.js";
import { type Adjacency, range } from "../support/collections.js";
import { circ } from "./circ.js";
import { componentsInOrder } from "./dependency-graph.js";
import { occurrences, renumbered } from "./propagation.js";
import { type Model, readModel } from "./theory.js";

/** Up to this many atoms, trying every set is faster than making a solver. */
const MOST_TRIED_ATOMS = 10;

/** A subset comes before its supersets in numeric order, so the first model is minimal. */
function firstModelByTrial(atoms: readonly number[], clauses: readonly Literal[][]): number[] {
  const maskOf = (clause: readonly Literal[], sign: number): number =>
    clause.reduce((mask, literal) => (literal * sign > 0 ? mask | (1 << atoms.indexOf(literal * sign)) : mask), 0);
  const heads = clauses.map((clause) => maskOf(clause, 1));
  const bodies = clauses.map((clause) => maskOf(clause, -1));
  let set = 0;
  while (heads.some((head, i) => (head & set) === 0 && (bodies[i] & ~set) === 0)) set++;
  return atoms.filter((_, i) => (set >> i) & 1);
}

async function minimalModelBySolver(clauses: readonly Literal[][], context: Context): Promise<number[]> {
  const { cnf, atoms } = renumbered(clauses);
  const theory = { cnf, minimized: range(1, atoms.length + 1), varying: [], fixed: [] };
  using solver = await solverFor(cnf, context, "queries");
  preferFalseFirst(solver, theory.minimized);
  await solver.solve();
  return [...(await circ(readModel(solver, theory), theory, solver))].map((atom) => atoms[atom - 1]);
}

/** The theory T as Reduce leaves it. */
class Reduction {
  /** 1, -1, or 0 for open. */
  readonly values: Int8Array;
  readonly heads: Adjacency;
  private readonly bodies: Adjacency;
  /** The open literals of each clause, or a negative number once it is satisfied. */
  private readonly left: Int32Array;
  private readonly units: number[] = [];
  private readonly inSource: Uint8Array;
  /** The last source for which each clause was looked at. */
  private readonly seenFor: Int32Array;

  constructor(private readonly cnf: Cnf) {
    this.values = new Int8Array(cnf.variables + 1);
    this.inSource = new Uint8Array(cnf.variables + 1);
    this.heads = occurrences(cnf, 1);
    this.bodies = occurrences(cnf, -1);
    this.left = new Int32Array(cnf.size);
    this.seenFor = new Int32Array(cnf.size);
    for (let clause = 0; clause < cnf.size; clause++) {
      this.left[clause] = cnf.start[clause + 1] - cnf.start[clause];
      if (this.left[clause] === 1) this.units.push(clause);
    }
  }

  assign(atom: number, value: 1 | -1): void {
    const { left } = this;
    this.values[atom] = value;
    const [winning, losing] = value > 0 ? [this.heads, this.bodies] : [this.bodies, this.heads];
    for (let i = winning.start[atom]; i < winning.start[atom + 1]; i++) left[winning.items[i]] = -1;
    for (let i = losing.start[atom]; i < losing.start[atom + 1]; i++)
      if (--left[losing.items[i]] === 1) this.units.push(losing.items[i]);
  }

  /** Lines 3 to 5. */
  takeFacts(): void {
    for (let clause = this.units.pop(); clause !== undefined; clause = this.units.pop()) {
      const [atom] = this.left[clause] === 1 ? this.openLiterals(clause) : [];
      if (atom > 0) this.assign(atom, 1);
    }
  }

  /** Line 10: T_S. */
  clausesWithin(source: readonly number[]): Literal[][] {
    const { heads, left, inSource, seenFor } = this;
    const clauses: Literal[][] = [];
    for (const atom of source) inSource[atom] = 1;
    for (const atom of source) {
      for (let i = heads.start[atom]; i < heads.start[atom + 1]; i++) {
        const clause = heads.items[i];
        // The count spares a long head from being read for each of its atoms.
        if (left[clause] < 0 || left[clause] > 2 * source.length || seenFor[clause] === source[0]) continue;
        seenFor[clause] = source[0];
        const open = this.openLiterals(clause);
        if (open.every((literal) => inSource[Math.abs(literal)])) clauses.push(open);
      }
    }
    for (const atom of source) inSource[atom] = 0;
    return clauses;
  }

  private openLiterals(clause: number): Literal[] {
    return this.cnf.clause(clause).filter((literal) => this.values[Math.abs(literal)] === 0);
  }
}

/** Every clause must have a positive literal, and no literal twice. */
export async function moduMin(cnf: Cnf, context: Context): Promise<Model> {
  const theory = new Reduction(cnf);
  let steps = 0;
  for (const component of componentsInOrder(cnf, theory.heads)) {
    if (++steps % 256 === 0 && context.watch.due) await context.watch.pause();
    theory.takeFacts();
    const source = component.filter((atom) => theory.values[atom] === 0);
    const clauses = theory.clausesWithin(source);
    if (clauses.some((clause) => clause.every((literal) => literal > 0))) {
      const chosen =
        source.length <= MOST_TRIED_ATOMS
          ? firstModelByTrial(source, clauses)
          : await minimalModelBySolver(clauses, context);
      for (const atom of chosen) theory.assign(atom, 1);
    }
    for (const atom of source) if (theory.values[atom] === 0) theory.assign(atom, -1);
  }
  return new Set(range(1, cnf.variables + 1).filter((atom) => theory.values[atom] > 0));
}

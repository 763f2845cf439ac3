/**
 * Algorithms 2 and 3 of Janota, Grigore and Marques-Silva (2010): the minimised atoms that are free for negation,
 * which is to say false in every minimal model.
 *
 * Departures: what propagation settles is taken out first, and the rest is cut into independent parts; the atoms of
 * a part share one abstraction; each minimal model met
 * decides all its true atoms, and propagation alone finds many such models; and an opening pass asks about all the open atoms at once. The growing time-outs are
 * measured in solver effort, so that the same input gives the same output.
 */

import { type Cnf, solverFor } from "../sat/cnf.js";
import type { Context, Literal } from "../sat/solver.js";
import { ascending, DisjointSets, groupBy, range } from "../support/collections.js";
import { type Status, stopReason } from "../support/watch.js";
import { Abstraction } from "./abstraction.js";
import { derivable } from "./derivations.js";
import { propagateUnits, reduced, renumbered, underivable } from "./propagation.js";
import type { Circumscription, Model } from "./theory.js";

export interface Closure {
  readonly status: Status;
  readonly free: number[];
  /** The atoms that a stop left open. */
  readonly undecided: number[];
  /** With no model, every atom is free. */
  readonly satisfiable: boolean | undefined;
}

export interface ClosureOptions {
  /** Atoms that are known to be true in some minimal model. */
  readonly notFree?: Iterable<number>;
  /** Leave out the opening pass, and run the paper's algorithms alone. */
  readonly atomByAtom?: boolean;
}

const FIRST_TIMEOUT = 200_000;
const TIMEOUT_FACTOR = 4;
const MOST_FRUITLESS_REFINEMENTS = 20;

const MOST_POOLED_CLAUSES = 300;

class TimedOut extends Error {}

class Search {
  constructor(
    private readonly abstraction: Abstraction,
    private readonly open: Set<number>,
    private readonly onDecided: (atom: number, free: boolean) => void,
  ) {
    // Lines 1 to 3 of Algorithm 2, for every atom: W = {{x}}.
    for (const atom of open) abstraction.ruleOut([-atom]);
  }

  /** Steers the solver towards minimal models with many open atoms, for as long as that decides some. */
  openingPass(): Promise<void> {
    return this.within(FIRST_TIMEOUT * (10 + this.open.size), () => this.askAboutAll());
  }

  private async askAboutAll(): Promise<void> {
    const { abstraction, open } = this;
    for (const atom of open) abstraction.omega.prefer(atom);
    for (let fruitless = 0; open.size > 0 && fruitless < MOST_FRUITLESS_REFINEMENTS; ) {
      const before = open.size;
      const model = await abstraction.candidate([], [...open]);
      if (model) await this.descend(model);
      else for (const atom of open) this.setFree(atom);
      fruitless = open.size < before ? 0 : fruitless + 1;
    }
  }

  /** Algorithm 3. */
  async allAtoms(): Promise<void> {
    for (const atom of this.open) this.abstraction.omega.prefer(-atom);
    for (let timeout = FIRST_TIMEOUT; this.open.size > 0; timeout *= TIMEOUT_FACTOR) {
      for (const atom of this.open) await this.within(timeout, () => this.freeForNegation(atom));
    }
  }

  private async within(effort: number, task: () => Promise<void>): Promise<void> {
    const { abstraction } = this;
    const end = abstraction.effort + effort;
    abstraction.onEffort = () => {
      if (abstraction.effort > end) throw new TimedOut();
    };
    try {
      await task();
    } catch (error) {
      if (!(error instanceof TimedOut)) throw error;
    }
  }

  /** Algorithm 2. */
  private async freeForNegation(atom: number): Promise<void> {
    while (this.open.has(atom)) {
      const model = await this.abstraction.candidate([atom]);
      if (model) await this.descend(model, atom);
      else this.setFree(atom);
    }
  }

  /** Goes down from ν to a minimal model, or until `atom` is lost, and refines on the way. */
  private async descend(start: Model, atom?: number): Promise<void> {
    const { abstraction } = this;
    let model = start;
    for (let smaller = await abstraction.below(model); smaller; smaller = await abstraction.below(model)) {
      abstraction.refine(model, smaller);
      if (atom !== undefined && !smaller.has(atom)) return;
      model = smaller;
    }
    for (const member of model) {
      if (!this.open.delete(member)) continue;
      this.onDecided(member, false);
      abstraction.omega.prefer(-member);
    }
  }

  private setFree(atom: number): void {
    this.open.delete(atom);
    this.onDecided(atom, true);
    this.abstraction.assert(-atom);
  }
}

/** Clauses that share no atom with the others. Small parts are put together, since a solver costs more than they do. */
function independentParts(cnf: Cnf): Literal[][][] {
  const sets = new DisjointSets(cnf.variables + 1);
  const clauses = [...cnf];
  for (const clause of clauses) for (const literal of clause) sets.join(Math.abs(literal), Math.abs(clause[0]));
  const components = groupBy(clauses, (clause) => sets.find(Math.abs(clause[0] ?? 0)));
  const parts: Literal[][][] = [];
  for (const component of [...components.values()].sort((a, b) => a.length - b.length)) {
    const last = parts.at(-1);
    if (last && last.length + component.length <= MOST_POOLED_CLAUSES) last.push(...component);
    else parts.push(component);
  }
  return parts;
}

/** Its atom `i + 1` is the theory's `atoms[i]`. */
type Part = Circumscription & { readonly atoms: readonly number[] };

const among = (atoms: readonly number[], set: ReadonlySet<number>): number[] =>
  range(1, atoms.length + 1).filter((atom) => set.has(atoms[atom - 1]));

export async function closureOf(
  theory: Circumscription,
  context: Context,
  options: ClosureOptions = {},
): Promise<Closure> {
  const values = propagateUnits(theory.cnf);
  const unsettled = theory.minimized.filter((atom) => values[atom] === 0);
  for (const atom of underivable({ cnf: reduced(theory.cnf, values), minimized: unsettled })) values[atom] = -1;
  const rest = reduced(theory.cnf, values);
  const [isFixed, notFree] = [new Set(theory.fixed), new Set(options.notFree)];
  const isMinimized = new Set(theory.minimized);
  const free = new Set(theory.minimized.filter((atom) => values[atom] < 0));
  const open = new Set(theory.minimized.filter((atom) => values[atom] >= 0));
  let status: Status = "complete";
  let satisfiable: boolean | undefined;
  try {
    const parts: Part[] = [];
    const derived: number[] = [];
    for (const clauses of independentParts(rest)) {
      const { cnf, atoms } = renumbered(clauses);
      const part = { atoms, cnf, minimized: among(atoms, isMinimized), varying: [], fixed: among(atoms, isFixed) };
      const isPlain = !options.atomByAtom && part.minimized.length === atoms.length;
      const found = isPlain ? await derivable(cnf, part.minimized, context.watch) : undefined;
      using solver = found ? undefined : await solverFor(cnf, context, "search");
      if (solver && !(await solver.solve()))
        return { status, free: [...theory.minimized], undecided: [], satisfiable: false };
      for (const atom of found ?? []) derived.push(atoms[atom - 1]);
      parts.push(part);
    }
    satisfiable = true;
    for (const atom of derived) open.delete(atom);
    for (const atom of open) if (values[atom] > 0 || notFree.has(atom)) open.delete(atom);
    for (const { atoms, ...part } of parts) {
      const own = new Set(among(atoms, open));
      if (own.size === 0) continue;
      using abstraction = await Abstraction.create(part, context);
      const search = new Search(abstraction, own, (atom, isFree) => {
        open.delete(atoms[atom - 1]);
        if (isFree) free.add(atoms[atom - 1]);
      });
      if (!options.atomByAtom) await search.openingPass();
      await search.allAtoms();
    }
    // What is still open is in no clause that is left.
    for (const atom of open) free.add(atom);
    open.clear();
  } catch (error) {
    status = stopReason(error);
  }
  return { status, free: [...free].sort(ascending), undecided: [...open], satisfiable };
}

/**
 * Algorithms 2 and 3 of Janota, Grigore and Marques-Silva (2010): the minimised atoms that are free for negation,
 * which is to say false in every minimal model.
 *
 * Departures: what propagation settles is taken out first; all atoms share one abstraction; each minimal model met
 * decides all its true atoms; and an opening pass asks about all the open atoms at once. The growing time-outs are
 * measured in solver effort, so that the same input gives the same output.
 */
import type { Context } from "../sat/solver.js";
import { type Status, stopReason } from "../support/watch.js";
import { Abstraction } from "./abstraction.js";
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

class TimedOut extends Error {}

class Search {
  readonly free = new Set<number>();

  constructor(
    private readonly abstraction: Abstraction,
    readonly open: Set<number>,
  ) {
    // Lines 1 to 3 of Algorithm 2, for every atom: W = {{x}}.
    for (const atom of open) abstraction.ruleOut([-atom]);
  }

  /** Steers the solver towards minimal models with many open atoms, for as long as that decides some. */
  async openingPass(): Promise<void> {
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

  async within(effort: number, task: () => Promise<void>): Promise<void> {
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
    for (const member of model) if (this.open.delete(member)) abstraction.omega.prefer(-member);
  }

  private setFree(atom: number): void {
    this.open.delete(atom);
    this.free.add(atom);
    this.abstraction.assert(-atom);
  }
}

export async function closureOf(
  theory: Circumscription,
  context: Context,
  options: ClosureOptions = {},
): Promise<Closure> {
  const values = propagateUnits(theory.cnf);
  const unsettled = theory.minimized.filter((atom) => values[atom] === 0);
  for (const atom of underivable({ cnf: reduced(theory.cnf, values), minimized: unsettled })) values[atom] = -1;
  const { cnf, numbers } = renumbered(reduced(theory.cnf, values));
  const inner = (list: Iterable<number>): number[] => [...list].flatMap((atom) => numbers.get(atom) ?? []);
  const rest: Circumscription = { cnf, minimized: inner(theory.minimized), varying: [], fixed: inner(theory.fixed) };
  const open = new Set(rest.minimized);
  for (const atom of inner(options.notFree ?? [])) open.delete(atom);
  let status: Status = "complete";
  let satisfiable: boolean | undefined;
  let search: Search | undefined;
  try {
    using abstraction = await Abstraction.create(rest, context);
    satisfiable = (await abstraction.candidate()) !== undefined;
    if (!satisfiable) return { status, free: [...theory.minimized], undecided: [], satisfiable };
    const started = new Search(abstraction, open);
    search = started;
    if (!options.atomByAtom) await search.within(FIRST_TIMEOUT * (10 + open.size), () => started.openingPass());
    await search.allAtoms();
  } catch (error) {
    status = stopReason(error);
  }
  const stateOf = (atom: number): "free" | "undecided" | "not free" => {
    const number = numbers.get(atom);
    // An atom that propagation made true is in every model, but there may be none.
    if (values[atom] > 0) return satisfiable ? "not free" : "undecided";
    if (number === undefined || search?.free.has(number)) return "free";
    return open.has(number) ? "undecided" : "not free";
  };
  const having = (state: string): number[] => theory.minimized.filter((atom) => stateOf(atom) === state);
  return { status, free: having("free"), undecided: having("undecided"), satisfiable };
}

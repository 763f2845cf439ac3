/**
 * Finding models with the fewest true objective literals by unsatisfiable core analysis: lines 3 and 7 to 10 of
 * Algorithm 1 in Alviano (2017).
 *
 * ONE replaces a core x0 … xn by y1 … yn, where ¬yi allows at most i of the x. The y are a totalizer's outputs here,
 * and since ¬yi implies ¬y(i+1), each is made only once the one before it has left the objective. That is OLL.
 * Clauses may be added to the solver between calls, and the bound then only rises.
 */
import { shrunkCore } from "../sat/shrink-core.js";
import { type Literal, negated, type Solver } from "../sat/solver.js";
import { Totalizer } from "../sat/totalizer.js";

export interface CoreGuidedOptions {
  /** Gather disjoint cores until the rest is satisfiable, and only then relax them. The paper relaxes each at once. */
  readonly gather: boolean;
  /** Take cores as the solver names them. On circuits they are nearly always minimal, and each try costs a model. */
  readonly trustCores?: boolean;
}

export class CoreGuided {
  /** No model has fewer true objective literals. */
  lowerBound = 0;
  /** The negations of O. */
  private assumed: Literal[];
  private readonly sums = new Map<Literal, { readonly totalizer: Totalizer; readonly count: number }>();
  private readonly released: Literal[] = [];
  private gathered: Literal[][] = [];

  constructor(
    private readonly solver: Solver,
    objective: readonly Literal[],
    private readonly options: CoreGuidedOptions,
  ) {
    this.assumed = negated(objective);
  }

  /** After `next` has succeeded, these hold in exactly the models that meet the bound. */
  get assumptions(): readonly Literal[] {
    return this.assumed;
  }

  /** Leaves a model of cost `lowerBound` in the solver, or says that none costs `maxSize` or less. */
  async next(maxSize = Infinity): Promise<boolean> {
    const { solver, options } = this;
    while (this.lowerBound <= maxSize) {
      if (await solver.solve(this.assumed)) {
        if (this.gathered.length === 0) return true;
        this.relax();
      } else {
        const core = options.trustCores && solver.incremental ? solver.core() : await shrunkCore(solver);
        if (core.length === 0) return false;
        this.takeCore(core);
        if (!options.gather) this.relax();
      }
    }
    return false;
  }

  /** The objective literals that are true in the solver's model. Only one that was in a core can be. */
  trueLiterals(): Literal[] {
    return this.released.filter((literal) => this.solver.holds(literal));
  }

  /** Before the first call: no model costs less than this, so the objective is counted as one sum from there on. */
  startFrom(bound: number): void {
    const totalizer = new Totalizer(this.solver, negated(this.assumed));
    [this.assumed, this.lowerBound] = [[], bound];
    this.assumeFewerThan(totalizer, bound + 1);
  }

  /** Adds a literal to O. */
  minimize(literal: Literal): void {
    this.assumed.push(-literal);
  }

  /** Commits to the bound: from here on the solver has no other models. Returns the literals that now hold. */
  harden(): readonly Literal[] {
    this.relax();
    const { assumed } = this;
    for (const literal of assumed) this.solver.add([literal]);
    this.assumed = [];
    return assumed;
  }

  private takeCore(core: Literal[]): void {
    const members = new Set(core);
    this.assumed = this.assumed.filter((literal) => !members.has(literal));
    this.gathered.push(negated(core));
    this.lowerBound++;
  }

  private relax(): void {
    for (const core of this.gathered) {
      this.solver.add(core);
      for (const literal of core) {
        const sum = this.sums.get(literal);
        if (sum) this.assumeFewerThan(sum.totalizer, sum.count + 1);
        else this.released.push(literal);
      }
      this.assumeFewerThan(new Totalizer(this.solver, core), 2);
    }
    this.gathered = [];
  }

  private assumeFewerThan(totalizer: Totalizer, count: number): void {
    if (count > totalizer.size) return;
    const output = totalizer.atLeast(count);
    this.sums.set(output, { totalizer, count });
    this.assumed.push(-output);
  }
}

/**
 * The smallest diagnosis known so far, improved beside the proof that raises the lower bound.
 *
 * Local search gets a share of the proof's effort, which shrinks while it finds nothing. When the bounds meet, the
 * solver is spared its hardest call, the one that finds a model. When they do not, a stop still has a diagnosis.
 */

import { openContext } from "../../sat/backend.js";
import { stopReason, Watch } from "../../support/watch.js";
import { type Knowledge, LAST_CHANCE_SECONDS } from "../answer/knowledge.js";
import { minimalWithin } from "../by-solver/minimal.js";
import { Proposer } from "../by-solver/proposer.js";
import type { Goal } from "../question/goal.js";
import { LocalSearch } from "./by-simulation/local-search.js";
import { sampleOf } from "./by-simulation/sample.js";
import { VectorEvidence } from "./evidence.js";
import type { VectorProblem } from "./problem.js";

/** About as many nodes are simulated in the time of one unit of a solver's effort. */
export const STEPS_PER_EFFORT = 8;

/** Most devices are done before this effort, and never pay for an upper bound. */
const EFFORT_BEFORE_SEARCHING = 20_000;
const FIRST_SHARE = 0.5;
const LEAST_SHARE = 0.04;
/** Steps without a gain after which the share has halved. */
const PATIENCE = 4_000_000;
/** A proof that has taken this much effort may well be stopped, so the best set is now made minimal as it changes. */
const EFFORT_BEFORE_MINIMISING = 1_000_000;
const MOST_VARIANTS = 64;

export class UpperBound implements Disposable {
  /** A diagnosis, though perhaps not a minimal one. */
  found?: number[];
  /** Other diagnoses of its size. */
  variants: number[][] = [];
  private search?: LocalSearch;
  private vectors: number[] = [];
  private minimised?: number[];
  private hasAskedSolver = false;
  private effort = 0;
  private credit = 0;
  private fruitless = 0;

  /** `members` are those to choose from. Variants are looked for only under a low limit, which they may fill. */
  constructor(
    private readonly problem: VectorProblem,
    private readonly members: readonly number[],
    private readonly known: Knowledge,
    private readonly goal: Pick<Goal, "maxSize" | "limit">,
  ) {}

  get size(): number {
    return this.found?.length ?? Infinity;
  }

  /** Takes its share of what the proof has spent. */
  async keepUp(effort: number): Promise<void> {
    this.effort += effort;
    if (this.known.size !== null) return;
    // With one vector, which leaves all but one lane idle, the solver is usually the faster at finding a model too.
    if (this.effort < (this.problem.packed.count === 1 ? EFFORT_BEFORE_MINIMISING : EFFORT_BEFORE_SEARCHING)) return;
    const share = Math.max(LEAST_SHARE, FIRST_SHARE / (1 + this.fruitless / PATIENCE));
    await this.work(effort * STEPS_PER_EFFORT * share);
    if (this.effort < EFFORT_BEFORE_MINIMISING) return;
    if (!this.problem.isPlain) await this.askSolver(this.problem);
    await this.minimise(this.problem);
  }

  /** Searches for about so many steps. */
  async work(steps: number, problem = this.problem): Promise<void> {
    const { known } = this;
    for (this.credit += steps; this.credit > 0 && problem.isPlain && this.size > Math.max(1, known.lowerBound); ) {
      this.vectors = this.search ? this.vectors : sampleOf(problem, this.vectors.slice(0, 128));
      this.search ??= new LocalSearch(problem, this.members, this.vectors);
      const { search } = this;
      const before = search.steps;
      const found = await search.move(this.size - 1, problem.context.watch);
      if (found) await this.take(found, search, problem);
      const spent = Math.max(search.steps - before, 100);
      this.credit -= spent;
      this.fruitless = found ? 0 : this.fruitless + spent;
    }
  }

  /** For a search that was stopped: a last try at a minimal diagnosis, with a little time of its own. */
  async conclude(): Promise<void> {
    if (this.known.size !== null) return;
    const watch = new Watch({ timeout: LAST_CHANCE_SECONDS });
    const problem = { ...this.problem, context: await openContext(undefined, watch) };
    try {
      this.credit = 0;
      while (!this.found && problem.isPlain && watch.seconds < LAST_CHANCE_SECONDS / 2) await this.work(1, problem);
      if (!this.found) await this.askSolver(problem);
      await this.minimise(problem);
    } catch (error) {
      stopReason(error);
    }
  }

  [Symbol.dispose](): void {
    this.search?.[Symbol.dispose]();
    this.search = undefined;
  }

  private async take(found: number[], search: LocalSearch, problem: VectorProblem): Promise<void> {
    const isSample = this.vectors.length < problem.packed.count;
    const refutation = isSample ? await new VectorEvidence(problem).refutationOf(found) : undefined;
    if (refutation) {
      // The next search has that vector too.
      this.vectors.unshift(refutation.vector);
      return this[Symbol.dispose]();
    }
    this.improve(found);
    if (!isSample && !problem.model.fixed && this.goal.limit < MOST_VARIANTS)
      this.variants = await search.variants(this.goal.limit, problem.context.watch);
  }

  private improve(found: number[]): void {
    [this.found, this.variants] = [found, []];
    this.known.upperBound = found.length;
  }

  /** Where simulation cannot tell: any minimal diagnosis. */
  private async askSolver(problem: VectorProblem): Promise<void> {
    if (this.hasAskedSolver) return;
    using proposer = await Proposer.create(problem, this.members);
    const found = await proposer.minimal();
    this.hasAskedSolver = true;
    if (found && found.length < this.size) this.improve(found);
  }

  private async minimise(problem: VectorProblem): Promise<void> {
    const { found, known } = this;
    if (!found || found === this.minimised) return;
    const minimal = found.length <= known.lowerBound ? found : await minimalWithin(problem, found);
    if (minimal.length < found.length) this.improve(minimal);
    this.minimised = this.found;
    if (minimal.length <= this.goal.maxSize) known.best = minimal;
  }
}

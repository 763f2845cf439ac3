/** The exact answers about faults that have defeated the search for a path. So none is given up on. */

import type { Context } from "../sat/solver.js";
import type { Random } from "../support/random.js";
import type { Watch } from "../support/watch.js";
import type { FaultSimulator } from "./fault-simulator.js";
import { Miter } from "./miter.js";
import type { Mode, Pattern } from "./mode.js";
import { type Recipe, recipeFor } from "./recipe.js";

export class Verdicts implements Disposable {
  /** 1 for each fault that no pattern of any mode can show. */
  readonly untestable: Uint8Array;
  readonly recipes = new Map<number, Recipe>();
  private readonly miters: readonly Miter[];

  constructor(
    private readonly simulator: FaultSimulator,
    modes: readonly Mode[],
    context: Context,
  ) {
    this.untestable = new Uint8Array(simulator.faults.count);
    this.miters = modes.map((mode) => new Miter(simulator.faults, mode, context));
  }

  /** Gives the fault a recipe, or proves it untestable. It uses the simulator. */
  async decide(fault: number): Promise<Recipe | undefined> {
    const pattern = this.recipes.has(fault) ? undefined : await this.separating(fault);
    if (pattern) this.recipes.set(fault, recipeFor(this.simulator, [fault], pattern));
    if (!this.recipes.has(fault)) this.untestable[fault] = 1;
    return this.recipes.get(fault);
  }

  /** As a miter does, in the first mode that has such a pattern. */
  async separating(fault: number, other?: number): Promise<Pattern | undefined> {
    for (const miter of this.miters) {
      const pattern = await miter.separating(fault, other);
      if (pattern) return pattern;
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    for (const miter of this.miters) miter[Symbol.dispose]();
  }
}

/** What every search for patterns works with. */
export interface Tools {
  readonly simulator: FaultSimulator;
  readonly verdicts: Verdicts;
  readonly random: Random;
  readonly watch: Watch;
}

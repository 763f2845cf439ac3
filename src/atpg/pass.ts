/**
 * One packing of all faults into patterns. Each pattern begins with the most urgent fault that is left, and takes in as many
 * others as its open inputs allow. Those are then filled in 32 ways, and the best is kept.
 */

import { LANES, lowestLane } from "../simulation/simulate.js";
import type { Cube } from "./cube.js";
import type { Pattern } from "./mode.js";
import { Paths } from "./paths.js";
import { type Recipe, recipeFor } from "./recipe.js";
import type { Tools } from "./verdicts.js";

/** The choices that may be taken back for one fault. */
const BACKTRACKS = { first: 5, others: 3 };
/** The steps that one pattern may lose on faults that do not fit. */
const MOST_LOST_STEPS = 60_000;
/** Where that is too few, a fault sits out one pattern for each so many steps that it has lost. */
const STEPS_PER_REST = 20;

/** What all passes share. */
export interface Workshop extends Tools {
  /** One for each mode, the usual one first. */
  readonly cubes: readonly Cube[];
  /** Higher for a fault that is to come earlier. */
  readonly urgency: Float32Array;
}

/** A pattern, and the faults that no later one shows. */
export interface Seed {
  readonly pattern: Pattern;
  readonly faults: number[];
}

export class Pass {
  readonly patterns: Pattern[] = [];
  /** The faults that are neither shown nor untestable, in order. */
  open: readonly number[];
  private readonly isShown: Uint8Array;
  private readonly paths: readonly Paths[];
  private readonly losses: Float32Array;
  private readonly rests: Float32Array;
  private queue: number[] = [];
  private isTight = false;

  constructor(
    private readonly workshop: Workshop,
    targets: readonly number[],
  ) {
    const { faults } = workshop.simulator;
    [this.isShown, this.losses, this.rests] = [
      new Uint8Array(faults.count),
      new Float32Array(faults.count),
      new Float32Array(faults.count),
    ];
    this.paths = workshop.cubes.map((cube) => new Paths(faults, cube, workshop.random));
    this.open = targets.filter(this.isOpen);
  }

  /** From nothing, or from the patterns of an earlier pass. The faults of the last of those are then the first to be moved. */
  async run(seeds: readonly Seed[]): Promise<void> {
    const { simulator, verdicts, random, watch } = this.workshop;
    const groups = seeds.length > 0 ? seeds.toReversed().map(({ faults }) => faults) : [this.open];
    this.queue = groups.flatMap((faults) => this.byUrgency(random.sample(faults, faults.length)));
    for (const { pattern, faults } of seeds) {
      if (watch.due) await watch.pause();
      const own = faults.filter(this.isOpen);
      if (own.length > 0) this.complete(this.cubeFrom(recipeFor(simulator, own, pattern)), own);
    }
    // Among equals the order of the circuit stays, so the solver meets neighbours together.
    for (const fault of this.byUrgency(this.open)) {
      if (!this.isOpen(fault)) continue;
      if (watch.due) await watch.pause();
      const [usual] = this.paths;
      usual.empty();
      if (!verdicts.recipes.has(fault) && usual.take(fault, BACKTRACKS.first)) this.complete(usual, [fault]);
      const recipe = this.isOpen(fault) ? await verdicts.decide(fault) : undefined;
      if (recipe) this.complete(this.cubeFrom(recipe), [fault]);
    }
    this.open = [];
  }

  private byUrgency(faults: readonly number[]): number[] {
    const { urgency } = this.workshop;
    return faults.toSorted((a, b) => urgency[b] - urgency[a]);
  }

  private complete(paths: Paths, first: readonly number[]): void {
    const { patterns, isOpen } = this;
    this.addOthers(paths, new Set(first));
    const { pattern, shown } = this.bestFill(paths.cube.pattern);
    if (shown.length > 0) patterns.push(pattern);
    for (const fault of shown) this.isShown[fault] = 1;
    [this.open, this.queue] = [this.open.filter(isOpen), this.queue.filter(isOpen)];
  }

  private readonly isOpen = (fault: number): boolean =>
    !this.isShown[fault] && !this.workshop.verdicts.untestable[fault];

  private cubeFrom({ mode, values, inputs }: Recipe): Paths {
    const paths = this.paths.find(({ cube }) => cube.mode === mode) as Paths;
    paths.empty();
    if (!paths.takeValues(values, BACKTRACKS.others)) paths.takeValues(inputs, 0);
    return paths;
  }

  private addOthers(paths: Paths, first: ReadonlySet<number>): void {
    const [{ cube }, { queue, rests, losses, isTight }] = [paths, this];
    let lost = 0;
    for (let at = 0; at < queue.length && lost < MOST_LOST_STEPS; at++) {
      const fault = queue[at];
      if (
        (isTight && rests[fault] >= 1 && rests[fault]--) ||
        !paths.mayTake(fault) ||
        first.has(fault) ||
        !this.isOpen(fault)
      )
        continue;
      const [recipe, before] = [this.workshop.verdicts.recipes.get(fault), cube.steps];
      if (
        recipe
          ? recipe.mode === cube.mode && paths.takeValues(recipe.values, BACKTRACKS.others)
          : paths.take(fault, BACKTRACKS.others)
      )
        continue;
      lost += cube.steps - before;
      losses[fault] += cube.steps - before;
      rests[fault] = losses[fault] / STEPS_PER_REST;
    }
    this.isTight ||= lost >= MOST_LOST_STEPS;
  }

  private bestFill(cube: Pattern): { pattern: Pattern; shown: number[] } {
    const { simulator, urgency, random } = this.workshop;
    const [scores, faults, lanesOf]: [Float64Array, number[], number[]] = [new Float64Array(LANES), [], []];
    simulator.fill(cube, () => random.word());
    simulator.each(this.open, (fault, lanes) => {
      faults.push(fault);
      lanesOf.push(lanes);
      for (let rest = lanes === -1 ? 0 : lanes; rest !== 0; rest &= rest - 1)
        scores[lowestLane(rest)] += urgency[fault];
    });
    const best = scores.indexOf(Math.max(...scores));
    return {
      pattern: { mode: cube.mode, inputs: simulator.inputsIn(best) },
      shown: faults.filter((_, i) => (lanesOf[i] >>> best) & 1),
    };
  }
}

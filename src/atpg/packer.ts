/**
 * Few patterns for many faults. The first pass begins with the faults that random patterns seldom show. While it is cheap,
 * more passes follow: each pattern keeps only what it alone is needed for, and takes in the faults of the least useful
 * ones, until those can go.
 */

import { countLanes, LANES, lowestLane } from "../simulation/simulate.js";
import { addTo, sum } from "../support/collections.js";
import { Cube } from "./cube.js";
import type { Pattern } from "./mode.js";
import { Pass, type Seed, type Workshop } from "./pass.js";
import type { Plan } from "./plan.js";
import type { Tools } from "./verdicts.js";

const RANDOM_BLOCKS = 4;
/** No further pass begins after so many steps, or after so many passes without a gain. */
const STEPS = { least: 4_000_000, forEachNode: 4000, most: 90_000_000 };
const PATIENCE = 48;
/** After so many of those, the next starts from nothing. */
const STALE_PASSES = 4;

export class Packer {
  private readonly workshop: Workshop;
  private opening: Pattern[] = [];
  /** The faults that the opening does not show. */
  private targets: readonly number[];
  private pass?: Pass;
  private best?: Pattern[];

  /** `faults` are in order. */
  constructor(
    tools: Tools,
    private readonly faults: readonly number[],
    private readonly plan: Pick<Plan, "modes" | "opening">,
  ) {
    const { logic, count } = tools.simulator.faults;
    this.workshop = {
      ...tools,
      cubes: plan.modes.map((mode) => new Cube(logic, mode)),
      urgency: new Float32Array(count),
    };
    this.targets = faults;
  }

  /** The smallest whole set so far, and before there is one, its beginning. */
  get patterns(): Pattern[] {
    return this.best ?? [...this.opening, ...(this.pass?.patterns ?? [])];
  }

  /** How many faults are neither shown by those nor untestable. */
  get left(): number {
    return this.best ? 0 : (this.pass?.open ?? this.targets).length;
  }

  async run(): Promise<void> {
    const { simulator, cubes, random } = this.workshop;
    const budget = Math.min(STEPS.most, STEPS.least + STEPS.forEachNode * simulator.faults.logic.size);
    await this.rank();
    let seeds: Seed[] = [];
    for (let fruitless = 0; fruitless < PATIENCE; fruitless++) {
      const isAfresh = fruitless % STALE_PASSES === 0;
      if (isAfresh) this.drawOpening();
      this.pass = new Pass(this.workshop, this.targets);
      await this.pass.run(isAfresh ? [] : seeds);
      seeds = await this.seedsOf(this.pass.patterns);
      const patterns = [...this.opening, ...seeds.map(({ pattern }) => pattern)];
      if (!this.best || patterns.length < this.best.length) [this.best, fruitless] = [patterns, 0];
      if (seeds.length <= 1 || simulator.steps + sum(cubes.map(({ steps }) => steps)) > budget) return;
      const useful = seeds.map(({ pattern, faults }) => ({ pattern, use: faults.length * (1 + random.fraction()) }));
      seeds = await this.seedsOf(useful.sort((a, b) => b.use - a.use).map(({ pattern }) => pattern));
    }
  }

  private drawOpening(): void {
    const [{ simulator, random }, shown] = [this.workshop, new Set<number>()];
    this.opening = this.plan.opening(random);
    simulator.load(this.opening);
    simulator.each(this.faults, (fault) => shown.add(fault));
    this.targets = this.faults.filter((fault) => !shown.has(fault));
  }

  private async rank(): Promise<void> {
    const { simulator, cubes, urgency, random, watch } = this.workshop;
    const [{ mode }, shown] = [cubes[0], new Int32Array(urgency.length)];
    for (let block = 0; block < RANDOM_BLOCKS; block++) {
      if (watch.due) await watch.pause();
      simulator.fill({ mode, inputs: mode.inputs }, () => random.word());
      simulator.each(this.targets, (fault, lanes) => {
        shown[fault] += countLanes(lanes);
      });
    }
    for (const fault of this.targets) urgency[fault] = 1 / (1 + shown[fault]);
  }

  /** Going backwards, a pattern is kept only if it shows a fault that no later one does. */
  private async seedsOf(patterns: readonly Pattern[]): Promise<Seed[]> {
    const { simulator, verdicts, watch } = this.workshop;
    const [reversed, isShown, kept] = [
      patterns.toReversed(),
      verdicts.untestable.slice(),
      new Map<Pattern, number[]>(),
    ];
    for (let first = 0; first < reversed.length; first += LANES) {
      if (watch.due) await watch.pause();
      simulator.load(reversed.slice(first, first + LANES));
      simulator.each(
        this.targets.filter((fault) => !isShown[fault]),
        (fault, lanes) => {
          isShown[fault] = 1;
          addTo(kept, reversed[first + lowestLane(lanes)], fault);
        },
      );
    }
    return patterns
      .map((pattern) => ({ pattern, faults: kept.get(pattern) ?? [] }))
      .filter(({ faults }) => faults.length > 0);
  }
}

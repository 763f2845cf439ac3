/**
 * Few patterns for many faults. The first pass begins with the faults that random patterns seldom show. While it is cheap,
 * more passes follow: each pattern keeps only what it alone is needed for, and takes in the faults of the least useful
 * ones, until those can go.
 */

import { countLanes, LANES, lowestLane } from "../simulation/simulate.js";
import { addTo, sum } from "../support/collections.js";
import { Cube } from "./cube.js";
import type { Mode, Pattern } from "./mode.js";
import { Pass, type Seed, type Workshop } from "./pass.js";
import type { Tools } from "./verdicts.js";

const RANDOM_BLOCKS = 4;
/** No further pass begins after so many steps, or after so many passes without a gain. */
const MOST_STEPS = 40_000_000;
const PATIENCE = 40;
/** After so many of those, the next starts from nothing. */
const STALE_PASSES = 5;

export class Packer {
  private readonly workshop: Workshop;
  private pass?: Pass;
  private best?: Pattern[];

  /** `targets` are in order. The first mode is the usual one. */
  constructor(
    tools: Tools,
    private readonly targets: readonly number[],
    modes: readonly Mode[],
  ) {
    const { logic, count } = tools.simulator.faults;
    this.workshop = { ...tools, cubes: modes.map((mode) => new Cube(logic, mode)), urgency: new Float32Array(count) };
  }

  /** The smallest whole set so far, and before there is one, its beginning. */
  get patterns(): Pattern[] {
    return this.best ?? this.pass?.patterns ?? [];
  }

  /** How many faults are neither shown by those nor untestable. */
  get left(): number {
    return this.best ? 0 : (this.pass?.open ?? this.targets).length;
  }

  async run(): Promise<void> {
    const { simulator, cubes, random } = this.workshop;
    await this.rank();
    let seeds: Seed[] = [];
    for (let fruitless = 1; fruitless <= PATIENCE; fruitless++) {
      this.pass = new Pass(this.workshop, this.targets);
      await this.pass.run(fruitless % STALE_PASSES === 0 ? [] : seeds);
      seeds = await this.seedsOf(this.pass.patterns);
      if (!this.best || seeds.length < this.best.length)
        [this.best, fruitless] = [seeds.map(({ pattern }) => pattern), 0];
      if (seeds.length <= 1 || simulator.steps + sum(cubes.map(({ steps }) => steps)) > MOST_STEPS) return;
      const useful = seeds.map(({ pattern, faults }) => ({ pattern, use: faults.length * (1 + random.fraction()) }));
      seeds = await this.seedsOf(useful.sort((a, b) => b.use - a.use).map(({ pattern }) => pattern));
    }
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

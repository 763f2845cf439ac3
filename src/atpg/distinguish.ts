/**
 * Patterns that tell faults apart. Two faults with one fail log go to the solver, which proves them equivalent or gives a
 * pattern on which they differ. Of 32 ways to fill its open inputs, the one that parts the most other faults is kept.
 */

import { LANES, lowestLane } from "../simulation/simulate.js";
import { ascending, sum } from "../support/collections.js";
import { Logs } from "./logs.js";
import { FREE, type Pattern } from "./mode.js";
import type { Tools } from "./verdicts.js";

/** So many of the solver's patterns are tried together, where they agree. */
const MOST_JOINED = 64;

/** Sets the open inputs of `into` as `other` has them, unless the two disagree. */
function join(into: Pattern, other: Pattern): boolean {
  const [a, b] = [into.inputs, other.inputs];
  if (into.mode !== other.mode || a.some((value, net) => value !== FREE && b[net] !== FREE && value !== b[net]))
    return false;
  for (let net = 0; net < a.length; net++) if (a[net] === FREE) a[net] = b[net];
  return true;
}

export class Distinguisher {
  readonly patterns: Pattern[] = [];
  /** Faults that have one log so far. Each stands for those that were proved equivalent to it. */
  private groups: number[][] = [];
  /** For the first two of a group. */
  private readonly separating = new Map<string, Pattern>();

  constructor(private readonly tools: Tools) {}

  /** How many faults are still to be told from another. */
  get left(): number {
    return sum(this.groups.map(({ length }) => length - 1));
  }

  /** `classes` are faults with one log each. */
  async run(classes: readonly number[][]): Promise<void> {
    this.groups = classes.filter(({ length }) => length > 1).sort((a, b) => a[0] - b[0]);
    while (this.groups.length > 0) {
      let joined: Pattern | undefined;
      let count = 0;
      for (const group of this.groups) {
        const pattern = count < MOST_JOINED ? await this.patternFor(group) : undefined;
        if (!pattern) continue;
        joined ??= { ...pattern, inputs: pattern.inputs.slice() };
        count += Number(join(joined, pattern));
      }
      this.groups = this.groups.filter(({ length }) => length > 1);
      if (joined) this.split(joined);
    }
  }

  /** Drops from the group what is equivalent to its first fault, until one is not. */
  private async patternFor(group: number[]): Promise<Pattern | undefined> {
    const { verdicts, watch } = this.tools;
    for (; group.length > 1; group.splice(1, 1)) {
      if (watch.due) await watch.pause();
      const key = `${group[0]} ${group[1]}`;
      const pattern = this.separating.get(key) ?? (await verdicts.separating(group[0], group[1]));
      if (!pattern) continue;
      this.separating.set(key, pattern);
      return pattern;
    }
    return undefined;
  }

  private split(cube: Pattern): void {
    const { simulator, random } = this.tools;
    const faults = this.groups.flat().sort(ascending);
    const [lanesOf, scores] = [new Int32Array(simulator.faults.count), new Int32Array(LANES)];
    simulator.fill(cube, () => random.word());
    simulator.each(faults, (fault, lanes) => {
      lanesOf[fault] = lanes;
    });
    for (const [first, ...others] of this.groups)
      for (const other of others)
        for (let rest = lanesOf[first] ^ lanesOf[other]; rest !== 0; rest &= rest - 1) scores[lowestLane(rest)]++;
    const pattern = { mode: cube.mode, inputs: simulator.inputsIn(scores.indexOf(Math.max(...scores))) };
    const logs = new Logs(simulator.faults.count);
    simulator.load([pattern]);
    logs.record(simulator, faults, 0);
    const parts = this.groups.flatMap((group) => [
      ...logs.classes(group),
      group.filter((fault) => !logs.detected[fault]),
    ]);
    const before = this.left;
    this.groups = parts.filter(({ length }) => length > 1);
    if (this.left === before) throw new Error("a pattern does not tell apart the faults that it was made for");
    this.patterns.push(pattern);
  }
}

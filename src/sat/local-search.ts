/**
 * A short probSAT walk (Balint and Schöning, 2012) to seed a solver's phases. On satisfiable random formulas it finds
 * in milliseconds the model that takes CDCL seconds, which is why the solver of Xie et al. runs one first.
 */
import { adjacency } from "../support/collections.js";
import { Random } from "../support/random.js";
import type { Watch } from "../support/watch.js";
import { type Cnf, isTrue } from "./cnf.js";
import type { Literal } from "./solver.js";

const FLIPS_PER_CLAUSE = 1000;
/** Literals visited, which bounds the time where atoms occur in very many clauses. */
const MOST_WORK = 100_000_000;
/** The paper's polynomial weights for 3-SAT, by the number of clauses that a flip would break. */
const WEIGHTS = Float64Array.from({ length: 64 }, (_, broken) => (0.9 + broken) ** -2.06);

const slot = (literal: Literal): number => (literal > 0 ? 2 * literal : 1 - 2 * literal);

class Walk {
  readonly values: Uint8Array;
  readonly falsified: number[] = [];
  work = 0;
  private readonly random = new Random(1);
  private readonly occurs;
  private readonly trueCount: Int32Array;
  private readonly position: Int32Array;
  private readonly weights: number[] = [];

  constructor(private readonly cnf: Cnf) {
    const { literals, start } = cnf;
    this.values = Uint8Array.from({ length: cnf.variables + 1 }, () => this.random.below(2));
    this.occurs = adjacency(2 * cnf.variables + 2, (link) => {
      for (let clause = 0; clause < cnf.size; clause++)
        for (let i = start[clause]; i < start[clause + 1]; i++) link(slot(literals[i]), clause);
    });
    this.trueCount = new Int32Array(cnf.size);
    this.position = new Int32Array(cnf.size);
    for (let clause = 0; clause < cnf.size; clause++) {
      for (let i = start[clause]; i < start[clause + 1]; i++)
        if (isTrue(this.values, literals[i])) this.trueCount[clause]++;
      if (this.trueCount[clause] === 0 && start[clause] < start[clause + 1])
        this.position[clause] = this.falsified.push(clause) - 1;
    }
  }

  step(): void {
    const { weights, trueCount, random } = this;
    const { literals, start } = this.cnf;
    const { start: from, items } = this.occurs;
    const clause = this.falsified[random.below(this.falsified.length)];
    const first = start[clause];
    const length = start[clause + 1] - first;
    let total = 0;
    for (let i = 0; i < length; i++) {
      const lost = slot(-literals[first + i]);
      let broken = 0;
      for (let j = from[lost]; j < from[lost + 1]; j++) broken += trueCount[items[j]] === 1 ? 1 : 0;
      this.work += 1 + from[lost + 1] - from[lost];
      total += WEIGHTS[Math.min(broken, WEIGHTS.length - 1)];
      weights[i] = total;
    }
    const drawn = random.fraction() * total;
    let chosen = 0;
    while (chosen < length - 1 && weights[chosen] < drawn) chosen++;
    this.makeTrue(literals[first + chosen]);
  }

  private makeTrue(literal: Literal): void {
    const { trueCount, falsified, position } = this;
    const { start, items } = this.occurs;
    this.values[Math.abs(literal)] = literal > 0 ? 1 : 0;
    const gained = slot(literal);
    for (let j = start[gained]; j < start[gained + 1]; j++) {
      if (trueCount[items[j]]++ > 0) continue;
      const last = falsified.pop() as number;
      if (last === items[j]) continue;
      falsified[position[items[j]]] = last;
      position[last] = position[items[j]];
    }
    const lost = gained ^ 1;
    for (let j = start[lost]; j < start[lost + 1]; j++)
      if (--trueCount[items[j]] === 0) position[items[j]] = falsified.push(items[j]) - 1;
  }
}

/** A literal for each variable: a model if the walk found one, else where it ended. The same on every run. */
export async function localSearch(cnf: Cnf, watch: Watch): Promise<{ literals: Literal[]; isModel: boolean }> {
  const walk = new Walk(cnf);
  const searching = (flips: number): boolean =>
    walk.falsified.length > 0 && flips < FLIPS_PER_CLAUSE * cnf.size && walk.work < MOST_WORK;
  for (let flips = 0; searching(flips); flips++) {
    walk.step();
    if ((flips & 0x3ff) === 0 && watch.due) await watch.pause();
  }
  const literals = Array.from({ length: cnf.variables }, (_, i) => (walk.values[i + 1] ? i + 1 : -i - 1));
  return { literals, isModel: cnf.firstFalsified(walk.values) < 0 };
}

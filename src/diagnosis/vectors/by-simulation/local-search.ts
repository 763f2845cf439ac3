/**
 * Small diagnoses without a proof: an upper bound, found by local search on the wide simulator.
 *
 * Members are added greedily, each the one that leaves the fewest measured bits wrong, until none is. From then on the
 * set is held one smaller than the best so far, and members are swapped. A free gate is inverted on the vectors where
 * that helps, and after each move every way to invert a few of the gates is tried. All inputs must be known.
 */

import { Gains } from "../../../simulation/wide/gains.js";
import type { WideSimulator } from "../../../simulation/wide/simulator.js";
import { ascending } from "../../../support/collections.js";
import { Random } from "../../../support/random.js";
import type { Watch } from "../../../support/watch.js";
import type { VectorProblem } from "../problem.js";
import { simulatorFor } from "./sample.js";

const MOST_GATES_TRIED_TOGETHER = 6;
/** A team is tried in one call, which no stop can reach into. */
const MOST_STEPS_AT_ONCE = 2_000_000;
const clamp = (team: number): number => Math.max(2, Math.min(MOST_GATES_TRIED_TOGETHER, team));
/** Moves for which a member that was taken out stays out. */
const TABU_MOVES = 4;
const MOVES_BEFORE_RESTART = 30;

export class LocalSearch implements Disposable {
  private readonly simulator: WideSimulator;
  private readonly gains: Gains;
  private readonly list: number;
  private readonly random = new Random(1);
  private readonly barredUntil = new Map<number, number>();
  private chosen: number[] = [];
  private moves = 0;
  private fewestWrong = Infinity;
  private stale = 0;

  /** `members` are those to choose from. */
  constructor(
    private readonly problem: VectorProblem,
    private readonly members: readonly number[],
    vectors: readonly number[],
  ) {
    this.simulator = simulatorFor(problem, vectors);
    this.gains = new Gains(this.simulator);
    const { arena, kernel } = this.simulator;
    arena.place(kernel.placeInversions);
    this.list = arena.reserve(4 * MOST_GATES_TRIED_TOGETHER);
  }

  get steps(): number {
    return this.simulator.steps;
  }

  /** One move. Gives a set of at most `most` members if it has come upon one that explains the vectors. */
  async move(most: number, watch: Watch): Promise<number[] | undefined> {
    this.moves++;
    while (this.chosen.length > most) this.remove(this.cheapest());
    if (this.wrongBits > 0) {
      if (this.stale > MOVES_BEFORE_RESTART) this.restart();
      else if (this.chosen.length === most) this.removeSome();
      const member = await this.choose(watch);
      const before = this.wrongBits;
      if (member !== undefined && this.chosen.length < most) this.add(member);
      // More faults of a fixed model are no way out of a dead end, as more free gates always are.
      if (this.wrongBits >= before && this.chosen.length < most) this.removeSome();
    }
    this.stale = this.wrongBits < this.fewestWrong ? 0 : this.stale + 1;
    this.fewestWrong = Math.min(this.fewestWrong, this.wrongBits);
    if (this.wrongBits > 0) return undefined;
    this.fewestWrong = Infinity;
    return this.chosen.toSorted(ascending);
  }

  /** Right after a move has given a set of free gates: those that differ from it in one gate, and do the same. */
  async variants(most: number, watch: Watch): Promise<number[][]> {
    const { simulator, gains, chosen } = this;
    const { nodes, suspect } = this.problem;
    const found: number[][] = [];
    for (const gate of chosen) {
      if (found.length >= most) break;
      const toggle = simulator.toggleOf(gate);
      simulator.release(gate);
      await gains.update(watch);
      const { wrongBits } = this;
      for (const other of nodes) {
        if (wrongBits > 0 && gains.best(other) === wrongBits && suspect[other] && !chosen.includes(other))
          found.push([...chosen.filter((kept) => kept !== gate), other].sort(ascending));
      }
      simulator.force(gate, -1, toggle);
    }
    return found.slice(0, most);
  }

  [Symbol.dispose](): void {
    this.simulator[Symbol.dispose]();
  }

  private get wrongBits(): number {
    return this.simulator.propagate();
  }

  private restart(): void {
    for (const member of this.chosen) if (this.random.below(3) > 0) this.remove(member);
    this.fewestWrong = Infinity;
  }

  private removeSome(): void {
    const { random } = this;
    for (let count = random.below(4) === 0 ? 2 : 1; count > 0 && this.chosen.length > 0; count--)
      this.remove(random.below(2) === 0 ? this.cheapest() : random.pick(this.chosen));
  }

  /** The member that is missed least, the newest aside. */
  private cheapest(): number {
    const { simulator } = this;
    const { model } = this.problem;
    const older = this.chosen.length > 1 ? this.chosen.slice(0, -1) : this.chosen;
    const costs = older.map((member) => {
      const gate = model.gateOf(member);
      const toggle = simulator.toggleOf(gate);
      simulator.release(gate);
      const cost = this.wrongBits;
      if (model.fixed) simulator.forceFault(gate, model.behaviourOf(member).gives);
      else simulator.force(gate, -1, toggle);
      return cost;
    });
    return older[costs.indexOf(Math.min(...costs))];
  }

  private async choose(watch: Watch): Promise<number | undefined> {
    const { gains, random } = this;
    const { model } = this.problem;
    await gains.update(watch);
    const taken = new Set(model.gatesOf(this.chosen));
    let [best, bestGain]: [number | undefined, number] = [undefined, -Infinity];
    for (const member of this.members) {
      const gate = model.gateOf(member);
      const gain = model.fixed ? this.gainOf(member) : gains.best(gate) || -Infinity;
      // A little noise breaks ties, and leads each restart another way.
      if (
        gain + 0.25 * Math.abs(gain) + 1 <= bestGain ||
        taken.has(gate) ||
        (this.barredUntil.get(member) ?? 0) > this.moves
      )
        continue;
      const noisy = gain + (0.25 * Math.abs(gain) + 1) * random.fraction();
      if (noisy > bestGain) [best, bestGain] = [member, noisy];
    }
    return best;
  }

  private gainOf(fault: number): number {
    const { gains } = this;
    const { model } = this.problem;
    const gate = model.gateOf(fault);
    const { gives } = model.behaviourOf(fault);
    const [onZero, onOne] = [gives(0), ~gives(-1)];
    const mends = (gains.mends(gate, 0) & onZero) + (gains.mends(gate, 1) & onOne);
    return mends === 0 ? -Infinity : mends - (gains.breaks(gate, 0) & onZero) - (gains.breaks(gate, 1) & onOne);
  }

  private add(member: number): void {
    const { simulator } = this;
    const { model } = this.problem;
    this.chosen.push(member);
    if (model.fixed) simulator.forceFault(model.gateOf(member), model.behaviourOf(member).gives);
    else {
      simulator.force(member, -1, simulator.rowAt(simulator.kernel.weigh(member)));
      this.rearrange(member);
    }
  }

  private remove(member: number): void {
    const { model } = this.problem;
    this.chosen = this.chosen.filter((other) => other !== member);
    this.barredUntil.set(member, this.moves + 1 + this.random.below(TABU_MOVES));
    this.simulator.release(model.gateOf(member));
    if (!model.fixed) this.rearrange();
  }

  /** Lets the free gates settle anew, in random teams. `newest` is in each. */
  private rearrange(newest?: number): void {
    const { arena, kernel } = this.simulator;
    const always = newest === undefined ? [] : [newest];
    const others = this.chosen.filter((gate) => gate !== newest);
    const left = this.random.sample(others, others.length);
    const most = clamp(Math.floor(Math.log2(MOST_STEPS_AT_ONCE / this.problem.nodes.length)));
    while (left.length > 0) {
      const team = [...always, ...left.splice(0, most - always.length)];
      // The first changes most often, and a late gate has the least behind it to simulate.
      arena.intsAt(this.list, team.length).set(team.sort(ascending).reverse());
      if (kernel.bestInversions(this.list, team.length) === 0) return;
    }
  }
}

/**
 * The smallest diagnoses by dynamic programming, for one vector on a circuit that is long but narrow.
 *
 * Core-guided search must prove that no smaller set of gates will do, and on arithmetic it cannot: resolution is no
 * good at counting carries. The sweep proves nothing. It goes through the cones once and keeps, for every combination
 * of values on the open nets, the fewest faults that lead to it. Walking back through those tables gives the smallest
 * sets of roots and their number. The cost depends on the circuit's width alone, not on how many gates are faulty.
 */
import { Sensitivity } from "../../../simulation/sensitivity.js";
import { countingBit, evaluate, LANES } from "../../../simulation/simulate.js";
import type { FlatGroup, GateSet } from "../../answer/group.js";
import type { VectorProblem } from "../problem.js";
import type { Step, SweepPlan } from "./plan.js";

const UNREACHED = 255;
const LOW_BITS = 11;
/** A step's behaviour, for each combination of the values that it reads. */
interface Behaviour {
  readonly healthy: Uint8Array;
  /** The gates that can invert the step's net. */
  readonly sets: readonly GateSet[];
  /** The value of a measured net. */
  readonly required: number | undefined;
}

/** A state one step earlier on a cheapest path, and the gates of which one is faulty on the way, if any. */
type Link = readonly [state: number, set: GateSet | undefined];

/** For every value of the bits `from` up to `to` of a state, those bits moved to where `target` has their nets. */
function movedBits(open: readonly number[], from: number, to: number, target: readonly number[]): Int32Array {
  const table = new Int32Array(1 << (to - from));
  for (let bit = 0; bit < to - from; bit++) {
    const position = target.indexOf(open[from + bit]);
    for (let rest = 0; rest < 1 << bit; rest++)
      table[(1 << bit) | rest] = table[rest] | (position < 0 ? 0 : 1 << position);
  }
  return table;
}

function advance({ open, kept, reads }: Step, { healthy, sets, required }: Behaviour, before: Uint8Array): Uint8Array {
  const after = new Uint8Array(1 << (kept.length + (required === undefined ? 1 : 0))).fill(UNREACHED);
  const low = Math.min(open.length, LOW_BITS);
  const [keptLow, keptHigh] = [movedBits(open, 0, low, kept), movedBits(open, low, open.length, kept)];
  const [readLow, readHigh] = [movedBits(open, 0, low, reads), movedBits(open, low, open.length, reads)];
  const faultCost = sets[0].length > 0 ? 1 : UNREACHED;
  for (const value of required === undefined ? [0, 1] : [required]) {
    const costs = healthy.map((given) => (given === value ? 0 : faultCost));
    const own = required === undefined ? value << kept.length : 0;
    for (let high = 0; high < keptHigh.length; high++) {
      relaxRow(before, high << low, after, keptHigh[high] | own, keptLow, costs, readHigh[high], readLow);
    }
  }
  return after;
}

/** The inner loop, on its own so that it is compiled early and well. */
function relaxRow(
  before: Uint8Array,
  from: number,
  after: Uint8Array,
  to: number,
  kept: Int32Array,
  costs: Uint8Array,
  read: number,
  reads: Int32Array,
): void {
  for (let i = 0; i < kept.length; i++) {
    const target = to | kept[i];
    const gain = before[from + i] + costs[read | reads[i]] - after[target];
    // A minimum without a branch, which would be mispredicted half the time.
    after[target] += gain & (gain >> 31);
  }
}

export class Sweep {
  private readonly behaviours: Behaviour[] = [];
  /** For each step, the fewest faults that reach each state before it; last, after all the steps. */
  private readonly costs: Uint8Array[] = [Uint8Array.of(0)];

  private constructor(
    private readonly problem: VectorProblem,
    private readonly steps: readonly Step[],
  ) {}

  /** Gives nothing if there is no diagnosis of fewer than 255 gates. */
  static async run(problem: VectorProblem, { steps }: SweepPlan): Promise<Sweep | undefined> {
    const sweep = new Sweep(problem, steps);
    const { watch } = problem.context;
    const sensitivity = new Sensitivity(problem.circuit, problem.live, watch);
    const values = problem.packed.frame(0).values.map((word) => -(word & 1));
    for (const [i, step] of steps.entries()) {
      if (watch.due) await watch.pause();
      sweep.behaviours.push(await sweep.behaviourOf(step, values, sensitivity));
      sweep.costs.push(advance(step, sweep.behaviours[i], sweep.costs[i]));
    }
    return sweep.size === UNREACHED ? undefined : sweep;
  }

  get size(): number {
    return this.costs[this.steps.length][0];
  }

  /** The number of smallest diagnoses, unless that means visiting more than `most` states. */
  async count(most: number): Promise<bigint | null> {
    const { watch } = this.problem.context;
    let paths = new Map([[0, 1n]]);
    for (let i = this.steps.length - 1, visited = 0; i >= 0; i--) {
      const links = this.linksOf(i);
      const earlier = new Map<number, bigint>();
      for (const [state, count] of paths) {
        if (++visited > most) return null;
        if ((visited & 0xfff) === 0 && watch.due) await watch.pause();
        for (const [before, set] of links(state)) {
          earlier.set(before, (earlier.get(before) ?? 0n) + (set ? count * BigInt(set.length) : count));
        }
      }
      paths = earlier;
    }
    return paths.get(0) ?? 0n;
  }

  /** One group for each smallest set of roots. */
  async *groups(): AsyncGenerator<FlatGroup> {
    const { watch } = this.problem.context;
    const links = this.steps.map((_, i) => this.linksOf(i));
    const stack = [{ step: this.steps.length, state: 0, sets: [] as FlatGroup }];
    for (let top = stack.pop(); top; top = stack.pop()) {
      const { step, state, sets } = top;
      if (sets.length === this.size) {
        yield sets;
        if (watch.due) await watch.pause();
      } else {
        for (const [before, set] of links[step - 1](state))
          stack.push({ step: step - 1, state: before, sets: set ? [set, ...sets] : sets });
      }
    }
  }

  private async behaviourOf(
    { net, nodes, reads, measured }: Step,
    values: Int32Array,
    sensitivity: Sensitivity,
  ): Promise<Behaviour> {
    const { circuit, suspect } = this.problem;
    const seen = values[net];
    const healthy = new Uint8Array(1 << reads.length);
    const sets: GateSet[] = [];
    for (let first = 0; first < healthy.length; first += LANES) {
      for (const [bit, read] of reads.entries()) values[read] = countingBit(bit, first / LANES);
      for (const node of nodes) values[node] = evaluate(circuit, node, values);
      const lanes = await sensitivity.of(nodes, values);
      for (let lane = 0; lane < Math.min(LANES, healthy.length); lane++) {
        healthy[first + lane] = (values[net] >>> lane) & 1;
        sets.push([...nodes].filter((node) => suspect[node] && (lanes[node] >>> lane) & 1));
      }
    }
    values[net] = seen;
    return { healthy, sets, required: measured ? seen & 1 : undefined };
  }

  /** The links into each state after step `i`. */
  private linksOf(i: number): (state: number) => Link[] {
    const { open, kept, reads } = this.steps[i];
    const { healthy, sets, required } = this.behaviours[i];
    const [before, after] = [this.costs[i], this.costs[i + 1]];
    const closed = open.filter((net) => !kept.includes(net));
    const closings = movedBits(closed, 0, closed.length, open);
    const closedAt = closed.map((net) => open.indexOf(net));
    const readAt = reads.map((net) => open.indexOf(net));
    return (state) => {
      const value = required ?? state >> kept.length;
      let spread = state & ((1 << kept.length) - 1);
      for (const at of closedAt) spread = ((spread >> at) << (at + 1)) | (spread & ((1 << at) - 1));
      const links: Link[] = [];
      for (const closing of closings) {
        const earlier = spread | closing;
        let read = 0;
        for (let bit = 0; bit < readAt.length; bit++) read |= ((earlier >> readAt[bit]) & 1) << bit;
        const set = healthy[read] === value ? undefined : sets[read];
        if (set?.length !== 0 && before[earlier] + (set ? 1 : 0) === after[state]) links.push([earlier, set]);
      }
      return links;
    };
  }
}

/**
 * The smallest sets of roots for one vector by simulation alone, for the usual case of a few faults. All inputs must be
 * known. The lanes, which `fault-tree.ts` gives to vectors, here go to the wrong nets.
 *
 * This is Reiter's hitting-set tree, deepened one size at a time. Each node simulates its gates, traces up to 32
 * conflicts from what is still wrong, and branches on the smallest. The others prune: disjoint conflicts each need a
 * gate of their own, and the last gate must be in all of them. The tree is exponential in the size, so it has a
 * budget, after which the SAT solver takes over.
 */
import { LANES, laneMask } from "../../../simulation/simulate.js";
import { ascending } from "../../../support/collections.js";
import type { Goal } from "../../question/goal.js";
import type { VectorProblem } from "../problem.js";
import { type Conflicts, HittingBounds, inAll } from "./conflicts.js";
import { PathTracer } from "./path-trace.js";
import { Replay } from "./replay.js";

/** For single gates the search is never cut. Beyond, it may visit so many nodes at one size. */
const MOST_NODES = 300;
const LEAST_BUDGET = 30;
const MOST_GATES = 16;
const NODES_PER_ROW = 6;
const MOST_GROWTH = 20;
/** A trace passes over the whole circuit, which stops paying once this few gates are left to try. */
const FEW_GATES = 3;

class OverBudget extends Error {}

export class OneVectorTree {
  private readonly replay: Replay;
  private readonly tracer: PathTracer;
  /** The roots that the present branch may still take. */
  private readonly open: Uint8Array;
  private visited = 0;
  private budget = Infinity;
  private found = 0;

  constructor(
    private readonly problem: VectorProblem,
    private readonly onFound: (roots: number[]) => Promise<void>,
  ) {
    this.open = new Uint8Array(problem.circuit.size);
    for (const root of problem.cones.roots) this.open[root] = 1;
    this.replay = new Replay(problem);
    this.tracer = new PathTracer(problem, this.open);
  }

  /** Reports each smallest set of roots of at most `maxSize`. Returns whether it got to the end within its budget. */
  async run({ maxSize, limit }: Pick<Goal, "maxSize" | "limit">): Promise<boolean> {
    const budget = Math.min(MOST_NODES, LEAST_BUDGET + limit * NODES_PER_ROW);
    const conflicts = this.conflicts([]);
    let [spent, growth] = [1, 1];
    try {
      for (let size = conflicts ? new HittingBounds(conflicts).gatesNeeded() : 0; size <= maxSize; size++) {
        // A size that would cost more than the budget, going by the last two, is not begun.
        if (size > MOST_GATES || (size > 1 && spent * growth > budget)) return false;
        [this.visited, this.budget] = [0, size > 1 ? budget : Infinity];
        await this.extend([], size);
        if (this.found > 0) break;
        [spent, growth] = [this.visited, Math.min(this.visited / spent, MOST_GROWTH)];
      }
    } catch (error) {
      if (error instanceof OverBudget) return false;
      throw error;
    }
    return true;
  }

  private async extend(faulty: number[], more: number): Promise<void> {
    const { watch } = this.problem.context;
    if (watch.due) await watch.pause();
    if (++this.visited > this.budget) throw new OverBudget();
    if (more === 0) {
      if (!this.explains(faulty)) return;
      this.found++;
      return this.onFound(faulty);
    }
    const branches = this.branches(faulty, more);
    // Closing each root after its branch is what keeps a set from being found twice.
    for (const root of branches) {
      this.open[root] = 0;
      await this.extend([...faulty, root].sort(ascending), more - 1);
    }
    for (const root of branches) this.open[root] = 1;
  }

  private branches(faulty: readonly number[], more: number): number[] {
    const conflicts = this.conflicts(faulty);
    if (!conflicts) return [];
    if (more > 1) return new HittingBounds(conflicts).branches(more - 1);
    const roots = inAll(conflicts);
    if (roots.length <= FEW_GATES) return roots;
    const others = new Set(inAll(this.conflicts(faulty, true) as Conflicts));
    return roots.filter((root) => others.has(root));
  }

  /** With one vector, every gate of a minimal diagnosis is inverted, which is the first inversion. */
  private explains(faulty: readonly number[]): boolean {
    const [explained] = this.replay.inversions(this.problem.packed.frame(0), faulty);
    return explained !== 0;
  }

  /** One for each wrong net, from the first or from the `last`. */
  private conflicts(faulty: readonly number[], last = false): Conflicts | undefined {
    const { replay, tracer } = this;
    const frame = this.problem.packed.frame(0);
    for (const _ of replay.inversions(frame, faulty)) {
      const wrong = (last ? replay.wrongNets().reverse() : replay.wrongNets()).slice(0, LANES);
      if (wrong.length === 0) break;
      const starts = wrong.map(([net], lane) => [net, 1 << lane] as const);
      tracer.trace(frame, starts, true, last);
      return { active: laneMask(wrong.length), ...tracer.take() };
    }
    return undefined;
  }
}

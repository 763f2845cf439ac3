/**
 * The smallest sets of roots by simulation alone, for the usual case of a few faults. All inputs must be known.
 *
 * This is Reiter's hitting-set tree, deepened one size at a time. Each node simulates its gates, traces up to 32
 * conflicts from what is still wrong, and branches on the smallest. The others prune: disjoint conflicts each need a
 * gate of their own, and the last gate must be in all of them. The tree is exponential in the size, so it has a
 * budget, after which the SAT solver takes over.
 */
import { LANES, laneMask } from "../../circuit/simulate.js";
import { ascending } from "../../support/collections.js";
import type { Frame } from "../question/evidence.js";
import type { Goal } from "../question/goal.js";
import type { Problem } from "../question/problem.js";
import { type Conflicts, HittingBounds, inAll } from "./conflicts.js";
import { oneStartPerLane, PathTracer } from "./path-trace.js";
import { Replay } from "./replay.js";

/** Up to `free` gates the search is never cut. Beyond, it may visit `nodes` nodes and go to size `most`. */
const ONE_VECTOR = { free: 1, most: 16, nodes: 6000 };
const MANY_VECTORS = { free: 2, most: 4, nodes: 3000 };
const LEAST_BUDGET = 200;
const NODES_PER_ROW = 6;
const MOST_GROWTH = 20;
/** With more sets than this, factoring is faster and its answer is shorter. */
const MOST_FOUND = 400;
/** A trace passes over the whole circuit, which stops paying once this few gates are left to try. */
const FEW_GATES = 3;
const MOST_TRACES = 8;

class OverBudget extends Error {}

export class HittingSetTree {
  private readonly replay: Replay;
  private readonly tracer: PathTracer;
  /** The roots that the present branch may still take. */
  private readonly open: Uint8Array;
  private visited = 0;
  private budget = Infinity;
  private found = 0;

  constructor(
    private readonly problem: Problem,
    private readonly onFound: (roots: number[]) => Promise<void>,
  ) {
    this.open = new Uint8Array(problem.circuit.size);
    for (const root of problem.cones.roots) this.open[root] = 1;
    this.replay = new Replay(problem);
    this.tracer = new PathTracer(problem, this.open);
  }

  /** Reports each smallest set of roots of at most `maxSize`. Returns whether it got to the end within its budget. */
  async run({ maxSize, limit }: Pick<Goal, "maxSize" | "limit">): Promise<boolean> {
    const { free, most, nodes } = this.problem.evidence.count === 1 ? ONE_VECTOR : MANY_VECTORS;
    const budget = Math.min(nodes, LEAST_BUDGET + limit * NODES_PER_ROW);
    const conflicts = this.conflicts([], 0);
    let [spent, growth] = [1, 1];
    try {
      for (let size = conflicts ? new HittingBounds(conflicts).gatesNeeded() : 0; size <= maxSize; size++) {
        // A size that would cost more than the budget, going by the last two, is not begun.
        if (size > most || (size > free && spent * growth > budget)) return false;
        [this.visited, this.budget] = [0, size > free ? budget : Infinity];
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
      if (this.unexplained(faulty, 0)) return;
      if (++this.found > MOST_FOUND && this.budget !== Infinity) throw new OverBudget();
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
    const conflicts = this.conflicts(faulty, 0);
    if (!conflicts) return [];
    if (more > 1) return new HittingBounds(conflicts).branches(more - 1);
    let roots = inAll(conflicts);
    const traces = Math.min(MOST_TRACES, 2 * this.problem.evidence.words);
    for (let pass = 1; pass < traces && roots.length > FEW_GATES; pass++) {
      const others = new Set(inAll(this.conflicts(faulty, pass) as Conflicts));
      roots = roots.filter((root) => others.has(root));
    }
    return roots;
  }

  /** The first word, going round from `firstWord`, with vectors that the gates do not explain. */
  private unexplained(faulty: readonly number[], firstWord: number): { frame: Frame; lanes: number } | undefined {
    const { evidence } = this.problem;
    for (let i = 0; i < evidence.words; i++) {
      const frame = evidence.frame((firstWord + i) % evidence.words);
      let lanes = frame.lanes;
      this.replay.eachWay(frame, faulty, (explained) => {
        lanes &= ~explained;
        // With one vector, every gate of a minimal diagnosis is inverted, which is the first way.
        return lanes === 0 || evidence.count === 1;
      });
      if (lanes !== 0) return { frame, lanes };
    }
    return undefined;
  }

  /** Each `pass` gives other conflicts. A lane's conflict is the union of its traces over all the ways. */
  private conflicts(faulty: readonly number[], pass: number): Conflicts | undefined {
    const { replay, tracer, problem } = this;
    const oneVector = problem.evidence.count === 1;
    const place = oneVector ? { frame: problem.evidence.frame(0), lanes: 0 } : this.unexplained(faulty, pass >> 1);
    if (!place) return undefined;
    const last = pass % 2 === 1;
    let active = place.lanes;
    replay.eachWay(place.frame, faulty, () => {
      const wrong = last ? replay.wrongNets().reverse() : replay.wrongNets();
      if (oneVector) active = laneMask(wrong.length);
      const starts = oneVector
        ? wrong.slice(0, LANES).map(([net], lane) => [net, 1 << lane] as const)
        : oneStartPerLane(wrong, active);
      tracer.trace(place.frame, starts, oneVector, last);
      return oneVector;
    });
    const traced = tracer.take();
    return active === 0 ? undefined : { active, gates: traced.gates, lanes: traced.lanes };
  }
}

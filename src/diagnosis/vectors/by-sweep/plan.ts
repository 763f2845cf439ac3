/**
 * An order in which to sweep a circuit so that few nets are open at a time, where a net is open from when it is
 * computed until its last reader. The sweep's cost doubles with each open net.
 *
 * Measured nets are taken from the one with the least logic behind it, depth first, and any cone that closes a net is
 * taken as soon as it can be. On an array multiplier that goes column by column, with one open carry for each row.
 */
import { inputsOf } from "../../../circuit/circuit.js";
import { addTo } from "../../../support/collections.js";
import type { VectorProblem } from "../problem.js";

/** A cone, or a node that lies in none. */
export interface Step {
  readonly net: number;
  readonly nodes: Int32Array;
  /** The unmeasured results of other steps that it reads. */
  readonly reads: readonly number[];
  /** The open nets before this step. Bit `i` of a state is the value of `open[i]`. */
  readonly open: readonly number[];
  /** Those that stay open. The step's own net comes after them, unless it is measured. */
  readonly kept: readonly number[];
  readonly measured: boolean;
}

export interface SweepPlan {
  readonly steps: readonly Step[];
  /** States over all steps, which is both the time and the bytes that the sweep takes. */
  readonly states: number;
}

const MOST_READS = 10;
const MOST_OPEN = 22;
const MOST_STATES = 600e6;

type Unordered = Pick<Step, "net" | "nodes" | "reads" | "measured">;

function stepsOf({ circuit, cones, packed, nodes: live }: VectorProblem): Map<number, Unordered> {
  const { known } = packed.frame(0);
  const steps = new Map<number, Unordered>();
  for (const net of live) {
    if (cones.rootOf[net] !== net && cones.rootOf[net] >= 0) continue;
    const nodes = cones.rootOf[net] === net ? cones.cone(net) : Int32Array.of(net);
    const read = new Set([...nodes].flatMap((node) => [...inputsOf(circuit, node)]));
    steps.set(net, {
      net,
      nodes,
      reads: [...read].filter((other) => steps.get(other)?.measured === false),
      measured: known[net] !== 0,
    });
  }
  return steps;
}

/** The steps that measured nets depend on, each after those it reads, the deepest of which goes first. */
function depthFirst(steps: ReadonlyMap<number, Unordered>): Unordered[] {
  const depth = new Map<number, number>();
  const depthOf = (net: number): number => depth.get(net) ?? 0;
  for (const { net, reads } of steps.values()) depth.set(net, 1 + Math.max(0, ...reads.map(depthOf)));
  const deepestLast = (nets: readonly number[]): number[] => nets.toSorted((a, b) => depthOf(a) - depthOf(b));
  const stack = deepestLast([...steps.values()].filter((step) => step.measured).map((step) => step.net)).reverse();
  const order = new Set<Unordered>();
  while (stack.length > 0) {
    const step = steps.get(stack[stack.length - 1]) as Unordered;
    const missing = step.reads.filter((net) => !order.has(steps.get(net) as Unordered));
    if (missing.length > 0) stack.push(...deepestLast(missing));
    else order.add(steps.get(stack.pop() as number) as Unordered);
  }
  return [...order];
}

/** For one vector with known inputs. Gives nothing if the circuit is too wide. */
export function planSweep(problem: VectorProblem): SweepPlan | undefined {
  const unordered = stepsOf(problem);
  if ([...unordered.values()].some((step) => step.reads.length > MOST_READS)) return undefined;
  const order = depthFirst(unordered);
  const readers = new Map<number, Unordered[]>();
  for (const step of order) for (const net of step.reads) addTo(readers, net, step);
  const done = new Set<number>();
  const waitingOn = (net: number): Unordered[] => (readers.get(net) ?? []).filter((step) => !done.has(step.net));
  const steps: Step[] = [];
  let open: number[] = [];
  let states = 0;
  for (let next = 0; next < order.length; ) {
    const closing = open
      .map(waitingOn)
      .find((waiting) => waiting.length === 1 && waiting[0].reads.every((net) => done.has(net)));
    const step = closing?.[0] ?? order[next++];
    if (done.has(step.net)) continue;
    done.add(step.net);
    const kept = open.filter((net) => waitingOn(net).length > 0);
    steps.push({ ...step, open, kept });
    open = step.measured ? kept : [...kept, step.net];
    states += 2 ** open.length;
    if (open.length > MOST_OPEN || states > MOST_STATES) return undefined;
  }
  return { steps, states };
}

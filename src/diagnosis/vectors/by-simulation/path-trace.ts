/**
 * Path tracing (Venkataraman and Fuchs, 1997). A wrong net can only be put right by its own gate or by a change at
 * its inputs, and where one input decides the gate alone, that input must change. Following this backwards gives a
 * conflict: a set of gates that holds a member of every diagnosis. All inputs must be known.
 *
 * 32 conflicts are traced at once, one a lane: each from another vector, or with one vector, from another wrong net.
 */
import { controllingValue } from "../../../simulation/simulate.js";
import type { Frame } from "../packed.js";
import type { VectorProblem } from "../problem.js";

export type Start = readonly [net: number, lanes: number];

export class PathTracer {
  /** For each net, the conflicts that hold it. Traces add to it until `take` clears it. */
  private readonly inConflict: Int32Array;
  private readonly waiting: Int32Array;
  private members: number[] = [];

  /** Only gates that `wanted` marks are reported. */
  constructor(
    private readonly problem: VectorProblem,
    private readonly wanted: Uint8Array,
  ) {
    this.inConflict = new Int32Array(problem.circuit.size);
    this.waiting = new Int32Array(problem.circuit.size);
  }

  /** `oneVector` reads every lane's values from lane 0. Where several inputs decide a gate, `last` picks which. */
  trace({ values, known }: Frame, starts: readonly Start[], oneVector: boolean, last: boolean): void {
    const { waiting, inConflict, wanted } = this;
    const { fanin, op, inputCount } = this.problem.circuit;
    const { start, items } = fanin;
    const shift = oneVector ? 31 : 0;
    let highest = 0;
    for (const [net, lanes] of starts) {
      waiting[net] |= lanes;
      highest = Math.max(highest, net);
    }
    for (let net = highest; net >= inputCount; net--) {
      let undecided = waiting[net];
      if (undecided === 0) continue;
      waiting[net] = 0;
      if (wanted[net] && inConflict[net] === 0) this.members.push(net);
      if (wanted[net]) inConflict[net] |= undecided;
      const controlling = controllingValue(op[net]);
      const first = start[net];
      const end = start[net + 1];
      for (let i = first; controlling !== undefined && i < end; i++) {
        const input = items[last ? first + end - 1 - i : i];
        const decides = undecided & ~(((values[input] << shift) >> shift) ^ controlling);
        waiting[input] |= decides & ~((known[input] << shift) >> shift);
        undecided &= ~decides;
      }
      for (let i = first; undecided !== 0 && i < end; i++)
        waiting[items[i]] |= undecided & ~((known[items[i]] << shift) >> shift);
    }
  }

  /** The gates traced since the last call, and for each the conflicts that hold it. */
  take(): { gates: number[]; lanes: number[] } {
    const gates = this.members;
    const lanes = gates.map((gate) => this.inConflict[gate]);
    for (const gate of gates) this.inConflict[gate] = 0;
    this.members = [];
    return { gates, lanes };
  }
}

/** In each of `lanes`, the first of the nets that is wrong there. */
export function oneStartPerLane(wrong: readonly Start[], lanes: number): Start[] {
  const starts: Start[] = [];
  let left = lanes;
  for (const [net, mask] of wrong) {
    if (mask & left) starts.push([net, mask & left]);
    left &= ~mask;
  }
  return starts;
}

/** Dominators over time: a gate that is free can do all that those below it can. */

import { marking } from "../../circuit/circuit.js";
import { isShared } from "../../circuit/units.js";
import type { TraceProblem } from "./problem.js";

/** For each live node, the nearest one that all its paths to a measured net pass through, or -1. */
export function dominatorsOf({ circuit, live, observed, trace }: TraceProblem): Int32Array {
  const { size, inputCount, fanout } = circuit;
  const above = new Int32Array(size).fill(-1);
  for (let net = size - 1; net >= inputCount; net--) {
    if (!live[net] || observed[net]) continue;
    let common: number | undefined;
    for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++) {
      let other = fanout.items[pin];
      if (!live[other]) continue;
      for (common ??= other; common !== other && common >= 0 && other >= 0; ) {
        if (common < other) common = above[common];
        else other = above[other];
      }
      if (other < 0) common = -1;
    }
    above[net] = common ?? -1;
  }
  const { next, gate } = circuit.memory;
  const isMeasured = marking(circuit, trace.measured);
  for (const i of trace.flipFlops) {
    if (isMeasured[next[i]] || fanout.start[next[i] + 1] > fanout.start[next[i]] || !circuit.isGate[gate[i]]) continue;
    // A flip-flop that is only watched may lead nowhere but back to itself.
    let top = gate[i];
    while (above[top] >= 0) top = above[top];
    if (top !== next[i]) above[next[i]] = gate[i];
  }
  // A unit goes by its first gate, but can do far more than that gate.
  return above.map((other, net) => (isShared(circuit, net) || isShared(circuit, other) ? -1 : other));
}

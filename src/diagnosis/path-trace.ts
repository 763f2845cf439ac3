/**
 * Path tracing (Venkataraman and Fuchs, 1997). A wrong net can only be put right by its own gate or by a change at
 * its inputs, and where an input decides the gate alone, that input must change. Following this backwards gives a set
 * of gates that holds a member of every diagnosis. All inputs must be known.
 */
import { controllingValue } from "../circuit/simulate.js";
import type { Frame } from "./evidence.js";
import type { Problem } from "./problem.js";

/**
 * Keeps those of `gates` that could be the only fault. The trace starts, in each lane, from the first wrong net, or
 * with `fromLast` from the last one, and it takes the first or the last deciding input likewise.
 */
export function traceSingleFaults(
  problem: Problem,
  frame: Frame,
  gates: readonly number[],
  fromLast: boolean,
): number[] {
  const { circuit, live } = problem;
  const { start, items } = circuit.fanin;
  const { values, known } = frame;
  const traced = new Int32Array(circuit.size);
  const wrong = [...frame.wrong].filter(([net]) => live[net]);
  let failing = 0;
  let highest = 0;
  for (const [net, lanes] of fromLast ? wrong.reverse() : wrong) {
    traced[net] = lanes & ~failing;
    failing |= lanes;
    highest = Math.max(highest, net);
  }
  for (let net = highest; net >= circuit.inputCount; net--) {
    let undecided = traced[net];
    if (undecided === 0) continue;
    const controlling = controllingValue(circuit.op[net]);
    const [first, end] = [start[net], start[net + 1]];
    for (let i = first; controlling !== undefined && i < end; i++) {
      const input = items[fromLast ? first + end - 1 - i : i];
      const decides = undecided & ~(values[input] ^ controlling);
      traced[input] |= decides & ~known[input];
      undecided &= ~decides;
    }
    for (let i = first; undecided !== 0 && i < end; i++) traced[items[i]] |= undecided & ~known[items[i]];
  }
  return gates.filter((gate) => traced[gate] === failing);
}

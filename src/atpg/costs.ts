/** About how many inputs it takes to give a node a value, and to see it (Goldstein, 1979). They steer the search. */

import { inverts, type Logic, Op, UNKNOWN, withoutInversion } from "../circuit/circuit.js";
import type { Random } from "../support/random.js";
import type { Cube } from "./cube.js";
import { FREE } from "./mode.js";

export interface Costs {
  /** By `Assignment`. */
  readonly toSet: Float64Array;
  /** By node. */
  readonly toSee: Float64Array;
}

/** Sums grow fast where paths meet again, and must not overflow: infinity means that it cannot be done. */
const capped = (cost: number): number => (cost < Infinity ? Math.min(cost, 1e100) : cost);

function weighGate({ op, fanin }: Logic, gate: number, toSet: Float64Array): void {
  const kind = withoutInversion(op[gate]);
  let zero = kind === Op.And ? Infinity : 0;
  let one = kind === Op.And ? 0 : Infinity;
  for (let pin = fanin.start[gate]; pin < fanin.start[gate + 1]; pin++) {
    const low = toSet[2 * fanin.items[pin]];
    const high = toSet[2 * fanin.items[pin] + 1];
    const before = zero;
    zero = kind === Op.And ? Math.min(zero, low) : kind === Op.Or ? zero + low : Math.min(zero + low, one + high);
    one = kind === Op.And ? one + high : kind === Op.Or ? Math.min(one, high) : Math.min(before + high, one + low);
  }
  toSet[2 * gate + inverts(op[gate])] = capped(zero);
  toSet[2 * gate + 1 - inverts(op[gate])] = capped(one);
}

/** Of seeing a gate's input `from` through it, with the values that the cube has. */
export function costThrough({ values, logic }: Cube, { toSet, toSee }: Costs, gate: number, from: number): number {
  const { start, items } = logic.fanin;
  const passing = (logic.op[gate] >> 1) ^ 1;
  let cost = toSee[gate];
  for (let pin = start[gate]; passing <= 1 && cost < Infinity && pin < start[gate + 1]; pin++) {
    const input = items[pin];
    if (input !== from && values[input] !== passing)
      cost += values[input] === UNKNOWN ? toSet[2 * input + passing] : Infinity;
  }
  return cost;
}

/** For an empty cube. The inputs' costs differ a little at random, so that each call leads other ways. */
export function costsOf(cube: Cube, random: Random): Costs {
  const { logic, mode } = cube;
  const { size, inputCount, fanout } = logic;
  const costs = { toSet: new Float64Array(2 * size).fill(Infinity), toSee: new Float64Array(size).fill(Infinity) };
  const { toSet, toSee } = costs;
  for (const [net, level] of mode.inputs.entries()) {
    if (level === FREE) toSet.set([1 + random.fraction(), 1 + random.fraction()], 2 * net);
    else if (level !== UNKNOWN) toSet[2 * net + level] = 0;
  }
  for (let node = inputCount; node < size; node++) weighGate(logic, node, toSet);
  for (const node of mode.observed) toSee[node] = 0;
  for (let node = size - 1; node >= inputCount; node--)
    for (let pin = fanout.start[node]; pin < fanout.start[node + 1]; pin++)
      toSee[node] = Math.min(toSee[node], costThrough(cube, costs, fanout.items[pin], node));
  return costs;
}

/** Most equal nodes of two versions of a circuit are equal over a few nodes just below them, which a truth table shows. */

import { countingBit } from "../simulation/simulate.js";
import { type Edge, type Graph, valueOn } from "./graph.js";

const [MOST_LEAVES, MOST_OPEN, MOST_INNER] = [9, 16, 48];

/** False says nothing. `values` is room for a word for each node. */
export function areEqualNearby({ left, right, level }: Graph, a: Edge, b: Edge, values: Int32Array): boolean {
  const open = [...new Set([a >> 1, b >> 1])].filter(Boolean);
  const inner: number[] = [];
  let [leaves, count]: [number[], number] = [[], 0];
  while (inner.length < MOST_INNER && open.length <= MOST_OPEN) {
    let highest = 0;
    for (let i = 1; i < open.length; i++) if (level[open[i]] > level[open[highest]]) highest = i;
    const node = open[highest];
    if (level[node] === 0) break;
    inner.push(node);
    open[highest] = open[open.length - 1];
    open.pop();
    if (!open.includes(left[node] >> 1)) open.push(left[node] >> 1);
    if (!open.includes(right[node] >> 1)) open.push(right[node] >> 1);
    if (open.length <= MOST_LEAVES) [leaves, count] = [open.slice(), inner.length];
  }
  for (let word = 0; count > 0 && word < Math.max(1, 2 ** (leaves.length - 5)); word++) {
    for (let i = 0; i < leaves.length; i++) values[leaves[i]] = countingBit(i, word);
    for (let i = count - 1; i >= 0; i--)
      values[inner[i]] = valueOn(values, left[inner[i]]) & valueOn(values, right[inner[i]]);
    if (valueOn(values, a) !== valueOn(values, b)) return false;
  }
  return count > 0;
}

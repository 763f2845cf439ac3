/**
 * Adding a fault to a cube: its needs, and one open path from its stem to an observed node. That is quick, and nearly always
 * enough. It is no proof either way, since the flip may come back by a second path, so simulation has the last word.
 */

import { marking } from "../circuit/circuit.js";
import type { Random } from "../support/random.js";
import { type Costs, costsOf, costThrough } from "./costs.js";
import type { Cube } from "./cube.js";
import type { Faults } from "./faults.js";

/** The search for a path recurses. */
const LONGEST_PATH = 2000;

export class Paths {
  private readonly costs: Costs;
  private readonly isObserved: Uint8Array;
  /** The nodes from which the cube leaves no way out. */
  private readonly isShut: Uint8Array;

  constructor(
    private readonly faults: Faults,
    readonly cube: Cube,
    random: Random,
  ) {
    [this.isObserved, this.isShut] = [marking(faults.logic, cube.mode.observed), new Uint8Array(faults.logic.size)];
    this.empty();
    this.costs = costsOf(cube, random);
  }

  empty(): void {
    this.cube.undo();
    this.isShut.fill(0);
  }

  /** False if the cube as it is leaves the fault no path. */
  mayTake(fault: number): boolean {
    const { stems, needs } = this.faults;
    if (this.isShut[stems[fault]] || this.cube.contradicts(needs.items, needs.start[fault], needs.start[fault + 1]))
      return false;
    return this.hasWayOut(stems[fault], 0);
  }

  /** After a no, the cube is as it was. */
  take(fault: number, backtracks: number): boolean {
    const { cube, faults } = this;
    return this.attempt(backtracks, () => cube.require(faults.needsOf(fault)) && this.leadOut(faults.stems[fault], 0));
  }

  /** The same for values that are known to show a fault. */
  takeValues(wanted: Int32Array, backtracks: number): boolean {
    const { cube } = this;
    return (
      !cube.contradicts(wanted) &&
      this.attempt(backtracks, () => cube.require(wanted) && cube.justify(this.costs.toSet))
    );
  }

  private attempt(backtracks: number, search: () => boolean): boolean {
    const { cube } = this;
    const { mark } = cube;
    cube.backtracks = backtracks;
    const isFound = search();
    if (!isFound) cube.undo(mark);
    return isFound;
  }

  private costThrough(gate: number, from: number): number {
    return this.isShut[gate] ? Infinity : costThrough(this.cube, this.costs, gate, from);
  }

  private hasWayOut(node: number, depth: number): boolean {
    if (this.isObserved[node] || depth === LONGEST_PATH) return true;
    const { start, items } = this.cube.logic.fanout;
    for (let pin = start[node]; pin < start[node + 1]; pin++)
      if (this.costThrough(items[pin], node) < Infinity && this.hasWayOut(items[pin], depth + 1)) return true;
    this.isShut[node] = 1;
    return false;
  }

  private leadOut(node: number, depth: number): boolean {
    const { cube } = this;
    if (this.isObserved[node]) return cube.justify(this.costs.toSet);
    const { start, items } = cube.logic.fanout;
    const { mark } = cube;
    for (const tried: number[] = []; depth < LONGEST_PATH; ) {
      let least = Infinity;
      let best = -1;
      for (let pin = start[node]; pin < start[node + 1]; pin++) {
        const cost = this.costThrough(items[pin], node);
        if (cost >= least || tried.includes(items[pin])) continue;
        least = cost;
        best = items[pin];
      }
      cube.steps += start[node + 1] - start[node];
      if (best < 0) break;
      if (cube.open(best, node) && this.leadOut(best, depth + 1)) return true;
      cube.undo(mark);
      if (cube.backtracks-- <= 0) break;
      tried.push(best);
    }
    return false;
  }
}

/**
 * Fault simulation of 32 patterns at a time. The healthy circuit says where a fault flips its stem, and the flip is
 * followed once for all faults of that stem. With unknown inputs, a fault shows only where both values are certain.
 */

import { type Logic, UNKNOWN } from "../circuit/circuit.js";
import { certainLanes, evaluate, laneMask, simulate, simulateWithUnknowns } from "../simulation/simulate.js";
import { Worklist } from "../simulation/worklist.js";
import { IntList } from "../support/collections.js";
import type { Faults } from "./faults.js";
import { FREE, type Pattern } from "./mode.js";

export class FaultSimulator {
  readonly values: Int32Array;
  readonly known: Int32Array;
  /** For each node, the lanes in which the tester compares it. */
  readonly compared: Int32Array;
  /** After a `flip`: the compared nodes that it has made wrong, each followed by its wrong lanes. */
  readonly wrong = new IntList();
  /** Nodes evaluated, as a measure of work that is the same on every run. */
  steps = 0;
  private hasUnknowns = false;
  private readonly logic: Logic;
  private readonly waiting: Worklist;
  /** The nodes that a flip has changed, each followed by its `values` and `known` from before. */
  private readonly changed: Int32Array;
  private changes = 0;

  constructor(readonly faults: Faults) {
    const { size } = faults.logic;
    [this.values, this.known, this.compared] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
    [this.logic, this.waiting, this.changed] = [faults.logic, new Worklist(faults.logic), new Int32Array(3 * size)];
  }

  /** Simulates the healthy circuit, once the inputs' `values` and `known` are set for these lanes. */
  settle(lanes = -1): void {
    const { logic, values, known } = this;
    this.hasUnknowns = known.subarray(0, logic.inputCount).some((own) => (own & lanes) !== lanes);
    if (this.hasUnknowns) simulateWithUnknowns(logic, values, known);
    else {
      simulate(logic, values);
      known.fill(-1);
    }
    this.steps += logic.size;
  }

  /** One pattern in each lane. */
  load(patterns: readonly Pattern[]): void {
    const { values, known, compared } = this;
    for (const row of [values, known, compared]) row.fill(0);
    for (const [lane, { inputs, mode }] of patterns.entries()) {
      for (let net = 0; net < inputs.length; net++) {
        values[net] |= (inputs[net] & 1) << lane;
        if (inputs[net] !== UNKNOWN) known[net] |= 1 << lane;
      }
      for (const node of mode.observed) compared[node] |= 1 << lane;
    }
    this.settle(laneMask(patterns.length));
  }

  /** The same pattern in every lane, but for its `FREE` inputs, which each get a word from `draw`. */
  fill({ inputs, mode }: Pattern, draw: () => number): void {
    const { values, known, compared } = this;
    for (let net = 0; net < inputs.length; net++) {
      values[net] = inputs[net] === FREE ? draw() : -(inputs[net] & 1);
      known[net] = inputs[net] === UNKNOWN ? 0 : -1;
    }
    compared.fill(0);
    for (const node of mode.observed) compared[node] = -1;
    this.settle();
  }

  /** 0, 1 or `UNKNOWN`. */
  valueOf(node: number, lane: number): number {
    return (this.known[node] >>> lane) & 1 ? (this.values[node] >>> lane) & 1 : UNKNOWN;
  }

  inputsIn(lane: number): Uint8Array {
    return new Uint8Array(this.logic.inputCount).map((_, net) => this.valueOf(net, lane));
  }

  /**
   * Hands `visit` each of the faults that shows, with its lanes. `wrong` is then that of its stem, in those lanes and more.
   * The faults must be in order.
   */
  each(faults: ArrayLike<number>, visit: (fault: number, lanes: number) => void): void {
    const { stems } = this.faults;
    const excited: number[] = [];
    for (let first = 0, end = 0; first < faults.length; first = end) {
      const stem = stems[faults[first]];
      let some = 0;
      for (; end < faults.length && stems[faults[end]] === stem; end++) {
        excited[end - first] = this.excited(faults[end]);
        some |= excited[end - first];
      }
      if (some === 0) continue;
      const shown = this.flip(stem, some);
      this.restore();
      for (let i = first; i < end; i++) if (excited[i - first] & shown) visit(faults[i], excited[i - first] & shown);
    }
    this.steps += faults.length;
  }

  /** Gives the lanes in which the flip shows. It lasts until `restore`. */
  flip(stem: number, lanes: number): number {
    const { logic, values, known, waiting, hasUnknowns } = this;
    this.wrong.length = 0;
    let shown = this.change(stem, values[stem] ^ lanes, known[stem]);
    while (waiting.size > 0) {
      const node = waiting.take();
      const value = evaluate(logic, node, values);
      const certain = hasUnknowns ? certainLanes(logic, node, values, known) : -1;
      if (((value ^ values[node]) & certain) !== 0 || certain !== known[node])
        shown |= this.change(node, value, certain);
      this.steps++;
    }
    return shown;
  }

  restore(): void {
    const { values, known, changed } = this;
    for (let at = 0; at < this.changes; at += 3) {
      values[changed[at]] = changed[at + 1];
      known[changed[at]] = changed[at + 2];
    }
    this.changes = 0;
  }

  /** The lanes in which the fault flips its stem. */
  private excited(fault: number): number {
    const { values, known } = this;
    const { start, items } = this.faults.needs;
    let lanes = known[this.faults.stems[fault]];
    for (let at = start[fault]; at < start[fault + 1] && lanes !== 0; at++)
      lanes &= known[items[at] >> 1] & (values[items[at] >> 1] ^ ((items[at] & 1) - 1));
    return lanes;
  }

  private change(node: number, value: number, certain: number): number {
    const { values, known, changed, wrong } = this;
    const lanes = (value ^ values[node]) & certain & known[node] & this.compared[node];
    changed[this.changes++] = node;
    changed[this.changes++] = values[node];
    changed[this.changes++] = known[node];
    values[node] = value;
    known[node] = certain;
    this.waiting.addReaders(node);
    if (lanes !== 0) {
      wrong.push(node);
      wrong.push(lanes);
    }
    return lanes;
  }
}

/**
 * Which gates of a cone can invert its root, in 32 lanes at once.
 *
 * Gates are taken from the root backwards. Each is inverted and the change is followed only until it has narrowed to
 * one node, whose answer is known by then. That is one step for a gate with a single reader, so a cone without
 * reconvergence costs linear time, where trying 32 gates a pass would stay quadratic. Heavy
 * reconvergence still makes it quadratic, so it pauses.
 */

import type { Circuit } from "../circuit/circuit.js";
import type { Watch } from "../support/watch.js";
import { evaluate } from "./simulate.js";
import { Worklist } from "./worklist.js";

const STEPS_BETWEEN_PAUSES = 200_000;

export class Sensitivity {
  private readonly lanes: Int32Array;
  private readonly waiting: Worklist;
  private steps = 0;

  constructor(
    private readonly circuit: Circuit,
    private readonly live: Uint8Array,
    private readonly watch: Watch,
  ) {
    this.lanes = new Int32Array(circuit.size);
    this.waiting = new Worklist(circuit);
  }

  /**
   * By net, the lanes in which inverting that node alone inverts the root; valid for the cone until the next call.
   * `values` must hold the cone's inputs and the healthy values of its other nodes, and is left as it was.
   */
  async of(cone: Int32Array, values: Int32Array): Promise<Int32Array> {
    const root = cone[cone.length - 1];
    const given = values[root];
    values[root] = evaluate(this.circuit, root, values);
    this.lanes[root] = -1;
    try {
      for (let next = cone.length - 2; next >= 0; ) {
        next = this.followSome(cone, next, values);
        if (next >= 0 && this.watch.due) await this.watch.pause();
      }
    } finally {
      values[root] = given;
    }
    return this.lanes;
  }

  /** Goes on from `from` for a bounded amount of work, and returns where it stopped. */
  private followSome(cone: Int32Array, from: number, values: Int32Array): number {
    let next = from;
    for (this.steps = 0; next >= 0 && this.steps < STEPS_BETWEEN_PAUSES; next--)
      this.lanes[cone[next]] = this.follow(cone[next], values);
    return next;
  }

  private follow(source: number, values: Int32Array): number {
    const { circuit, waiting, live } = this;
    const undo = [source, values[source]];
    values[source] = ~values[source];
    waiting.addReaders(source, live);
    let result = 0;
    while (waiting.size > 0) {
      const net = waiting.take();
      this.steps++;
      const change = evaluate(circuit, net, values) ^ values[net];
      if (waiting.size === 0) result = change & this.lanes[net];
      else if (change !== 0) {
        undo.push(net, values[net]);
        values[net] ^= change;
        waiting.addReaders(net, live);
      }
    }
    for (let i = 0; i < undo.length; i += 2) values[undo[i]] = undo[i + 1];
    return result;
  }
}

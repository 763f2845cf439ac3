/**
 * Which gates of a cone can invert its root, in 32 lanes at once.
 *
 * Gates are taken from the root backwards. Each is inverted and the change is followed only until it has narrowed to
 * one node, whose answer is known by then. That is one step for a gate with a single reader, so a cone without
 * reconvergence costs linear time, where trying 32 gates a pass would stay quadratic.
 */
import type { Circuit } from "./circuit.js";
import { evaluate } from "./simulate.js";
import { Worklist } from "./worklist.js";

export class Sensitivity {
  private readonly lanes: Int32Array;
  private readonly waiting: Worklist;

  constructor(
    private readonly circuit: Circuit,
    private readonly live: Uint8Array,
  ) {
    this.lanes = new Int32Array(circuit.size);
    this.waiting = new Worklist(circuit);
  }

  /**
   * By net, the lanes in which inverting that node alone inverts the root; valid for the cone until the next call.
   * `values` must hold the cone's inputs and the healthy values of its other nodes, and is left as it was.
   */
  of(cone: Int32Array, values: Int32Array): Int32Array {
    const root = cone[cone.length - 1];
    const given = values[root];
    values[root] = evaluate(this.circuit, root, values);
    this.lanes[root] = -1;
    for (let i = cone.length - 2; i >= 0; i--) this.lanes[cone[i]] = this.follow(cone[i], values);
    values[root] = given;
    return this.lanes;
  }

  private follow(source: number, values: Int32Array): number {
    const { circuit, waiting, live } = this;
    const undo = [source, values[source]];
    values[source] = ~values[source];
    waiting.addReaders(source, live);
    let result = 0;
    while (waiting.size > 0) {
      const net = waiting.take();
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

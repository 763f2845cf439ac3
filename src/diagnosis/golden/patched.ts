/** A draft in which some gates have new functions. Those may read any net that closes no loop, so it has an order of its own. */

import { type Circuit, inputsOf } from "../../circuit/circuit.js";
import type { Edge } from "../../equivalence/graph.js";
import { addTo } from "../../support/collections.js";
import type { Comparison } from "./comparison.js";
import type { Formula } from "./formulas.js";

/** By the gate that it replaces. A net beyond the draft's last is one of the golden design's. */
export type Patch = ReadonlyMap<number, Formula>;

export const leavesOf = ({ inputs }: Formula): number[] =>
  inputs.flatMap((input) => (typeof input === "number" ? input : leavesOf(input)));

export class Patched {
  /** Each net after those that it reads. */
  readonly order: Int32Array;
  private readonly leaves: ReadonlyMap<number, readonly number[]>;
  /** Of a net, the patched gates that read it. */
  private readonly readers = new Map<number, number[]>();

  constructor(
    readonly circuit: Circuit,
    readonly patch: Patch,
  ) {
    const { size } = circuit;
    this.leaves = new Map(
      Array.from(patch, ([gate, formula]) => [gate, leavesOf(formula).filter((net) => net < size)]),
    );
    for (const [gate, nets] of this.leaves) for (const net of nets) addTo(this.readers, net, gate);
    this.order = new Int32Array(size);
    const [isPlaced, waiting]: [Uint8Array, number[]] = [new Uint8Array(size), []];
    for (let root = 0, count = 0; root < size; root++)
      for (waiting.push(root); waiting.length > 0; ) {
        const [net, before] = [waiting[waiting.length - 1], waiting.length];
        if (!isPlaced[net]) for (const input of this.inputsOf(net)) if (!isPlaced[input]) waiting.push(input);
        if (waiting.length > before) continue;
        if (!isPlaced[waiting.pop() as number]) this.order[count++] = net;
        isPlaced[net] = 1;
      }
  }

  inputsOf(net: number): Iterable<number> {
    return this.leaves.get(net) ?? inputsOf(this.circuit, net);
  }

  /** Marks the nets that these reach, and themselves. */
  reach(nets: Iterable<number>): Uint8Array {
    const [{ size, fanout }, { leaves, readers }] = [this.circuit, this];
    const [marks, waiting] = [new Uint8Array(size), [...nets]];
    while (waiting.length > 0) {
      const net = waiting.pop() as number;
      if (marks[net]) continue;
      marks[net] = 1;
      for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++)
        if (!marks[fanout.items[pin]] && !leaves.has(fanout.items[pin])) waiting.push(fanout.items[pin]);
      if (readers.has(net)) waiting.push(...(readers.get(net) as number[]));
    }
    return marks;
  }

  /** The edge of each net. */
  edgesIn({ graph, healthy: [healthy], golden: [golden] }: Comparison): Int32Array {
    const { circuit, patch } = this;
    const [edges, reach] = [healthy.slice(), this.reach(patch.keys())];
    const edgeOf = (formula: number | Formula): Edge =>
      typeof formula === "number"
        ? (edges[formula] ?? golden[formula - edges.length][1])
        : graph.gate(formula.op, formula.inputs.map(edgeOf));
    for (const net of this.order)
      if (reach[net])
        edges[net] = edgeOf(patch.get(net) ?? { op: circuit.op[net], inputs: [...inputsOf(circuit, net)] });
    return edges;
  }
}

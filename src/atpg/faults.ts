/**
 * The stuck-at faults of a circuit with pins, in the form in which they are simulated and searched for.
 *
 * A stem is a net that is observed, or that has not just one reader. Every other net lies in a tree below one stem, so a
 * fault there flips that stem exactly when some nets of the healthy circuit have certain values: its needs. Faults that a
 * gate makes equal, such as an AND's input and output stuck at 0, are one fault here.
 */

import { type Circuit, gatesOf, inputsOf, inverts, type Logic, marking } from "../circuit/circuit.js";
import { controllingValue } from "../simulation/simulate.js";
import { type Adjacency, adjacency, IntList, reversed } from "../support/collections.js";

/** Twice a node, plus its value. */
export type Assignment = number;

/** A longer way up a tree is cut by a stem, so that the needs stay few. */
const DEEPEST_TREE = 24;
const NONE = -1;

/** For each node its one reader, or `NONE` for a stem. */
function readersOf({ size, inputCount, fanout }: Circuit, observed: Uint8Array): Int32Array {
  const [readers, depth] = [new Int32Array(size).fill(NONE), new Uint8Array(size)];
  for (let node = size - 1; node >= inputCount; node--) {
    const reader = fanout.items[fanout.start[node]];
    if (observed[node] || fanout.start[node + 1] - fanout.start[node] !== 1 || depth[reader] === DEEPEST_TREE) continue;
    [readers[node], depth[node]] = [reader, depth[reader] + 1];
  }
  return readers;
}

/** Most nodes of a circuit with pins are buffers within a tree, which the needs make superfluous. */
function withoutBuffers(circuit: Circuit, readers: Int32Array): { logic: Logic; nodeOf: Int32Array } {
  const nodeOf = new Int32Array(circuit.size);
  const [op, start, items] = [new IntList(), new IntList(), new IntList()];
  start.push(0);
  for (let node = 0; node < circuit.size; node++) {
    const inputs = inputsOf(circuit, node);
    const isBuffer = readers[node] !== NONE && inputs.length === 1 && !inverts(circuit.op[node]);
    nodeOf[node] = isBuffer ? nodeOf[inputs[0]] : op.length;
    if (isBuffer) continue;
    op.push(circuit.op[node]);
    for (const input of inputs) items.push(nodeOf[input]);
    start.push(items.length);
  }
  const fanin = { start: start.view(), items: items.view() };
  const { inputCount } = circuit;
  return {
    logic: { size: op.length, inputCount, op: Uint8Array.from(op.view()), fanin, fanout: reversed(fanin) },
    nodeOf,
  };
}

/** For each node and value, the last one towards the stem that is stuck to the same effect. */
function outermost(circuit: Circuit, readers: Int32Array): Int32Array {
  const outer = new Int32Array(2 * circuit.size);
  for (let stuck = outer.length - 1; stuck >= 0; stuck--) {
    const [reader, value] = [readers[stuck >> 1], stuck & 1];
    const decides =
      reader !== NONE &&
      (inputsOf(circuit, reader).length === 1 || controllingValue(circuit.op[reader]) === (-value | 0));
    outer[stuck] = decides ? outer[2 * reader + (value ^ inverts(circuit.op[reader]))] : stuck;
  }
  return outer;
}

/** They are numbered by stem, so those of one stem come together. */
export class Faults {
  readonly count: number;
  /** The circuit without its buffers, and the node there that has the value of each of the circuit's. */
  readonly logic: Logic;
  readonly nodeOf: Int32Array;
  /** In `logic`. */
  readonly stems: Int32Array;
  readonly needs: Adjacency;
  /** In the circuit: a node and the value at which it is stuck. */
  readonly sites: readonly Assignment[];
  /** The faults as users know them, in the circuit's order: each is a gate with its value, and has its number here. */
  readonly members: readonly Assignment[];
  private readonly numbers: Int32Array;

  /** `observed` are all nets that anything but a gate reads. */
  constructor(
    readonly circuit: Circuit,
    observed: Iterable<number>,
  ) {
    const readers = readersOf(circuit, marking(circuit, observed));
    ({ logic: this.logic, nodeOf: this.nodeOf } = withoutBuffers(circuit, readers));
    const [outer, stemOf] = [outermost(circuit, readers), new Int32Array(circuit.size)];
    for (let node = circuit.size - 1; node >= 0; node--)
      stemOf[node] = readers[node] === NONE ? this.nodeOf[node] : stemOf[readers[node]];
    this.members = gatesOf(circuit).flatMap((gate) => [2 * gate, 2 * gate + 1]);
    this.sites = [...new Set(this.members.map((member) => outer[member]))].sort(
      (a, b) => stemOf[a >> 1] - stemOf[b >> 1],
    );
    this.count = this.sites.length;
    this.stems = Int32Array.from(this.sites, (site) => stemOf[site >> 1]);
    const numbers = new Int32Array(outer.length).fill(NONE);
    for (const [fault, site] of this.sites.entries()) numbers[site] = fault;
    this.numbers = outer.map((site) => numbers[site]);
    this.needs = adjacency(this.count, (link) => {
      for (let fault = 0; fault < this.count; fault++) this.eachNeed(fault, readers, link);
    });
  }

  /** The fault that a node of the circuit is when it is stuck, or -1 if no gate can make it so. */
  numberOf(stuck: Assignment): number {
    return this.numbers[stuck];
  }

  needsOf(fault: number): Int32Array {
    return this.needs.items.subarray(this.needs.start[fault], this.needs.start[fault + 1]);
  }

  private eachNeed(fault: number, readers: Int32Array, link: (fault: number, need: Assignment) => void): void {
    const [{ nodeOf, circuit }, site] = [this, this.sites[fault]];
    const { start, items } = circuit.fanin;
    link(fault, 2 * nodeOf[site >> 1] + (~site & 1));
    for (let node = site >> 1; readers[node] !== NONE; node = readers[node]) {
      const reader = readers[node];
      const controlling = controllingValue(circuit.op[reader]);
      for (let pin = start[reader]; controlling !== undefined && pin < start[reader + 1]; pin++)
        if (items[pin] !== node) link(fault, 2 * nodeOf[items[pin]] + (~controlling & 1));
    }
  }
}

export const memberName = ({ gateNames }: Circuit, member: Assignment): string =>
  `${gateNames[member >> 1]}/${member & 1}`;

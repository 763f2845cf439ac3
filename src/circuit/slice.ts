/** The part of a large circuit that some failures concern, as a circuit of its own. */

import { type Adjacency, reversed } from "../support/collections.js";
import type { Circuit } from "./circuit.js";

export interface Slice {
  /** Its inputs begin with the whole's. The others have no names, and stand for the nets that it reads from outside. */
  readonly circuit: Circuit;
  /** For each of its nets, that of the whole. */
  readonly netOf: Int32Array;
  /** For each net of the whole, 1 more than its number here, or 0. Only the nets that lie inside have one. */
  readonly placeOf: Int32Array;
}

/** Marks what lies behind or ahead of these nets, and gives the nets that were not marked yet. */
export function spread({ start, items }: Adjacency, nets: Iterable<number>, marks: Uint8Array): number[] {
  const found: number[] = [];
  const take = (net: number): void => {
    if (!marks[net]) found.push(net);
    marks[net] = 1;
  };
  for (const net of nets) take(net);
  for (let i = 0; i < found.length; i++)
    for (let pin = start[found[i]]; pin < start[found[i] + 1]; pin++) take(items[pin]);
  return found;
}

/** `nets` must hold every reader of each of them, so that a fault among them does there all that it does in the whole. */
export function sliceOf(whole: Circuit, nets: readonly number[]): Slice {
  const [{ fanin, cells }, inner, placeOf] = [whole, Int32Array.from(nets).sort(), new Int32Array(whole.size)];
  for (const net of inner) placeOf[net] = 1;
  const sides: number[] = [];
  let wires = 0;
  for (const net of inner)
    for (let pin = fanin.start[net]; pin < fanin.start[net + 1]; pin++, wires++)
      if (placeOf[fanin.items[pin]] === 0) placeOf[fanin.items[pin]] = sides.push(fanin.items[pin]);
  const ports = inner.findLastIndex((net) => net < whole.inputCount) + 1;
  const [inputCount, size] = [ports + sides.length, inner.length + sides.length];
  const netOf = new Int32Array(size);
  netOf.set(inner.subarray(0, ports));
  netOf.set(sides, ports);
  netOf.set(inner.subarray(ports), inputCount);
  for (let net = 0; net < size; net++) placeOf[netOf[net]] = net + 1;
  const [start, items, ofWire] = [new Int32Array(size + 1), new Int32Array(wires), new Int32Array(cells ? wires : 0)];
  for (let net = inputCount, at = 0; net < size; start[++net] = at)
    for (let pin = fanin.start[netOf[net]]; pin < fanin.start[netOf[net] + 1]; pin++, at++) {
      items[at] = placeOf[fanin.items[pin]] - 1;
      if (cells) ofWire[at] = cells.ofWire[pin];
    }
  for (const net of sides) placeOf[net] = 0;
  const isInside = (net: number): boolean => net < ports || net >= inputCount;
  const texts = (all: readonly string[]): string[] => Array.from(netOf, (net, own) => (isInside(own) ? all[net] : ""));
  const bytes = (all: Uint8Array): Uint8Array =>
    new Uint8Array(size).map((_, own) => (isInside(own) ? all[netOf[own]] : 0));
  const [outputs, netNames] = [whole.outputs.filter((net) => placeOf[net] > 0), texts(whole.netNames)];
  const circuit = {
    name: whole.name,
    warnings: [],
    flipFlops: [],
    size,
    inputCount,
    outputs: outputs.map((net) => placeOf[net] - 1),
    portCount: whole.outputs.subarray(0, whole.portCount).filter((net) => placeOf[net] > 0).length,
    op: bytes(whole.op),
    fanin: { start, items },
    fanout: reversed({ start, items }),

    isGate: bytes(whole.isGate),
    netNames,
    gateNames: whole.gateNames === whole.netNames ? netNames : texts(whole.gateNames),
    gateTypes: texts(whole.gateTypes),
    netByName: new Map(),
    cells: cells && { names: cells.names, ofNode: netOf.map((net) => cells.ofNode[net]), ofWire },
  };
  return { circuit, netOf, placeOf };
}

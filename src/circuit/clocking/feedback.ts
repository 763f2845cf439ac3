/** Where a netlist feeds back without waiting for a clock: in loops of gates, and through the pins that act at once. */

import { type Adjacency, adjacency, range, sum } from "../../support/collections.js";
import { strongComponents } from "../../support/components.js";
import { type Circuit, type FlipFlop, inverts, marking, Op, withoutInversion } from "../circuit.js";

/** The nets whose change can change what a flip-flop or a latch holds. */
export const controlsOf = ({ isLatch, next, data = next, clock, set, reset }: FlipFlop): number[] =>
  [clock, set, reset, isLatch ? data : undefined].filter((net) => net !== undefined);

/** What each net follows within a moment: its gate's inputs, the net that it is cut from, and with `stored` its controls. */
export function dependencies(netlist: Circuit, stored?: (flipFlop: FlipFlop) => readonly number[]): Adjacency {
  const { size, fanin, loops, flipFlops } = netlist;
  return adjacency(size, (link) => {
    for (let net = 0; net < size; net++)
      for (let pin = fanin.start[net]; pin < fanin.start[net + 1]; pin++) link(net, fanin.items[pin]);
    for (const { net, held } of loops?.cuts ?? []) link(held, net);
    for (const flipFlop of flipFlops) for (const net of stored?.(flipFlop) ?? []) link(flipFlop.output, net);
  });
}

/** The components of such a graph, each after those that it follows, and whether it has a cycle. */
export function* componentsOf({ start, items }: Adjacency): Generator<[nets: number[], isCycle: boolean]> {
  const next = start.slice();
  const advance = (net: number): number => (next[net] < start[net + 1] ? items[next[net]++] : -1);
  for (const nets of strongComponents(start.length - 1, range(0, start.length - 1), advance))
    yield [nets, nets.length > 1 || items.subarray(start[nets[0]], start[nets[0] + 1]).includes(nets[0])];
}

export interface GateLoop {
  readonly nets: readonly number[];
  /** Whether a signal can come round inverted, so that it may oscillate. */
  readonly inverts: boolean;
}

function mayInvert({ op }: Circuit, { start, items }: Adjacency, nets: readonly number[]): boolean {
  const [inside, parity] = [new Set(nets), new Map([[nets[0], 0]])];
  for (const [net, own] of parity) {
    if (withoutInversion(op[net]) === Op.Xor) return true;
    for (const input of items.subarray(start[net], start[net + 1])) {
      if (!inside.has(input)) continue;
      const wanted = own ^ inverts(op[net]);
      if (parity.get(input) === (wanted ^ 1)) return true;
      parity.set(input, wanted);
    }
  }
  return false;
}

/** The loops of gates, and how often they must be gone through to settle: once more than the cuts on any path. */
export function gateLoops(netlist: Circuit): { loops: GateLoop[]; passes: number } {
  if (!netlist.loops) return { loops: [], passes: 0 };
  const graph = dependencies(netlist);
  const isHeld = marking(
    netlist,
    netlist.loops.cuts.map(({ held }) => held),
  );
  const [loops, cuts]: [GateLoop[], Int32Array] = [[], new Int32Array(netlist.size)];
  for (const [nets, isCycle] of componentsOf(graph)) {
    let most = 0;
    for (const net of nets)
      for (let pin = graph.start[net]; pin < graph.start[net + 1]; pin++) most = Math.max(most, cuts[graph.items[pin]]);
    most += sum(nets.map((net) => isHeld[net]));
    for (const net of nets) cuts[net] = most;
    if (isCycle) loops.push({ nets, inverts: mayInvert(netlist, graph, nets) });
  }
  return { loops, passes: 1 + cuts.reduce((a, b) => Math.max(a, b)) };
}

/** Marks the nets that lie on a cycle of such a graph. */
export function onCycles(graph: Adjacency): Uint8Array {
  const marks = new Uint8Array(graph.start.length - 1);
  for (const [nets, isCycle] of componentsOf(graph)) for (const net of isCycle ? nets : []) marks[net] = 1;
  return marks;
}

/** Marks the nets that follow one of `sources` in such a graph. */
export function following(graph: Adjacency, sources: Iterable<number>): Uint8Array {
  const marks = new Uint8Array(graph.start.length - 1);
  for (const net of sources) marks[net] = 1;
  const follows = (net: number): boolean =>
    marks[net] === 1 || graph.items.subarray(graph.start[net], graph.start[net + 1]).some((input) => marks[input]);
  for (const [nets] of componentsOf(graph)) if (nets.some(follows)) for (const net of nets) marks[net] = 1;
  return marks;
}

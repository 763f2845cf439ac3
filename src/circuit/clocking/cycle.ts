/**
 * One cycle of a netlist whose flip-flops all take one edge of one plain clock. What a flip-flop holds is an input without
 * a name, and its output is a gate that reads it, so that it can fail like any other. An asynchronous set or reset acts in
 * that gate.
 */

import {
  type Circuit,
  type FlipFlop,
  inputsOf,
  inverts,
  netListOf,
  Op,
  type SequentialCircuit,
  UNKNOWN,
  withoutInversion,
} from "../circuit.js";
import { factsOf, Nodes, storedFacts } from "../nodes.js";
import type { Domain } from "./clocks.js";
import { componentsOf, dependencies } from "./feedback.js";

const forcing = ({ set, reset }: FlipFlop): number[] => [set ?? [], reset ?? []].flat();

/** The nets in an order in which each flip-flop comes after its set and its reset. Nothing if one resets itself. */
function orderOf(netlist: Circuit): number[] | undefined {
  const order: number[] = [];
  for (const [[net], isCycle] of componentsOf(dependencies(netlist, forcing))) {
    if (isCycle) return undefined;
    order.push(net);
  }
  return order;
}

/**
 * Whether the new state can raise a set or a reset that the next inputs lower again, which a whole cycle would miss. An
 * input that is enough to raise it does no harm, as in `rst | soft` or behind a synchroniser.
 */
function mayPulse(netlist: Circuit): boolean {
  const flipFlopAt = new Map(netlist.flipFlops.map((flipFlop) => [flipFlop.output, flipFlop]));
  const causesOf = (net: number): Iterable<number> => {
    const flipFlop = flipFlopAt.get(net);
    return flipFlop ? forcing(flipFlop) : inputsOf(netlist, net);
  };
  return [...new Set(netlist.flipFlops.flatMap(forcing))].some((control) => {
    // As `2 * net + value`: what alone raises it.
    const enough = new Set([2 * control + 1]);
    for (const literal of enough) {
      const [net, value] = [literal >> 1, literal & 1];
      const [flipFlop, inputs, op] = [flipFlopAt.get(net), inputsOf(netlist, net), netlist.op[net]];
      const forces = value ? flipFlop?.set : flipFlop?.reset;
      if (forces !== undefined) enough.add(2 * forces + 1);
      const plain = value ^ inverts(op);
      if (inputs.length === 1 || withoutInversion(op) === (plain ? Op.Or : Op.And))
        for (const input of inputs) enough.add(2 * input + plain);
    }
    const isPort = (net: number): boolean => net < netlist.inputCount && !flipFlopAt.has(net);
    const reach = (from: number, passes: (net: number) => boolean): number[] => {
      const reached = new Set([from]);
      for (const net of reached) for (const cause of causesOf(net)) if (passes(cause)) reached.add(cause);
      return [...reached];
    };
    const hasState = (net: number): boolean => reach(net, () => true).some((some) => flipFlopAt.has(some));
    const harmless = new Set([...enough].map((literal) => literal >> 1).filter((net) => !hasState(net)));
    return !harmless.has(control) && reach(control, (net) => !harmless.has(net)).some(isPort);
  });
}

function hasOnePlainClock({ flipFlops, loops, inputCount }: Circuit, domains: readonly Domain[]): boolean {
  const [domain, second] = domains.filter(({ net }) => net !== undefined);
  if (loops || second || flipFlops.some(({ isLatch, output }) => isLatch || output === domain?.net)) return false;
  return (
    !domain ||
    ((domain.net as number) < inputCount && domain.members.every(({ edge }) => edge === domain.members[0].edge))
  );
}

/** Nothing for any other netlist. */
export function cycleFrame(netlist: Circuit, domains: readonly Domain[]): SequentialCircuit | undefined {
  const order = hasOnePlainClock(netlist, domains) && !mayPulse(netlist) && orderOf(netlist);
  if (!order) return undefined;
  const { flipFlops, inputCount, netNames } = netlist;
  const flipFlopAt = new Map(flipFlops.map((flipFlop) => [flipFlop.output, flipFlop]));
  const nodes = new Nodes();
  const placeOf = new Int32Array(netlist.size);
  for (let net = 0; net < inputCount; net++)
    placeOf[net] = nodes.add(flipFlopAt.has(net) ? { op: Op.And } : factsOf(netlist, net), []);
  for (const net of order) {
    const flipFlop = flipFlopAt.get(net);
    if (net >= inputCount) {
      const inputs = inputsOf(netlist, net).map((input) => placeOf[input]);
      placeOf[net] = nodes.add(factsOf(netlist, net), inputs, netlist.cells?.ofWire.subarray(netlist.fanin.start[net]));
    }
    if (!flipFlop) continue;
    const { set, reset } = flipFlop;
    const held =
      reset === undefined ? net : nodes.add({ op: Op.And }, [net, nodes.add({ op: Op.Nand }, [placeOf[reset]])]);
    placeOf[net] = nodes.add(storedFacts(netlist, flipFlop), set === undefined ? [held] : [held, placeOf[set]]);
  }
  // The data pin is one of its net's readers, which matters where pins can fail. A cell has such a node already.
  const next = Int32Array.from(flipFlops, ({ name, next, output }) =>
    name
      ? placeOf[next]
      : nodes.add({ op: Op.And, netName: `${netNames[output]}.D`, gateName: netNames[output] }, [placeOf[next]]),
  );
  const ports = { ...netlist, outputs: netlist.outputs.subarray(0, netlist.portCount) };
  const domain = domains.find(({ net }) => net !== undefined);
  return {
    ...nodes.derivedFrom(ports, placeOf),
    memory: {
      state: Int32Array.from(flipFlops, ({ output }) => output),
      gate: Int32Array.from(flipFlops, ({ output }) => placeOf[output]),
      next,
      start: Uint8Array.from(flipFlops, ({ start = UNKNOWN }) => start),
      isStartGiven: false,
      clock: domain && { net: domain.net as number, edge: domain.members[0].edge },
      netlist: netListOf(netlist),
    },
  };
}

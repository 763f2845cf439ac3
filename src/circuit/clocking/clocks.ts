/** Which inputs of a netlist are its clocks, and what each flip-flop and latch is clocked by. */

import { addTo, ascending } from "../../support/collections.js";
import {
  type Circuit,
  type Clock,
  type FlipFlop,
  faninCone,
  inputPorts,
  inputsOf,
  inverts,
  marking,
  Op,
  withoutInversion,
} from "../circuit.js";

/** The flip-flops and latches that one net clocks, whatever buffers and inverters lie between. */
export interface Domain {
  /** Nothing for flip-flops whose clock the netlist leaves out, as a `.bench` file does. */
  readonly net: number | undefined;
  /** The inputs and states that the net is made from. */
  readonly sources: readonly number[];
  readonly members: readonly { readonly flipFlop: FlipFlop; readonly edge: Clock["edge"] }[];
}

const CLOCK_NAME = /cl(oc)?k|(^|[^a-z])[a-z]?ck($|[^a-z])/i;
const CONTROL_NAME = /(^|[^a-z]|k)(en|ena|enable|sel|select|gate|stop)($|[^a-z])/i;

/** The net behind buffers and inverters, and whether those invert it. */
export function behindBuffers(netlist: Circuit, from: number): [net: number, inverted: number] {
  const { start, items } = netlist.fanin;
  let [net, inverted] = [from, 0];
  for (; start[net + 1] - start[net] === 1; net = items[start[net]]) inverted ^= inverts(netlist.op[net]);
  return [net, inverted];
}

function sourcesOf(netlist: Circuit, net: number): number[] {
  const reached = new Set([net]);
  for (const node of reached) for (const input of inputsOf(netlist, node)) reached.add(input);
  return [...reached].filter((node) => node < netlist.inputCount).sort(ascending);
}

export function domainsOf(netlist: Circuit): Domain[] {
  const members = new Map<number | undefined, Domain["members"][number][]>();
  for (const flipFlop of netlist.flipFlops) {
    // A cell without a clock is only ever set and reset.
    if (flipFlop.clock === undefined && flipFlop.name !== undefined) continue;
    const [net, inverted] = flipFlop.clock === undefined ? [undefined, 0] : behindBuffers(netlist, flipFlop.clock);
    addTo(members, net, { flipFlop, edge: inverted ^ Number(flipFlop.edge === "falling") ? "falling" : "rising" });
  }
  return Array.from(members, ([net, own]) => ({
    net,
    sources: net === undefined ? [] : sourcesOf(netlist, net),
    members: own,
  }));
}

/** The inputs that a tester drives, without the states that full scan has made inputs. */
export function portMarks(netlist: Circuit): Uint8Array {
  const marks = marking(netlist, inputPorts(netlist));
  for (const { output } of netlist.flipFlops) marks[output] = 0;
  return marks;
}

/**
 * An input is a clock if a flip-flop takes it as it is, or if it is named like one and reaches a clock pin or a loop. A gate does
 * not show which of its inputs is the clock, so failing those it is one that opens a latch too, or serves nothing else.
 */
export function rootClocks(netlist: Circuit, domains: readonly Domain[]): number[] {
  const { netNames, flipFlops, outputs } = netlist;
  const isPort = portMarks(netlist);
  const edged = domains.filter(({ members }) => members.some(({ flipFlop }) => !flipFlop.isLatch));
  const isNamed = (net: number): boolean => CLOCK_NAME.test(netNames[net]) && !CONTROL_NAME.test(netNames[net]);
  const inCone = faninCone(netlist, netlist.loops?.cuts.map(({ net }) => net) ?? []);
  const looping = inputPorts(netlist).filter((net) => inCone[net]);
  const roots = new Set([
    ...edged.flatMap(({ net }) => (net !== undefined && isPort[net] ? net : [])),
    ...[...domains.flatMap(({ sources }) => sources), ...looping].filter((net) => isPort[net] && isNamed(net)),
  ]);
  if (roots.size > 0) return [...roots].sort(ascending);
  const clocked = new Set(flipFlops.flatMap(({ isLatch, output }) => (isLatch ? [] : output)));
  const data = faninCone(netlist, [
    ...outputs.subarray(0, netlist.portCount),
    ...flipFlops.map(({ next, data = next }) => data),
  ]);
  const merit = (net: number): number => 2 * Number(domains.some((domain) => domain.net === net)) + 1 - data[net];
  const isDerived = ({ sources }: Domain): boolean => sources.some((net) => clocked.has(net));
  const isHeld = marking(netlist, netlist.loops?.cuts.map(({ held }) => held) ?? []);
  for (const domain of [...edged.filter((some) => !isDerived(some)), ...edged.filter(isDerived)]) {
    if (domain.sources.some((net) => roots.has(net)) || (isDerived(domain) && roots.size > 0)) continue;
    // An oscillator needs no clock.
    if (domain.sources.some((net) => isHeld[net])) continue;
    const [best] = domain.sources.filter((net) => isPort[net]).sort((a, b) => merit(b) - merit(a));
    if (best !== undefined) roots.add(best);
  }
  return [...roots].sort(ascending);
}

/** The falling edge if that alone can clock a flip-flop, and else the rising one. */
export function activeEdge(netlist: Circuit, domains: readonly Domain[], root: number): Clock["edge"] {
  const [RISES, FALLS] = [1, 2];
  // What a rise of the root can do to each net.
  const moves = new Uint8Array(netlist.size);
  moves[root] = RISES;
  for (let net = netlist.inputCount; net < netlist.size; net++) {
    const any = inputsOf(netlist, net).reduce((all, input) => all | moves[input], 0);
    const isBoth = any === RISES + FALLS || withoutInversion(netlist.op[net]) === Op.Xor;
    moves[net] = any === 0 ? 0 : isBoth ? RISES + FALLS : inverts(netlist.op[net]) ? RISES + FALLS - any : any;
  }
  const fired = domains.flatMap(({ net, members }) =>
    net === undefined || moves[net] === 0
      ? []
      : members.flatMap(({ flipFlop, edge }) =>
          flipFlop.isLatch ? [] : moves[net] & (edge === "rising" ? RISES : FALLS),
        ),
  );
  return fired.length > 0 && !fired.some(Boolean) ? "falling" : "rising";
}

/** Marks the buffers that only carry a clock: to flip-flops, or from a root to whatever gates it. */
export function clockBuffers(netlist: Circuit, roots: readonly number[]): Uint8Array {
  const { size, inputCount, fanout, op, flipFlops, outputs, portCount } = netlist;
  const ends = [
    ...outputs.subarray(0, portCount),
    ...flipFlops.flatMap(({ next, data = next, set, reset }) => [data, set ?? [], reset ?? []].flat()),
    ...(netlist.loops?.cuts.map(({ net }) => net) ?? []),
  ];
  const isData = faninCone(netlist, ends);
  const [isEnd, opens] = [
    marking(netlist, ends),
    marking(
      netlist,
      flipFlops.flatMap(({ isLatch, clock }) => (isLatch ? (clock ?? []) : [])),
    ),
  ];
  const marks = new Uint8Array(size);
  for (let net = size - 1; net >= inputCount; net--) {
    if (inputsOf(netlist, net).length !== 1 || inverts(op[net]) || isEnd[net]) continue;
    const onlyClocks =
      !opens[net] && fanout.items.subarray(fanout.start[net], fanout.start[net + 1]).every((reader) => marks[reader]);
    marks[net] = Number(!isData[net] && (onlyClocks || roots.includes(behindBuffers(netlist, net)[0])));
  }
  const clocks = faninCone(
    netlist,
    flipFlops.flatMap(({ clock }) => clock ?? []),
  );
  return marks.map((mark, net) => mark & clocks[net]);
}

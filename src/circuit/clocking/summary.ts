/** What users are told of a netlist's clocks. */

import { ascending } from "../../support/collections.js";
import { type Circuit, type Clock, flipFlopName } from "../circuit.js";
import { type Domain, domainsOf, portMarks, rootClocks } from "./clocks.js";
import { gateLoops } from "./feedback.js";

export interface ClockSummary {
  /** Behind any buffers and inverters. Null if the netlist names none, or makes it in an expression. */
  readonly net: string | null;
  /**
   * `root`: an input that is a clock. `input`: another input. `gated`: logic on a clock. `divided`: a flip-flop.
   * `logic`: other logic, or a latch. `implied`: the netlist leaves it out.
   */
  readonly kind: "root" | "input" | "gated" | "divided" | "logic" | "implied";
  /** The inputs, flip-flops and latches that it is made from. */
  readonly from: string[];
  /** The flip-flops that take each of its edges, and the latches that are open at each of its levels. */
  readonly rising: string[];
  readonly falling: string[];
  readonly high: string[];
  readonly low: string[];
}

export function describeClocks(netlist: Circuit): ClockSummary[] {
  const { netNames, flipFlops } = netlist;
  const domains = domainsOf(netlist);
  const [roots, isPort] = [rootClocks(netlist, domains), portMarks(netlist)];
  const stored = new Map(flipFlops.map((flipFlop) => [flipFlop.output, flipFlop]));
  const kindOf = ({ net, sources }: Domain): ClockSummary["kind"] => {
    if (net === undefined) return "implied";
    if (isPort[net]) return roots.includes(net) ? "root" : "input";
    if (stored.has(net) && !stored.get(net)?.isLatch) return "divided";
    return sources.some((source) => roots.includes(source)) ? "gated" : "logic";
  };
  const idle = roots
    .filter((root) => !domains.some(({ net }) => net === root))
    .map((net) => ({ net, sources: [], members: [] }));
  const all = [...idle, ...domains].map((domain: Domain): ClockSummary => {
    const { net, sources, members } = domain;
    const named = (latches: boolean, wanted: Clock["edge"]): string[] =>
      members.flatMap(({ flipFlop, edge }) =>
        edge === wanted && Boolean(flipFlop.isLatch) === latches ? flipFlopName(netlist, flipFlop) : [],
      );
    return {
      net: netNames[net ?? -1] || null,
      kind: kindOf(domain),
      from: sources.flatMap((source) => (source !== net && netNames[source]) || []),
      rising: named(false, "rising"),
      falling: named(false, "falling"),
      high: named(true, "rising"),
      low: named(true, "falling"),
    };
  });
  return [...all.filter(({ kind }) => kind === "root"), ...all.filter(({ kind }) => kind !== "root")];
}

/** The named nets of each loop of gates. */
export const describeLoops = (netlist: Circuit): string[][] =>
  gateLoops(netlist).loops.map(({ nets }) =>
    nets
      .toSorted(ascending)
      .flatMap((net) => (netlist.netByName.has(netlist.netNames[net]) ? netlist.netNames[net] : [])),
  );

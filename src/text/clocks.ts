/** The rows of `info` on clocks, latches, loops and buses. */

import type { ClockSummary } from "../circuit/clocking/summary.js";
import type { CircuitSummary } from "../circuit/describe.js";
import { formatNumber, listed, plural, printable } from "../support/words.js";

const [SHOWN_CLOCKS, SHOWN_NAMES] = [20, 4];

const some = (names: readonly string[]): string => listed(names.map(printable), SHOWN_NAMES);

function clockLine({ net, kind, from, rising, falling, high, low }: ClockSummary): string {
  const origin = {
    root: "",
    input: " (an input)",
    gated: ` (gated, from ${some(from)})`,
    divided: " (a flip-flop)",
    logic: from.length > 0 ? ` (from ${some(from)})` : "",
    implied: "",
  }[kind];
  const parts = [
    rising.length > 0 && `${plural(rising.length, "flip-flop")} on the rising edge (${some(rising)})`,
    falling.length > 0 && `${plural(falling.length, "flip-flop")} on the falling edge (${some(falling)})`,
    high.length > 0 && `${plural(high.length, "latch", "latches")} open at 1 (${some(high)})`,
    low.length > 0 && `${plural(low.length, "latch", "latches")} open at 0 (${some(low)})`,
  ].filter(Boolean);
  const name = net === null ? (kind === "implied" ? "an implied clock" : "an expression") : printable(net);
  return `${name}${origin}: ${parts.join(", ") || "only other clocks"}`;
}

function rowMeaning(clocks: readonly ClockSummary[]): string {
  const roots = clocks.filter(({ kind }) => kind === "root").map(({ net }) => net as string);
  if (roots.length === 1) return `a cycle of ${printable(roots[0])}`;
  if (roots.length === 0 && clocks.some(({ kind }) => kind === "implied")) return "a clock cycle";
  return roots.length > 1
    ? `a moment, with a column for each of ${some(roots)}`
    : "a moment, with a column for each input";
}

export function clockRows({ latches, clocks = [], loops, buses }: CircuitSummary, isSource: boolean): string[][] {
  const lines = clocks.slice(0, SHOWN_CLOCKS).map(clockLine);
  if (clocks.length > SHOWN_CLOCKS)
    lines.push(`… and ${formatNumber(clocks.length - SHOWN_CLOCKS)} more, which --format json lists`);
  const counted = (heading: string, count: number, text: string): string[] => [heading, formatNumber(count), text];
  return [
    ...(latches ? [counted("latches", latches, "counted among the flip-flops")] : []),
    ...lines.map((line, i) => (i === 0 ? counted("clocks", clocks.length, line) : ["", "", line])),
    ...(loops
      ? [counted("loops", loops.length, `through ${some(loops.flat())}${isSource ? "" : ". These need --sequential"}`)]
      : []),
    ...(buses ? [counted("buses", buses.length, `with several three-state drivers: ${some(buses)}`)] : []),
    ...(clocks.length > 0 || loops
      ? [["a row", "", `${isSource ? "" : "with --sequential, "}is ${rowMeaning(clocks)}`]]
      : []),
  ];
}

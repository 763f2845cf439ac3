/** Following a scan chain, or a clock, back through the netlist while the chains shift. */

import { type Circuit, type FlipFlop, inputsOf, inverts, Op, withoutInversion } from "../circuit/circuit.js";
import type { PlacedCell } from "../tester/scan.js";
import { emptyMeasured, type Measured } from "./measured.js";
import { simulateWithUnknowns } from "./simulate.js";

export interface ScanPath {
  /** The input at which it begins, and whether its end shows the opposite. */
  readonly input: number;
  readonly inverts: number;
  /** By position: the first is next to the end. */
  readonly cells: readonly PlacedCell[];
  /** Latches between cells, which hold no bit of their own. */
  readonly latches: readonly FlipFlop[];
  /** Each node on the way, with the number of cells and the inversions between it and the end. */
  readonly nodes: readonly { readonly node: number; readonly position: number; readonly after: number }[];
}

/** Three-valued simulation with these inputs at their levels. `vary` may set more, lane by lane. */
export function underLevels(
  circuit: Circuit,
  levels: Iterable<readonly [number, number]>,
  vary?: (word: Measured) => void,
): Measured {
  const word = emptyMeasured(circuit);
  for (const [net, level] of levels) [word.values[net], word.known[net]] = [-level, -1];
  vary?.(word);
  simulateWithUnknowns(circuit, word.values, word.known);
  return word;
}

/** The circuit may have pins. */
export class ScanPaths {
  private readonly byState: ReadonlyMap<number, FlipFlop>;

  constructor(private readonly circuit: Circuit) {
    this.byState = new Map((circuit.pins?.plain ?? circuit).flipFlops.map((flipFlop) => [flipFlop.output, flipFlop]));
  }

  /** Each gate on the way has just one input that the levels leave open. */
  to(end: number, { values, known }: Measured, lane = 0): ScanPath | undefined {
    const { circuit } = this;
    const isKnown = (net: number): boolean => ((known[net] >>> lane) & 1) === 1;
    const [passed, nodes]: [{ flipFlop: FlipFlop; after: number }[], ScanPath["nodes"][number][]] = [[], []];
    const latches: FlipFlop[] = [];
    for (let [node, after] = [end, 0]; !isKnown(node) && nodes.length < circuit.size; ) {
      nodes.push({ node, position: passed.length, after });
      const flipFlop = this.byState.get(node);
      if (flipFlop) {
        if (flipFlop.isLatch) latches.push(flipFlop);
        else passed.push({ flipFlop, after });
        node = circuit.pins?.measured[flipFlop.next] ?? flipFlop.next;
      } else if (node < circuit.inputCount)
        return {
          input: node,
          inverts: after,
          cells: passed.map((cell) => ({ ...cell, before: after ^ cell.after })),
          latches,
          nodes,
        };
      else {
        const inputs = inputsOf(circuit, node);
        const open = inputs.filter((input) => !isKnown(input));
        if (open.length !== 1) break;
        after ^= inverts(circuit.op[node]);
        if (withoutInversion(circuit.op[node]) === Op.Xor)
          for (const input of inputs) after ^= ((known[input] & values[input]) >>> lane) & 1;
        node = open[0];
      }
    }
    return undefined;
  }
}

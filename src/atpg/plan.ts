/** What a tester can do with a circuit, and how the patterns found for that become its table. */

import { type Circuit, inputPorts, UNKNOWN } from "../circuit/circuit.js";
import { vectorPatterns } from "../formats/patterns/vectors.js";
import type { Random } from "../support/random.js";
import type { Patterns } from "../tester/patterns.js";
import { Grader } from "./grader.js";
import { FREE, type Mode, type Pattern } from "./mode.js";

export interface Plan {
  readonly grader: Grader;
  /** The usual one first. */
  readonly modes: readonly Mode[];
  /** With scan chains: the mode in which a capture may also shift. */
  readonly anyCapture?: Mode;
  /** If the modes keep an enable at its level: what a tester could show without that, which is then no untestable fault. */
  readonly beyond?: Mode;
  /** The patterns that the test begins with, whatever the faults are. */
  opening(random: Random): Pattern[];
  tabulate(patterns: readonly Pattern[]): Patterns;
}

/** Every input is set and every output compared. The state of a flip-flop counts as an input, and what it takes as an output. */
export function directPlan(circuit: Circuit): Plan {
  const grader = new Grader(circuit, circuit.outputs);
  const nets = Int32Array.from(inputPorts(circuit));
  const inputs = new Uint8Array(circuit.inputCount).fill(UNKNOWN);
  for (const net of nets) inputs[net] = FREE;
  return {
    grader,
    modes: [{ inputs, observed: Array.from(circuit.outputs, (net) => grader.nodeOf(net)) }],
    opening: () => [],
    tabulate: (patterns) => {
      const rowAt = (row: number): Uint8Array => Uint8Array.from(nets, (net) => patterns[row].inputs[net]);
      return vectorPatterns(circuit, circuit.name, { nets, vectors: patterns.length, rowAt }, () => {});
    },
  };
}

/** Patterns as a tester applies them, for those who write them down. Values are strings of 0, 1 and x. */

import { primaryInputs, UNKNOWN } from "../../circuit/circuit.js";
import { type ScanPath, ScanPaths, underLevels } from "../../simulation/scan-path.js";
import { MASKED, type Patterns, type Point, type Protocol } from "../../tester/patterns.js";

export interface Step {
  /** For each chain, in the order in which the bits go in, and come out. */
  readonly loads: readonly string[];
  readonly unloads: readonly string[];
  /** With a pulsed input at rest. */
  readonly inputs: string;
  readonly outputs: string;
  readonly pulses: readonly number[];
}

export class TesterSteps {
  readonly inputs: readonly number[];
  readonly outputs: readonly Point[];
  readonly chains: readonly (ScanPath & { readonly output: number })[];
  readonly levels: Protocol["levels"];
  readonly clocks: readonly number[];
  /** The inputs that some pattern pulses after the clocks. */
  readonly resets: readonly number[];
  private readonly columns: ReadonlyMap<number, number>;

  constructor(private readonly patterns: Patterns) {
    const { circuit, points, expected, protocol } = patterns;
    const { levels = new Map(), clocks = [], outputs = [], pulses = [] } = protocol ?? {};
    const [paths, word] = [new ScanPaths(circuit), underLevels(circuit, levels)];
    this.inputs = primaryInputs(circuit);
    this.outputs = points.filter(({ cell }) => !cell);
    this.chains = outputs.map((output) => ({ ...(paths.to(output, word) as ScanPath), output }));
    [this.levels, this.clocks, this.resets] = [
      levels,
      clocks,
      [...new Set(pulses.flat())].filter((net) => !clocks.includes(net)),
    ];
    this.columns = new Map(Array.from(expected.nets, (net, column) => [net, column]));
  }

  *[Symbol.iterator](): Generator<Step> {
    const { expected, points, bits, protocol } = this.patterns;
    for (let row = 0; row < expected.vectors; row++) {
      const given = (net: number): number =>
        expected.values[row * expected.nets.length + (this.columns.get(net) as number)];
      const pulses = protocol?.pulses[row] ?? [];
      const compared = Array.from(bits.subarray(row * points.length, (row + 1) * points.length), (bit) =>
        bit & (UNKNOWN | MASKED) ? "x" : bit & 1,
      );
      yield {
        loads: this.chains.map(({ cells }) =>
          cells.map(({ flipFlop, before }) => given(flipFlop.output) ^ before).join(""),
        ),
        inputs: this.inputs.map((net) => (pulses.includes(net) ? this.levels.get(net) : given(net))).join(""),
        outputs: compared.splice(0, this.outputs.length).join(""),
        unloads: this.chains.map(({ cells }) => compared.splice(0, cells.length).join("")),
        pulses,
      };
    }
  }
}

/** Within a cycle, in nanoseconds. Inputs change at 0. */
export const TIMES = { strobe: 40, clock: [50, 70], reset: [75, 90], period: 100 };

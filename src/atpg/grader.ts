/** Which faults some patterns show, and by which fail logs. */

import type { Circuit } from "../circuit/circuit.js";
import { type PinCircuit, withPins } from "../circuit/pins.js";
import type { Context } from "../sat/solver.js";
import { emptyMeasured, pack } from "../simulation/measured.js";
import { LANES, laneMask } from "../simulation/simulate.js";
import { range } from "../support/collections.js";
import { HELD, type Patterns, type Protocol } from "../tester/patterns.js";
import { comparedBits } from "./compared.js";
import { FaultSimulator } from "./fault-simulator.js";
import { Faults } from "./faults.js";
import { Logs } from "./logs.js";
import { controlsOf, seenAt } from "./scan/shifted.js";
import { Shifting } from "./scan/shifting.js";

export interface Graded {
  readonly logs: Logs;
  /** The faults that break the shifting, and that the patterns do not show. */
  readonly missedBreakers: readonly number[];
}

export class Grader {
  readonly faults: Faults;
  readonly simulator: FaultSimulator;
  readonly shifting?: Shifting;
  private readonly pinned: PinCircuit;
  private readonly seenAt: ReadonlyMap<number, number>;

  /** `points` are the nets that the tester may compare. With a protocol it does so through scan chains. */
  constructor(
    readonly circuit: Circuit,
    points: Iterable<number>,
    protocol?: Omit<Protocol, "pulses">,
  ) {
    this.pinned = withPins(circuit);
    const { pinned } = this;
    this.seenAt = new Map(
      Array.from(points, (net) => [net, protocol ? seenAt(pinned, net) : pinned.pins.measured[net]]),
    );
    const read = [...pinned.outputs, ...this.seenAt.values()];
    const controls = protocol ? circuit.flipFlops.flatMap((flipFlop) => controlsOf(pinned, flipFlop)) : [];
    this.faults = new Faults(pinned, [...read, ...controls]);
    this.simulator = new FaultSimulator(this.faults);
    this.shifting = protocol && new Shifting(this.simulator, pinned, protocol);
  }

  /** Where the simulator has a net of the netlist, as a tester would measure it. */
  nodeOf(net: number): number {
    return this.faults.nodeOf[this.seenAt.get(net) ?? this.pinned.pins.measured[net]];
  }

  /** The faults that leave the shifting alone, so that one evaluation of the logic tells what they do. */
  async ordinary(context: Context): Promise<number[]> {
    const breakers = new Set(await this.shifting?.breakers(context));
    return range(0, this.faults.count).filter((fault) => !breakers.has(fault));
  }

  /** `onRow` hears how many patterns are done. */
  async grade(patterns: Patterns, context: Context, onRow?: (row: number) => void): Promise<Graded> {
    const { faults, simulator, shifting } = this;
    const [logs, compared] = [new Logs(faults.count), comparedBits(patterns)];
    let open = range(0, faults.count);
    for (let first = 0; first < patterns.expected.vectors; first += LANES) {
      onRow?.(first);
      if (context.watch.due) await context.watch.pause();
      this.load(patterns, compared, first);
      logs.record(simulator, open, first);
      // More failures can change nothing about a fault whose log is unlike any other.
      if (Number.isInteger(Math.log2(first + LANES))) open = logs.withoutLoners(open);
    }
    if (!shifting) return { logs, missedBreakers: [] };
    const breakers = await shifting.breakers(context);
    shifting.record(logs, breakers);
    const missedBreakers = await shifting.missedBy(patterns, compared, breakers, context.watch);
    for (const fault of breakers) logs.detected[fault] = 1;
    for (const fault of missedBreakers) logs.detected[fault] = 0;
    return { logs, missedBreakers };
  }

  private load({ expected, points, bits }: Patterns, compared: Uint8Array, first: number): void {
    const { simulator, circuit } = this;
    const [word, rows] = [emptyMeasured(circuit), range(first, Math.min(expected.vectors, first + LANES))];
    pack(expected, rows, 0, word);
    simulator.values.set(word.values.subarray(0, circuit.inputCount));
    simulator.known.set(word.known.subarray(0, circuit.inputCount));
    simulator.compared.fill(0);
    for (const [i, { net }] of points.entries()) {
      let lanes = 0;
      for (let lane = 0, at = first * points.length + i; lane < rows.length; lane++, at += points.length)
        if (compared[at] && !(bits[at] & HELD)) lanes |= 1 << lane;
      simulator.compared[this.nodeOf(net)] |= lanes;
    }
    simulator.settle(laneMask(rows.length));
  }
}

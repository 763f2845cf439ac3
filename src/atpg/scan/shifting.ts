/**
 * The faults that break the shifting: on a chain, its enable, its clocks or its resets. They spoil loads and unloads, so one
 * evaluation of the logic says nothing about them. Two arguments settle most, and the rest are shifted bit by bit.
 */

import { inputsOf, UNKNOWN } from "../../circuit/circuit.js";
import type { PinCircuit } from "../../circuit/pins.js";
import type { Context } from "../../sat/solver.js";
import { type ScanPath, ScanPaths, underLevels } from "../../simulation/scan-path.js";
import { LANES, laneMask } from "../../simulation/simulate.js";
import { range } from "../../support/collections.js";
import { Random } from "../../support/random.js";
import type { Watch } from "../../support/watch.js";
import { HELD, type Patterns, type Protocol } from "../../tester/patterns.js";
import type { PlacedCell } from "../../tester/scan.js";
import { costsOf } from "../costs.js";
import { Cube } from "../cube.js";
import type { FaultSimulator } from "../fault-simulator.js";
import type { Faults } from "../faults.js";
import { Logs } from "../logs.js";
import { Miter } from "../miter.js";
import { FREE, type Mode } from "../mode.js";
import type { TracedChain } from "./design.js";
import { controlsOf, missedWhenShifted, seenAt } from "./shifted.js";

const RANDOM_BLOCKS = 2;
const [NO_CELL, MANY] = [-1, -2];

export class Shifting {
  /** One cycle of shifting, with any state and with the clocks open. What the cells take is observed, and what clocks or resets them. */
  readonly mode: Mode;
  private readonly chains: readonly TracedChain[];
  private readonly faults: Faults;
  private found?: number[];

  constructor(
    private readonly simulator: FaultSimulator,
    private readonly circuit: PinCircuit,
    { levels, clocks, outputs }: Omit<Protocol, "pulses">,
  ) {
    this.faults = simulator.faults;
    const [{ measured }, word, paths] = [circuit.pins, underLevels(circuit, levels), new ScanPaths(circuit)];
    this.chains = outputs
      .map((net) => seenAt(circuit, net))
      .map((output) => ({ ...(paths.to(output, word) as ScanPath), output }));
    const inputs = new Uint8Array(circuit.inputCount).map((_, net) => levels.get(net) ?? FREE);
    for (const net of clocks) inputs[net] = FREE;
    const cells = this.chains.flatMap((chain) => [...chain.cells.map(({ flipFlop }) => flipFlop), ...chain.latches]);
    const read = cells.flatMap((cell) => [measured[cell.next], ...controlsOf(circuit, cell)]);
    this.mode = {
      inputs,
      observed: [...read, ...this.chains.map(({ output }) => output)].map((node) => this.faults.nodeOf[node]),
    };
  }

  /** In order. */
  async breakers(context: Context): Promise<number[]> {
    if (this.found) return this.found;
    const { faults, mode } = this;
    const cube = new Cube(faults.logic, mode);
    const { toSee } = costsOf(cube, new Random(1));
    // Only a net that is constant while shifting can open a way that the levels shut.
    const suspects = range(0, faults.count).filter((fault) => {
      const stem = faults.stems[fault];
      return (toSee[stem] < Infinity || cube.values[stem] !== UNKNOWN) && !cube.contradicts(faults.needsOf(fault));
    });
    const [logs, found] = [new Logs(faults.count), [] as number[]];
    this.record(logs, suspects);
    using miter = new Miter(faults, mode, context);
    for (const fault of suspects) if (logs.detected[fault] || (await miter.separating(fault))) found.push(fault);
    this.found = found;
    return found;
  }

  /** What the faults do to one cycle of shifting. It stands in for their fail logs, which may hang on the state at power-up. */
  record(logs: Logs, faults: readonly number[]): void {
    const [{ simulator, mode }, random] = [this, new Random(1)];
    for (let block = 1; block <= RANDOM_BLOCKS; block++) {
      simulator.fill({ mode, inputs: mode.inputs }, () => random.word());
      logs.record(simulator, faults, -block);
    }
  }

  async missedBy(
    patterns: Patterns,
    compared: Uint8Array,
    breakers: readonly number[],
    watch: Watch,
  ): Promise<number[]> {
    const shown = new Set([
      ...this.stuckOnChains(patterns, compared),
      ...this.shownByChainTest(patterns, compared, breakers),
    ]);
    const rest = breakers.filter((fault) => !shown.has(fault));
    const missed = await missedWhenShifted(
      this.circuit,
      this.chains,
      patterns,
      compared,
      rest.map((fault) => this.faults.sites[fault]),
      watch,
    );
    return rest.filter((fault) => missed.has(this.faults.sites[fault]));
  }

  /** All that passes a stuck node comes out as one value. So it shows if the other is expected of a bit that passes it. */
  private stuckOnChains({ points, bits }: Patterns, compared: Uint8Array): number[] {
    /** For each chain and value, the farthest position from which that is expected. A bit that is not clocked passes all. */
    const farthest = this.chains.map(() => [-1, -1]);
    for (let at = 0; at < bits.length; at++) {
      const { cell } = points[at % points.length];
      if (!cell || !compared[at]) continue;
      const own = farthest[cell.chain];
      own[bits[at] & 1] = Math.max(own[bits[at] & 1], bits[at] & HELD ? Infinity : cell.position);
    }
    return this.chains.flatMap(({ nodes }, chain) =>
      nodes.flatMap(({ node, position, after }) =>
        [0, 1]
          .filter((value) => farthest[chain][value ^ after ^ 1] >= position)
          .map((value) => this.faults.numberOf(2 * node + value)),
      ),
    );
  }

  /**
   * Take a fault that reaches only one cell, and suppose that it passes a chain test. Then all cells were loaded rightly, and
   * the unload goes through the healthy states. So it cannot pass if in one of those the cell takes a wrong bit that is compared.
   */
  private shownByChainTest(
    { expected, points, flushes }: Patterns,
    compared: Uint8Array,
    breakers: readonly number[],
  ): number[] {
    const row = flushes.find((flush) => points.every(({ cell }, i) => !cell || compared[flush * points.length + i]));
    if (row === undefined) return [];
    const { simulator, faults, mode } = this;
    const { values, known } = simulator;
    const loads = new Map(
      Array.from(expected.nets, (net, column) => [net, expected.values[row * expected.nets.length + column]]),
    );
    for (const [net, level] of mode.inputs.entries())
      [values[net], known[net]] = [-(level & 1), level === FREE ? 0 : -1];
    simulator.compared.fill(0);
    for (const { cells } of this.chains)
      for (const [position, { flipFlop, after }] of cells.entries()) {
        // Lane t is the state after t cycles.
        const coming = cells.slice(position, position + LANES);
        const lanes = (bitOf: (cell: PlacedCell) => number): number =>
          coming.reduce((word, cell, t) => word | (bitOf(cell) << t), 0);
        values[flipFlop.output] = lanes(
          (cell) => ((loads.get(cell.flipFlop.output) as number) ^ cell.after ^ after) & 1,
        );
        known[flipFlop.output] = lanes((cell) => Number(loads.get(cell.flipFlop.output) !== UNKNOWN));
        simulator.compared[faults.nodeOf[this.circuit.pins.measured[flipFlop.next]]] = laneMask(
          cells.length - 1 - position,
        );
      }
    simulator.settle();
    const [reached, shown] = [this.cellsReached(), [] as number[]];
    simulator.each(
      breakers.filter((fault) => reached[faults.stems[fault]] !== MANY),
      (fault) => shown.push(fault),
    );
    return shown;
  }

  /** For each node, the one observed node that it reaches, or `NO_CELL` or `MANY`. */
  private cellsReached(): Int32Array {
    const { logic } = this.faults;
    const reached = new Int32Array(logic.size).fill(NO_CELL);
    for (const node of this.mode.observed) reached[node] = node;
    for (let node = logic.size - 1; node >= 0; node--)
      for (const input of reached[node] === NO_CELL ? [] : inputsOf(logic, node))
        reached[input] = reached[input] === NO_CELL || reached[input] === reached[node] ? reached[node] : MANY;
    return reached;
  }
}

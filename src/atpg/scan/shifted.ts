/**
 * A scan test cycle by cycle, on many faulty chips at once. Each fault is on two, whose cells come up as all 0 and as all 1,
 * and it counts as shown only if both fail.
 */

import { type FlipFlop, inputsOf, primaryInputs, UNKNOWN } from "../../circuit/circuit.js";
import type { PinCircuit } from "../../circuit/pins.js";
import { vectorsToPass, WideSimulator } from "../../simulation/wide/simulator.js";
import { groupBy } from "../../support/collections.js";
import { Random } from "../../support/random.js";
import type { Watch } from "../../support/watch.js";
import { HELD, type Patterns, type Protocol } from "../../tester/patterns.js";
import type { PlacedCell } from "../../tester/scan.js";
import type { Assignment } from "../faults.js";
import type { TracedChain } from "./design.js";

/** In a circuit with pins, the node behind a flip-flop's clock, set or reset. */
function nodeBehind({ pins: { plain, carried } }: PinCircuit, pin: number | undefined): number[] {
  let net = pin;
  while (net !== undefined && !plain.netNames[net])
    net = inputsOf(plain, net).length === 1 ? inputsOf(plain, net)[0] : undefined;
  return net === undefined ? [] : [carried[net]];
}

/** The nodes that act on a flip-flop at once, and not through what it takes. */
export const controlsOf = (circuit: PinCircuit, { clock, set, reset }: FlipFlop): number[] =>
  [clock, set, reset].flatMap((pin) => nodeBehind(circuit, pin));

/** Where a tester that works through chains sees a net. A cell's state may be a port itself, and then shows its own fault. */
export const seenAt = ({ pins: { plain, carried, measured }, inputCount }: PinCircuit, net: number): number =>
  net < inputCount && plain.flipFlops.some(({ output }) => output === net) ? carried[net] : measured[net];

/** The even lanes come up as 0. */
const POWER_UP = 0xaaaaaaaa | 0;
/** The first two lanes are healthy. */
const HEALTHY = 3;

interface Cell extends PlacedCell {
  /** Rows of the simulator. */
  readonly state: Int32Array;
  readonly next: Int32Array;
  /** The lanes in which its clock works. */
  readonly ticks: Int32Array;
  /** Its place among the patterns' points. */
  readonly point: number;
}

class Chips implements Disposable {
  private readonly wide: WideSimulator;
  private readonly cells: readonly Cell[][];
  private readonly columns: ReadonlyMap<number, number>;
  private readonly protocol: Protocol;
  private readonly random = new Random(1);
  private failed: Int32Array;

  constructor(
    private readonly circuit: PinCircuit,
    private readonly chains: readonly TracedChain[],
    private readonly patterns: Patterns,
    private readonly compared: Uint8Array,
    private readonly sites: readonly Assignment[],
  ) {
    const wide = new WideSimulator(circuit, { vectors: 2 * sites.length + 2 });
    [this.wide, this.protocol, this.failed] = [wide, patterns.protocol as Protocol, new Int32Array(wide.words)];
    this.columns = new Map(Array.from(patterns.expected.nets, (net, column) => [net, column]));
    for (const [node, own] of groupBy(sites.keys(), (i) => sites[i] >> 1)) {
      const [keep, toggle] = [new Int32Array(wide.words).fill(-1), new Int32Array(wide.words)];
      for (const i of own) {
        keep[(i + 1) >> 4] &= ~(HEALTHY << (2 * i + 2));
        toggle[(i + 1) >> 4] |= (HEALTHY * (sites[i] & 1)) << (2 * i + 2);
      }
      wide.force(node, keep, toggle);
    }
    for (let net = 0; net < circuit.inputCount; net++) wide.valuesOf(net).fill(POWER_UP);
    const ticksOf = this.workingClocks();
    let point = patterns.points.findIndex(({ cell }) => cell);
    this.cells = chains.map(({ cells }) =>
      cells.map((cell) => {
        const [state, next] = [cell.flipFlop.output, circuit.pins.measured[cell.flipFlop.next]].map((node) =>
          wide.valuesOf(node),
        );
        return { ...cell, state, next, ticks: ticksOf(cell.flipFlop), point: point++ };
      }),
    );
  }

  /** The faults that have not been shown. */
  get missed(): Assignment[] {
    return this.sites.filter((_, i) => ((this.failed[(i + 1) >> 4] >>> (2 * i + 2)) & HEALTHY) !== HEALTHY);
  }

  /** Until every fault is shown. If a healthy chip would fail, the netlist does more than we model, and nothing counts from there. */
  async run(watch: Watch): Promise<void> {
    const length = this.cells.reduce((most, cells) => Math.max(most, cells.length), 0);
    for (let row = 0; row <= this.patterns.expected.vectors; row++)
      for (let cycle = 0; cycle <= length; cycle++) {
        if (watch.due) await watch.pause();
        const before = this.failed.slice();
        if (cycle < length) this.shift(row, cycle, length);
        else if (row < this.patterns.expected.vectors) this.capture(row);
        if (this.failed[0] & HEALTHY) {
          this.failed = before;
          return;
        }
        if (this.failed.some((word, i) => word !== before[i]) && this.missed.length === 0) return;
      }
  }

  [Symbol.dispose](): void {
    this.wide[Symbol.dispose]();
  }

  private workingClocks(): (flipFlop: FlipFlop) => Int32Array {
    const { wide, circuit, protocol } = this;
    const nodes = [...new Set(circuit.pins.plain.flipFlops.flatMap((flipFlop) => nodeBehind(circuit, flipFlop.clock)))];
    // A clock gate's latch has taken its enable by the time of the pulse.
    for (const [net, level] of protocol.levels) this.drive(net, level);
    this.settle(circuit.pins.plain.flipFlops.filter(({ isLatch }) => isLatch));
    const atRest = nodes.map((node) => wide.valuesOf(node).slice());
    for (const net of protocol.clocks) this.drive(net, 1 - (protocol.levels.get(net) as number));
    this.settle([]);
    const ticks = new Map(nodes.map((node, i) => [node, wide.valuesOf(node).map((word, at) => word ^ atRest[i][at])]));
    return (flipFlop) => ticks.get(nodeBehind(circuit, flipFlop.clock)[0]) ?? new Int32Array(wide.words).fill(-1);
  }

  /** A tester fills in what the patterns leave open. */
  private drive(net: number, value: number): void {
    this.wide.valuesOf(net).fill(-(value === UNKNOWN ? this.random.below(2) : value));
  }

  private given(row: number, net: number): number {
    const { values, nets } = this.patterns.expected;
    return values[row * nets.length + (this.columns.get(net) as number)] ?? UNKNOWN;
  }

  /** With these latches open. */
  private settle(latches: readonly FlipFlop[]): void {
    const { wide, circuit } = this;
    wide.kernel.simulate();
    for (const { output, next } of latches) wide.valuesOf(output).set(wide.valuesOf(circuit.pins.measured[next]));
    if (latches.length > 0) wide.kernel.simulate();
  }

  private compare(node: number, row: number, point: number): void {
    const at = row * this.patterns.points.length + point;
    if (!this.compared[at]) return;
    const [shown, expected] = [this.wide.valuesOf(node), -(this.patterns.bits[at] & 1)];
    for (let word = 0; word < shown.length; word++) this.failed[word] |= shown[word] ^ expected;
  }

  private clock({ state, next, ticks }: Cell): void {
    for (let word = 0; word < state.length; word++) state[word] ^= (state[word] ^ next[word]) & ticks[word];
  }

  /** Loads the row, while the one before is unloaded. */
  private shift(row: number, cycle: number, length: number): void {
    const { chains } = this;
    for (const [net, level] of cycle === 0 ? this.protocol.levels : []) this.drive(net, level);
    for (const [chain, cells] of this.cells.entries()) {
      const cell: Cell | undefined = cells[cycle - length + cells.length];
      const load = cell ? this.given(row, cell.flipFlop.output) : UNKNOWN;
      this.drive(chains[chain].input, load === UNKNOWN ? load : load ^ (cell?.before ?? 0));
    }
    this.settle(chains.flatMap(({ latches }) => latches));
    for (const [chain, cells] of this.cells.entries())
      if (row > 0 && cycle < cells.length) this.compare(chains[chain].output, row - 1, cells[cycle].point);
    for (const cells of this.cells) for (const cell of cells) this.clock(cell);
  }

  private capture(row: number): void {
    const { circuit, patterns, chains } = this;
    for (const net of primaryInputs(patterns.circuit)) if (this.columns.has(net)) this.drive(net, this.given(row, net));
    this.settle(chains.flatMap(({ latches }) => latches));
    for (const [point, { net, cell }] of patterns.points.entries())
      if (!cell) this.compare(seenAt(circuit, net), row, point);
    for (const cell of this.cells.flat())
      if (!(patterns.bits[row * patterns.points.length + cell.point] & HELD)) this.clock(cell);
  }
}

/** Those of the stuck nodes that the patterns do not show. */
export async function missedWhenShifted(
  circuit: PinCircuit,
  chains: readonly TracedChain[],
  patterns: Patterns,
  compared: Uint8Array,
  sites: readonly Assignment[],
  watch: Watch,
): Promise<Set<Assignment>> {
  const [missed, most] = [new Set<Assignment>(), vectorsToPass(circuit) / 2 - 1];
  if (!compared.includes(1)) return new Set(sites);
  for (let first = 0; first < sites.length; first += most) {
    using chips = new Chips(circuit, chains, patterns, compared, sites.slice(first, first + most));
    await chips.run(watch);
    for (const site of chips.missed) missed.add(site);
  }
  return missed;
}

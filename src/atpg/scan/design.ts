/** The scan chains of a netlist, with the inputs that work them, found from the netlist alone. */

import {
  type Circuit,
  type FlipFlop,
  faninCone,
  flipFlopName,
  inputsOf,
  inverts,
  primaryInputs,
} from "../../circuit/circuit.js";
import type { Measured } from "../../simulation/measured.js";
import { type ScanPath, ScanPaths, underLevels } from "../../simulation/scan-path.js";
import { controllingValue, LANES } from "../../simulation/simulate.js";
import { InputError, type Warn } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { formatNumber, listed, plural, printable, quoted } from "../../support/words.js";
import type { Protocol } from "../../tester/patterns.js";

/** An input that sets or resets cells when it leaves its level. */
export interface Reset {
  readonly input: number;
  /** The value that each of those cells gets. */
  readonly forced: ReadonlyMap<FlipFlop, number>;
}

export interface TracedChain extends ScanPath {
  readonly output: number;
}

export interface ScanDesign extends Omit<Protocol, "pulses"> {
  readonly chains: readonly TracedChain[];
  /** The inputs that make the chains shift. */
  readonly enables: readonly number[];
  readonly resets: readonly Reset[];
  /** The inputs that clocks, sets and resets hang on. They keep their levels during a capture too. */
  readonly held: readonly number[];
}

type Levels = Map<number, number>;

const HOW_TO_ASK = "Name each input that shifting needs with --scan-enable NAME=1 or NAME=0";
const LIKE_SCAN_OUTPUT = /so|scan|sout|tdo/i;

const cellsOf = (chains: readonly TracedChain[]): FlipFlop[] =>
  chains.flatMap(({ cells }) => cells.map(({ flipFlop }) => flipFlop));
const forcesOf = (cells: readonly FlipFlop[]): number[] =>
  cells.flatMap(({ set, reset }) => [set ?? [], reset ?? []].flat());

class Finder {
  private readonly paths: ScanPaths;
  private readonly inputs: ReadonlySet<number>;

  constructor(private readonly circuit: Circuit) {
    [this.paths, this.inputs] = [new ScanPaths(circuit), new Set(primaryInputs(circuit))];
  }

  refuse(cause: string): never {
    throw new InputError(`${this.circuit.name} ${cause}`);
  }

  /** The levels without which one of these cells would be set or reset. */
  restingLevels(cells: readonly FlipFlop[]): Levels {
    const { circuit } = this;
    const wanted: Levels = new Map(forcesOf(cells).map((net) => [net, 0]));
    for (const [net, level] of wanted) {
      const [inputs, value] = [inputsOf(circuit, net), level ^ inverts(circuit.op[net])];
      const isForced = inputs.length === 1 || controllingValue(circuit.op[net]) === value - 1;
      for (const input of isForced ? inputs : []) if (!wanted.has(input)) wanted.set(input, value);
    }
    return new Map([...wanted].filter(([net]) => this.inputs.has(net)));
  }

  /** The clocks that come straight from inputs, at rest. A lock-up latch is open then. */
  plainClocks(cells: readonly FlipFlop[]): Levels {
    const word = underLevels(this.circuit, []);
    return new Map(
      cells.flatMap(({ clock, edge }) => {
        const path = clock === undefined ? undefined : this.paths.to(clock, word);
        return path && path.cells.length === 0 && this.inputs.has(path.input)
          ? [[path.input, path.inverts ^ Number(edge === "falling")]]
          : [];
      }),
    );
  }

  /** From each input the longest one, since cells along it may be outputs too. */
  chainsIn(word: Measured, lane = 0): TracedChain[] {
    const { outputs, portCount, netNames } = this.circuit;
    const worth = ({ cells, output }: TracedChain): number =>
      2 * cells.length + Number(LIKE_SCAN_OUTPUT.test(netNames[output]));
    const best = new Map<number, TracedChain>();
    for (const output of outputs.subarray(0, portCount)) {
      const path = this.paths.to(output, word, lane);
      if (!path?.cells.length || !this.inputs.has(path.input)) continue;
      const [chain, rival] = [{ ...path, output }, best.get(path.input)];
      if (!rival || worth(chain) > worth(rival)) best.set(path.input, chain);
    }
    return [...best.values()];
  }

  /** The inputs and levels that would each string the most cells together, if that is more than now. */
  bestEnables(levels: Levels, strung: number): [net: number, level: number][] {
    const tried = [...this.inputs]
      .filter((net) => !levels.has(net))
      .flatMap((net) => [0, 1].map((level): [number, number] => [net, level]));
    const counts: number[] = [];
    for (let first = 0; first < tried.length; first += LANES) {
      const own = tried.slice(first, first + LANES);
      const word = underLevels(this.circuit, levels, ({ values, known }) => {
        for (const [lane, [net, level]] of own.entries())
          [values[net], known[net]] = [values[net] | (level << lane), known[net] | (1 << lane)];
      });
      for (const lane of own.keys()) counts.push(cellsOf(this.chainsIn(word, lane)).length);
    }
    const most = counts.reduce((a, b) => Math.max(a, b), strung + 1);
    return tried.filter((_, i) => counts[i] === most);
  }

  /** Adds to `enables` until no more cells can be strung together. */
  chainsUnder(resting: Levels, enables: Levels, total: number): TracedChain[] {
    for (;;) {
      const levels = new Map([...resting, ...enables]);
      const chains = this.chainsIn(underLevels(this.circuit, levels));
      const strung = cellsOf(chains).length;
      const best = strung < total ? this.bestEnables(levels, strung) : [];
      if (best.length > 1 && enables.size === 0)
        this.refuse(
          `may have ${listed(
            best.map((pair) => this.spelt(pair)),
            4,
            " or ",
          )} as its scan enable. Choose with --scan-enable NAME=LEVEL`,
        );
      if (best.length !== 1) return chains;
      enables.set(...best[0]);
    }
  }

  spelt([net, level]: readonly [number, number]): string {
    return `${printable(this.circuit.netNames[net])}=${level}`;
  }

  /** Each with the level from which its first edge clocks the cells. */
  clocksOf(cells: readonly FlipFlop[], levels: Levels): Levels {
    const { circuit } = this;
    const [word, clocks] = [underLevels(circuit, levels), new Map<number, number>()];
    for (const cell of cells) {
      const name = quoted(flipFlopName(circuit, cell));
      const path = cell.clock === undefined ? undefined : this.paths.to(cell.clock, word);
      if (!path || path.cells.length + path.latches.length > 0 || !this.inputs.has(path.input))
        return this.refuse(
          `has no input that is the clock of the scan cell ${name}. ${HOW_TO_ASK}. A clock gate with a latch is not supported`,
        );
      const rest = path.inverts ^ Number(cell.edge === "falling");
      if (clocks.get(path.input) === 1 - rest)
        this.refuse(
          `has scan cells on both edges of ${quoted(circuit.netNames[path.input])}, such as ${name}, which is not supported`,
        );
      clocks.set(path.input, rest);
    }
    return clocks;
  }

  resetsOf(cells: readonly FlipFlop[], levels: Levels, inputs: readonly number[]): Reset[] {
    return inputs.flatMap((input) => {
      const { values, known } = underLevels(this.circuit, [...levels, [input, 1 - (levels.get(input) as number)]]);
      const holds = (net?: number): boolean => net !== undefined && (values[net] & 1) === 1;
      const forced = new Map(
        cells.filter(({ set, reset }) => holds(set) || holds(reset)).map((cell) => [cell, Number(holds(cell.set))]),
      );
      return forced.size > 0 && forcesOf(cells).every((net) => known[net]) ? { input, forced } : [];
    });
  }
}

function givenLevels(circuit: Circuit, given: Readonly<Record<string, number>>): Levels {
  const inputs = new Map(primaryInputs(circuit).map((net) => [circuit.netNames[net], net]));
  return new Map(
    Object.entries(given).map(([name, level]) => {
      const net = inputs.get(name);
      if (net === undefined)
        throw new InputError(
          `--scan-enable: ${circuit.name} has no input ${quoted(name)}.${didYouMean(name, inputs.keys())}`,
        );
      if (level !== 0 && level !== 1)
        throw new InputError(`--scan-enable: the level of ${quoted(name)} must be 0 or 1`);
      return [net, level];
    }),
  );
}

/** `given` has levels at which the chains shift, by the input's name. */
export function findScan(circuit: Circuit, given: Readonly<Record<string, number>>, warn: Warn): ScanDesign {
  const [finder, enables] = [new Finder(circuit), givenLevels(circuit, given)];
  const [flipFlops, isGiven] = [circuit.flipFlops.filter(({ isLatch }) => !isLatch), enables.size > 0];
  if (flipFlops.every(({ clock }) => clock === undefined))
    finder.refuse("has no scan cells, and STIL needs scan chains. Write the patterns as CSV");
  const plainClocks = finder.plainClocks(flipFlops);
  for (const net of enables.keys())
    if (plainClocks.has(net))
      throw new InputError(
        `--scan-enable: ${quoted(circuit.netNames[net])} is a clock of ${circuit.name}, and cannot be held`,
      );
  const chains = finder.chainsUnder(
    new Map([...plainClocks, ...finder.restingLevels(flipFlops)]),
    enables,
    flipFlops.length,
  );
  const cells = cellsOf(chains);
  const share = `${formatNumber(cells.length)} of its ${plural(flipFlops.length, "flip-flop")}`;
  if (cells.length === 0)
    finder.refuse(`has no scan chain that could be traced from an input to an output. ${HOW_TO_ASK}, or write CSV`);
  if (!isGiven && 2 * cells.length <= flipFlops.length)
    finder.refuse(
      `shifts through only ${share}${[...enables].map((pair) => ` with ${finder.spelt(pair)}`).join("")}. ${HOW_TO_ASK}`,
    );
  if (cells.length < flipFlops.length)
    warn(`the scan chains of ${circuit.name} hold ${share}. The others count as unknown`);
  const controls = new Map([...finder.restingLevels(cells), ...enables]);
  const clocks = finder.clocksOf(cells, controls);
  const toClocks = faninCone(
    circuit,
    cells.map(({ clock }) => clock as number),
  );
  const toForces = faninCone(circuit, forcesOf(cells));
  const held = [...clocks.keys(), ...controls.keys()].filter((net) => toClocks[net] || toForces[net]);
  for (const net of enables.keys())
    if (held.includes(net))
      warn(
        `clocks or resets hang on ${quoted(circuit.netNames[net])}, so it keeps its level in every capture. Faults that need the other are listed as aborted`,
      );
  const scanInputs = new Set(chains.map(({ input }) => input));
  const others = primaryInputs(circuit).filter((net) => !scanInputs.has(net));
  return {
    chains,
    held,
    levels: new Map(others.map((net) => [net, clocks.get(net) ?? controls.get(net) ?? 0])),
    clocks: [...clocks.keys()],
    outputs: chains.map(({ output }) => output),
    enables: [...enables.keys()],
    resets: finder.resetsOf(
      cells,
      controls,
      held.filter((net) => !toClocks[net]),
    ),
  };
}

/** From a STIL file to the patterns of one netlist. */

import { type Circuit, inputPorts, UNKNOWN } from "../../../circuit/circuit.js";
import { flipFlopName } from "../../../circuit/clock.js";
import { located, type Warn } from "../../../support/errors.js";
import { plural, quoted } from "../../../support/words.js";
import { HELD, MASKED, type Patterns, type Point } from "../../../tester/patterns.js";
import type { ScanChain } from "../../../tester/scan.js";
import type { NetNames } from "../../observations/net-names.js";
import { PatternTable } from "../table.js";
import { CellFinder, type PlacedCell } from "./cells.js";
import { type DeclaredChain, declaredChains } from "./chains.js";
import { markClocking } from "./clocking.js";
import { Interpreter } from "./interpreter.js";
import type { ScanPattern } from "./recorder.js";
import { type Signal, Signals } from "./signals.js";
import { named, parseStil, type Refuse, refuser } from "./syntax.js";

/** Each signal's net. A netlist without scan cells, such as a .bench file, lacks the clock and the scan pins. */
function netsOf(
  signals: readonly Signal[],
  names: NetNames,
  optional: ReadonlySet<number>,
  refuse: Refuse,
): (number | undefined)[] {
  const { circuit } = names;
  const nets = signals.map(({ name }) => {
    const matches = names.matches(circuit.netByName.has(name) ? name : name.replace(/^\\| $/g, ""));
    return matches.length === 1 ? circuit.netByName.get(matches[0]) : undefined;
  });
  const given = new Set([...nets, ...circuit.flipFlops.map(({ output }) => output)]);
  const lacksInputs = inputPorts(circuit).some((net) => !given.has(net));
  for (const [signal, at] of signals.entries()) {
    const { name, direction } = at;
    const net = nets[signal];
    if (net === undefined && !optional.has(signal) && (direction === "Out" || (direction === "In" && lacksInputs)))
      refuse(
        `${circuit.name} has no port ${quoted(name)}.${names.suggestion(name) || " Are these the patterns of this netlist?"}`,
        at,
      );
    if (direction === "In" && net !== undefined && net >= circuit.inputCount)
      refuse(`the patterns drive ${quoted(name)}, which is no input of ${circuit.name}`, at);
  }
  return nets;
}

function scanChainOf(circuit: Circuit, name: string, input: string, cells: readonly PlacedCell[]): ScanChain {
  return {
    name,
    input,
    cells: cells.map(({ flipFlop, after }) => ({
      name: flipFlopName(circuit, flipFlop),
      state: circuit.netNames[flipFlop.output],
      captured: circuit.netNames[flipFlop.next],
      inverted: after === 1,
    })),
  };
}

/** Tessent counts its chain test and its scan test each from 0. */
function scanTestStart(patterns: readonly ScanPattern[]): number {
  const start = patterns.findIndex(({ label }, row) => row > 0 && label === 0);
  return start > 0 && patterns.slice(0, start).every(({ pulsed }) => pulsed.length === 0) ? start : 0;
}

function patternsIn(
  text: string,
  refuse: Refuse,
): {
  signals: readonly Signal[];
  chains: DeclaredChain[];
  patterns: ScanPattern[];
  shiftLevels?: Uint8Array;
} {
  const tree = parseStil(text, refuse);
  for (const at of named(tree, "Include")) refuse("Include is not supported: put that file's text in its place", at);
  const signals = new Signals(tree, refuse);
  const chains = declaredChains(tree, signals, refuse);
  const interpreter = new Interpreter(tree, text.length, signals, chains, refuse);
  const patterns = interpreter.patterns();
  if (patterns.length === 0) refuse("this STIL file holds no patterns. Is it only the test protocol?", { line: 1 });
  return { signals: signals.all, chains, patterns, shiftLevels: interpreter.shiftLevels };
}

export function readStil(text: string, file: string, names: NetNames, warn: Warn): Patterns {
  const [{ circuit }, refuse] = [names, refuser(file)];
  const { signals, chains, patterns, shiftLevels } = patternsIn(text, refuse);
  const optional = new Set([
    ...chains.flatMap(({ input, output }) => [input, output]),
    ...patterns.flatMap(({ pulsed }) => pulsed),
  ]);
  const nets = netsOf(signals, names, optional, refuse);
  const finder = new CellFinder(circuit, nets, shiftLevels, refuse);
  const placed = chains.map((chain) => finder.cellsOf(chain));
  const cells = placed.flat().map(({ flipFlop }) => flipFlop);
  const having = (direction: string, fits: (net: number) => boolean): [signal: number, net: number][] =>
    nets.flatMap((net, signal) =>
      net !== undefined && [direction, "InOut"].includes(signals[signal].direction) && fits(net) ? [[signal, net]] : [],
    );
  const [driven, measured] = [having("In", (net) => net < circuit.inputCount), having("Out", () => true)];
  const points: Point[] = [
    ...measured.map(([signal, net]) => ({ pin: signals[signal].name, net, inverted: 0 })),
    ...placed.flatMap((list, chain) =>
      list.map(({ flipFlop: { next, output }, after }, position) => ({
        pin: signals[chains[chain].output].name,
        net: next,
        inverted: after,
        cell: { chain, position, state: output },
      })),
    ),
  ];
  const states = circuit.flipFlops.map(({ output }) => output);
  const table = new PatternTable(circuit, file, [...driven.map(([, net]) => net), ...states], points, patterns.length);
  const { inputs, bits } = table;
  for (const [row, { levels, expected, loads, unloads }] of patterns.entries()) {
    const first = row * inputs.nets.length;
    let at = row * points.length;
    for (const [signal, net] of driven) inputs.values[first + table.columnOf(net)] = levels?.[signal] ?? UNKNOWN;
    for (const [signal] of measured) bits[at++] = expected?.[signal] ?? UNKNOWN;
    for (const [chain, list] of placed.entries())
      for (let position = 0; position < list.length; position++) {
        const [{ flipFlop, before }, load] = [list[position], loads[chain]?.[position] ?? UNKNOWN];
        if (load !== UNKNOWN) inputs.values[first + table.columnOf(flipFlop.output)] = load ^ before;
        bits[at++] = unloads?.[chain]?.[position] ?? UNKNOWN;
      }
  }
  const pulses = patterns.map(({ pulsed }) => pulsed.map((signal) => table.columnOf(nets[signal] ?? -1)));
  markClocking(circuit, table, cells, pulses);
  const say = (row: number, message: string): void => warn(located({ file, line: patterns[row].line }, message));
  const isLost = (bit: number): boolean => (bit & (MASKED | HELD | UNKNOWN)) === MASKED;
  const lost = bits.reduce((count, bit) => count + Number(isLost(bit)), 0);
  if (lost > 0)
    say(
      Math.floor(bits.findIndex(isLost) / points.length),
      `masked ${plural(lost, "expected value")}, the first in this pattern: each hangs on a clock of unknown value, or on the order of edges within a pulse`,
    );
  const scanStart = scanTestStart(patterns);
  const odd = patterns.findIndex(({ label }, row) => label !== undefined && label !== row && label !== row - scanStart);
  if (odd >= 0)
    say(odd, `this is labelled pattern ${patterns[odd].label}, but fail logs must count from 0 and call it ${odd}`);
  const scan = chains.map(({ name, input }, chain) => scanChainOf(circuit, name, signals[input].name, placed[chain]));
  return table.checked(scan, scanStart, (row) => patterns[row].line, warn);
}

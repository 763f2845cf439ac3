/** From a STIL file to the patterns of one netlist. */

import { inputPorts, UNKNOWN } from "../../../circuit/circuit.js";
import { InputError, located, type Place, type Warn } from "../../../support/errors.js";
import { formatNumber, plural, quoted } from "../../../support/words.js";
import { cellPoints, HELD, MASKED, type Patterns, type Point } from "../../../tester/patterns.js";
import { type PlacedCell, scanChainOf } from "../../../tester/scan.js";
import { type LongText, longTextOf, type OpenFile } from "../../long-text.js";
import type { NetNames } from "../../observations/net-names.js";
import { PatternTable } from "../table.js";
import { CellFinder } from "./cells.js";
import { type DeclaredChain, declaredChains } from "./chains.js";
import { markClocking } from "./clocking.js";
import { shiftControls } from "./controls.js";
import { Interpreter } from "./interpreter.js";
import { type Signal, Signals, type Waveform } from "./signals.js";
import type { PatternStore } from "./store.js";
import { parseStil, type Reading, type Refuse, refuser } from "./syntax.js";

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

/** Tessent counts its chain test and its scan test each from 0. */
function scanTestStart({ labels, pulsed }: PatternStore): number {
  const start = labels.view().indexOf(0, 1);
  return start > 0 && pulsed.slice(0, start).every(({ length }) => length === 0) ? start : 0;
}

/** The file that an `Include` names, from the file that it stands in. Throws an `InputError`. */
export type StilIncluder = (name: string, from: string) => OpenFile;
const MOST_INCLUDES = 10_000;

function readingOf({ file, size }: LongText, warn: Warn, includer?: StilIncluder): Reading {
  const refuse = refuser(file);
  let count = 0;
  const include: Reading["include"] = (name, at) => {
    if (!includer) return refuse("patterns that are given as text can Include no file. Read them with readDevices", at);
    if (++count > MOST_INCLUDES)
      refuse(`more than ${formatNumber(MOST_INCLUDES)} files are included, which is the limit`, at);
    try {
      return longTextOf(includer(name, at.file ?? file), warn);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return refuse(`cannot include ${quoted(name)}: ${error.reason}`, at);
    }
  };
  return { refuse, include, characters: size };
}

function patternsIn(
  text: LongText,
  reading: Reading,
): { signals: readonly Signal[]; chains: DeclaredChain[]; store: PatternStore; shifting?: readonly Waveform[] } {
  const { refuse } = reading;
  const tree = parseStil(text, reading);
  const signals = new Signals(tree, refuse);
  const chains = declaredChains(tree, signals, refuse);
  const interpreter = new Interpreter(tree, reading, signals, chains);
  const store = interpreter.patterns();
  if (store.count === 0) refuse("this STIL file holds no patterns. Is it only the test protocol?", { line: 1 });
  return { signals: signals.all, chains, store, shifting: interpreter.shifting };
}

/** `driven` and `measured` are signals with their nets. */
function fill(
  table: PatternTable,
  store: PatternStore,
  driven: readonly (readonly [number, number])[],
  measured: readonly (readonly [number, number])[],
  placed: readonly (readonly PlacedCell[])[],
): void {
  const { inputs, bits } = table;
  const ofCells = (value: (cell: PlacedCell, chain: number, position: number) => number): number[] =>
    placed.flatMap((list, chain) => list.map((cell, position) => value(cell, chain, position)));
  const sources = [
    ...driven.map(([signal]) => signal),
    ...ofCells((_, chain, position) => store.loads[chain] + position),
  ];
  const columns = [...driven.map(([, net]) => net), ...ofCells(({ flipFlop }) => flipFlop.output)].map((net) =>
    table.columnOf(net),
  );
  const inverted = [...driven.map(() => 0), ...ofCells(({ before }) => before)];
  const compared = [
    ...measured.map(([signal]) => store.expected + signal),
    ...ofCells((_, chain, position) => store.unloads[chain] + position),
  ];
  let [first, at] = [0, 0];
  for (const row of store.drain()) {
    for (let i = 0; i < sources.length; i++)
      if (row[sources[i]] !== UNKNOWN) inputs.values[first + columns[i]] = row[sources[i]] ^ inverted[i];
    for (let i = 0; i < compared.length; i++) bits[at++] = row[compared[i]];
    first += inputs.nets.length;
  }
}

export function readStil(text: LongText, names: NetNames, warn: Warn, includer?: StilIncluder): Patterns {
  const [{ circuit }, { file }, reading] = [names, text, readingOf(text, warn, includer)];
  const { refuse } = reading;
  const { signals, chains, store, shifting } = patternsIn(text, reading);
  const pulseLists = [...new Set(store.pulsed)];
  const optional = new Set([...chains.flatMap(({ input, output }) => [input, output]), ...pulseLists.flat()]);

  const nets = netsOf(signals, names, optional, refuse);
  const having = (direction: string, fits: (net: number) => boolean): [signal: number, net: number][] =>
    nets.flatMap((net, signal) =>
      net !== undefined && [direction, "InOut"].includes(signals[signal].direction) && fits(net) ? [[signal, net]] : [],
    );
  const [driven, measured] = [having("In", (net) => net < circuit.inputCount), having("Out", () => true)];
  const levels = new Map(driven.map(([signal, net]) => [net, shifting?.[signal].level ?? UNKNOWN]));
  for (const [net, level] of levels) if (level === UNKNOWN) levels.delete(net);
  const finder = new CellFinder(circuit, nets, levels, refuse);
  const placed = chains.map((chain) => finder.cellsOf(chain));
  const cells = placed.flat().map(({ flipFlop }) => flipFlop);
  const points: Point[] = [
    ...measured.map(([signal, net]) => ({ pin: signals[signal].name, net, inverted: 0 })),
    ...placed.flatMap((list, chain) => cellPoints(signals[chains[chain].output].name, chain, list)),
  ];
  const states = circuit.flipFlops.map(({ output }) => output);
  const table = new PatternTable(circuit, file, [...driven.map(([, net]) => net), ...states], points, store.count);
  fill(table, store, driven, measured, placed);
  const pulsedColumns = new Map(
    pulseLists.map((list) => [list, list.map((signal) => table.columnOf(nets[signal] ?? -1))]),
  );
  markClocking(
    circuit,
    table,
    cells,
    store.pulsed.map((list) => pulsedColumns.get(list) as number[]),
  );
  const placeOf = (row: number): Place => ({ file, ...store.placeOf(row) });
  const isLost = (bit: number): boolean => (bit & (MASKED | HELD | UNKNOWN)) === MASKED;
  const lost = table.bits.reduce((count, bit) => count + Number(isLost(bit)), 0);
  if (lost > 0)
    warn(
      located(
        placeOf(Math.floor(table.bits.findIndex(isLost) / points.length)),
        `masked ${plural(lost, "expected value")}, the first in this pattern: each hangs on a clock of unknown value, or on the order of edges within a pulse`,
      ),
    );
  const [scanStart, labels] = [scanTestStart(store), store.labels.view()];
  const odd = labels.findIndex((label, row) => label >= 0 && label !== row && label !== row - scanStart);
  if (odd >= 0)
    warn(
      located(
        placeOf(odd),
        `this is labelled pattern ${labels[odd]}, but fail logs must count from 0 and call it ${odd}`,
      ),
    );
  const scan = chains.map(({ name, input }, chain) => scanChainOf(circuit, name, signals[input].name, placed[chain]));
  const netsAmong = (some: readonly number[]): number[] => some.flatMap((signal) => nets[signal] ?? []);
  const scanIns = netsAmong(chains.map(({ input }) => input));
  const controls = [
    ...netsAmong(pulseLists.flat()),
    ...scanIns,
    ...shiftControls(circuit, levels, finder.traced, scanIns),
  ];
  return {
    ...table.checked(scan, scanStart, placeOf, warn),
    cycles: store.cycles,
    protocol:
      cells.length > 0 && finder.traced.length === cells.length
        ? {
            levels,
            clocks: driven.flatMap(([signal, net]) => (shifting?.[signal].pulses ? net : [])),
            outputs: netsAmong(chains.map(({ output }) => output)),
            pulses: store.pulsed.map(netsAmong),
          }
        : undefined,
    controls: controls.map((net) => circuit.netNames[net]),
  };
}

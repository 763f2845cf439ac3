/**
 * Scan patterns: a load, the inputs, a look at the outputs, at most one pulse of the clocks, and an unload.
 *
 * A reset acts at once, which one evaluation of the logic cannot show. So it rests, or is used in one of two ways that make
 * no difference: it is pulsed after the clock and only its own cells are compared, or it is held with those loaded as it would
 * leave them.
 */

import { type Circuit, inputPorts, primaryInputs, UNKNOWN } from "../../circuit/circuit.js";
import { PatternTable } from "../../formats/patterns/table.js";
import { healthyValues } from "../../simulation/respond.js";
import { cellPoints, HELD, type Patterns, type Point } from "../../tester/patterns.js";
import { scanChainOf } from "../../tester/scan.js";
import { Grader } from "../grader.js";
import { FREE, type Mode, type Pattern } from "../mode.js";
import type { Plan } from "../plan.js";
import type { ScanDesign } from "./design.js";

interface ScanMode extends Mode {
  readonly pulses: readonly number[];
  /** The points that the tester compares. */
  readonly compares: (point: Point) => boolean;
}

/** As shifted in. Every cell passes on each value after each. */
const CHAIN_TEST = [0, 0, 1, 1];

function pointsOf(circuit: Circuit, { chains }: ScanDesign): Point[] {
  const inputs = new Set(primaryInputs(circuit));
  const outputs = [...new Set(circuit.outputs.subarray(0, circuit.portCount))].filter((net) => !inputs.has(net));
  return [
    ...outputs.map((net) => ({ pin: circuit.netNames[net], net, inverted: 0 })),
    ...chains.flatMap(({ output, cells }, chain) => cellPoints(circuit.netNames[output], chain, cells)),
  ];
}

function tableOf(
  circuit: Circuit,
  design: ScanDesign,
  points: readonly Point[],
  patterns: readonly Pattern[],
): Patterns {
  const driven = inputPorts(circuit);
  const table = new PatternTable(circuit, circuit.name, driven, points, patterns.length);
  const { inputs, bits } = table;
  for (const [row, pattern] of patterns.entries())
    for (const net of driven) inputs.values[row * inputs.nets.length + table.columnOf(net)] = pattern.inputs[net];
  bits.set(healthyValues(circuit, inputs, table.pointNets));
  const modes = patterns.map(({ mode }) => mode as ScanMode);
  for (const [row, { pulses, compares }] of modes.entries())
    for (const [i, point] of points.entries()) {
      const at = row * points.length + i;
      if (point.cell && pulses.length === 0)
        bits[at] = (patterns[row].inputs[point.cell.state] ^ point.inverted) | HELD;
      else bits[at] = bits[at] === UNKNOWN || !compares(point) ? UNKNOWN : bits[at] ^ point.inverted;
    }
  const chains = design.chains.map(({ input, cells }, i) =>
    scanChainOf(circuit, `chain${i + 1}`, circuit.netNames[input], cells),
  );
  const { levels, clocks, outputs } = design;
  const protocol = { levels, clocks, outputs, pulses: modes.map(({ pulses }) => pulses) };
  return {
    ...table.checked(
      chains,
      0,
      () => ({}),
      () => {},
    ),
    protocol,
  };
}

export function scanPlan(circuit: Circuit, design: ScanDesign): Plan {
  const { chains, levels, clocks, held, enables, resets } = design;
  const points = pointsOf(circuit, design);
  const grader = new Grader(
    circuit,
    points.map(({ net }) => net),
    design,
  );
  const cells = chains.flatMap((chain) => chain.cells);
  const modeOf = (
    fixed: readonly (readonly number[])[],
    pulses: readonly number[],
    compares: ScanMode["compares"],
  ): ScanMode => {
    const inputs = new Uint8Array(circuit.inputCount).fill(UNKNOWN);
    for (const net of [...primaryInputs(circuit), ...cells.map(({ flipFlop }) => flipFlop.output)]) inputs[net] = FREE;
    for (const [net, level] of [...atLevels(held), ...fixed]) inputs[net] = level;
    return { inputs, pulses, compares, observed: points.filter(compares).map(({ net }) => grader.nodeOf(net)) };
  };
  const atLevels = (nets: readonly number[]): number[][] => nets.map((net) => [net, levels.get(net) as number]);
  const opposite = (net: number): number[][] => [[net, 1 - (levels.get(net) as number)]];
  const anyCapture = modeOf([], clocks, () => true);
  const kept = enables.filter((net) => held.includes(net));
  const loosened = modeOf(
    kept.map((net) => [net, FREE]),
    clocks,
    () => true,
  );
  const resetModes = resets.flatMap(({ input, forced }) => {
    const [active] = opposite(input);
    const states = new Map(Array.from(forced, ([{ output }, value]) => [output, value]));
    return [
      modeOf([...atLevels(enables), active], [...clocks, input], ({ cell }) => states.has(cell?.state ?? -1)),
      modeOf([active, ...states], clocks, () => true),
    ];
  });
  const loads = chains.flatMap((chain) =>
    chain.cells.map(({ flipFlop, before }, position) => [
      flipFlop.output,
      CHAIN_TEST[position % CHAIN_TEST.length] ^ before,
    ]),
  );
  const chainTest = modeOf(loads, [], ({ cell }) => !cell);
  return {
    grader,
    // A capture that shifts shows next to nothing of the logic, so it is kept for the faults that need it.
    modes: [
      modeOf(enables.filter((net) => !held.includes(net)).flatMap(opposite), clocks, () => true),
      anyCapture,
      ...resetModes,
    ],
    anyCapture,
    beyond:
      kept.length > 0
        ? { ...loosened, observed: [...loosened.observed, ...(grader.shifting?.mode.observed ?? [])] }
        : undefined,
    opening: (random) => [
      { mode: chainTest, inputs: chainTest.inputs.map((level) => (level === FREE ? random.below(2) : level)) },
    ],
    tabulate: (patterns) => tableOf(circuit, design, points, patterns),
  };
}

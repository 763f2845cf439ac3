/** A circuit as `--sequential` reads it: one copy is a clock cycle, or where that will not do, a smaller step of time. */

import { InputError } from "../support/errors.js";
import {
  type Circuit,
  type FlipFlop,
  gatesOf,
  hasFlipFlops,
  isScanNotice,
  isSequential,
  type SequentialCircuit,
  UNKNOWN,
} from "./circuit.js";
import { domainsOf } from "./clocking/clocks.js";
import { cycleFrame } from "./clocking/cycle.js";
import { steppedFrame } from "./clocking/stepped.js";

export type Initial = 0 | 1 | "X";

/** Where a cell's output is a gate on its state, as in a clock gate, that gate has the cell's name, and the state its net's. */
function withStatesApart(netlist: Circuit): Circuit {
  const { cells, flipFlops, gateNames, netNames } = netlist;
  const taken = new Set(cells ? gatesOf(netlist).map((gate) => gateNames[gate]) : []);
  if (!flipFlops.some(({ name }) => name !== undefined && taken.has(name))) return netlist;
  const apart = (flipFlop: FlipFlop): FlipFlop =>
    taken.has(flipFlop.name ?? "") ? { ...flipFlop, name: netNames[flipFlop.output] } : flipFlop;
  return { ...netlist, flipFlops: flipFlops.map(apart) };
}

function frameOf(given: Circuit, initial: Initial | undefined): SequentialCircuit {
  const netlist = withStatesApart(given);
  const domains = domainsOf(netlist);
  const { memory, ...frame } = cycleFrame(netlist, domains) ?? steppedFrame(netlist, domains);
  if (initial !== undefined) memory.start.fill(initial === "X" ? UNKNOWN : initial, 0, netlist.flipFlops.length);
  return {
    ...frame,
    warnings: netlist.warnings.filter((warning) => !isScanNotice(warning)),
    memory: { ...memory, isStartGiven: initial !== undefined },
  };
}

const frames = new WeakMap<Circuit, Map<Initial | undefined, SequentialCircuit>>();

/** The circuit as `--sequential` reads it. By default each flip-flop starts as the netlist says, or else unknown. */
export function withMemory(netlist: Circuit, initial?: Initial): SequentialCircuit {
  if (isSequential(netlist)) return netlist;
  const known = frames.get(netlist) ?? new Map<Initial | undefined, SequentialCircuit>();
  frames.set(netlist, known);
  if (!known.has(initial)) known.set(initial, frameOf(netlist, initial));
  return known.get(initial) as SequentialCircuit;
}

/** The circuit with its memory, or else as full scan, which a loop of gates does not allow. Source has it if it has any. */
export function overTime(circuit: Circuit, sequential: boolean | undefined, initial?: Initial): Circuit {
  if (circuit.design ? hasFlipFlops(circuit) : sequential) return withMemory(circuit, initial);
  const { loops } = circuit;
  if (loops)
    throw new InputError(
      `the gates form a cycle: ${loops.first}. A loop holds a state, so it needs --sequential`,
      loops.place,
    );
  return circuit;
}

/** Whether rows are clock cycles. With several clocks or none, they are moments. */
export const hasCycles = ({ memory }: Circuit): boolean =>
  memory !== undefined && (!memory.timing || memory.clock !== undefined);

export const rowWord = (circuit: Circuit): string => (hasCycles(circuit) ? "cycle" : "row");

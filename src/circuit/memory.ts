/**
 * One clock cycle of a circuit with memory. What a flip-flop holds is an input without a name, and its output is a gate
 * that reads it, so that the flip-flop can fail like any other. An asynchronous set or reset acts in that gate.
 */

import { InputError } from "../support/errors.js";
import { printable } from "../support/words.js";
import { type Circuit, type FlipFlop, inputsOf, isScanNotice, netListOf, Op, UNKNOWN } from "./circuit.js";
import { clockOf, flipFlopName } from "./clock.js";
import { factsOf, Nodes } from "./nodes.js";

export type Initial = 0 | 1 | "X";

export type SequentialCircuit = Circuit & Required<Pick<Circuit, "memory">>;

export const isSequential = (circuit: Circuit): circuit is SequentialCircuit => circuit.memory !== undefined;

/** The nets in an order in which each flip-flop comes after its set and its reset. */
function orderOf(circuit: Circuit, flipFlopAt: ReadonlyMap<number, FlipFlop>): number[] {
  const [OPEN, DONE] = [1, 2];
  const state = new Uint8Array(circuit.size);
  const order: number[] = [];
  const needs = (net: number): number[] => {
    const { set, reset } = flipFlopAt.get(net) ?? {};
    return [...inputsOf(circuit, net), set, reset].filter((other) => other !== undefined);
  };
  for (let root = 0; root < circuit.size; root++) {
    for (const path = state[root] ? [] : [root]; path.length > 0; ) {
      const net = path[path.length - 1];
      state[net] = OPEN;
      const pending = needs(net).find((other) => state[other] !== DONE);
      if (pending === undefined) {
        state[net] = DONE;
        order.push(path.pop() as number);
      } else if (state[pending] === OPEN) {
        const looped = flipFlopAt.get(path.findLast((other) => flipFlopAt.has(other)) as number) as FlipFlop;
        throw new InputError(
          `--sequential cannot follow ${circuit.name}: the asynchronous set or reset of ${printable(flipFlopName(circuit, looped))} depends on its own output`,
        );
      } else path.push(pending);
    }
  }
  return order;
}

function frameOf(netlist: Circuit, initial: Initial | undefined): SequentialCircuit {
  const { flipFlops, inputCount, netNames } = netlist;
  const clock = clockOf(netlist);
  const flipFlopAt = new Map(flipFlops.map((flipFlop) => [flipFlop.output, flipFlop]));
  const nodes = new Nodes();
  const placeOf = new Int32Array(netlist.size);
  for (let net = 0; net < inputCount; net++)
    placeOf[net] = nodes.add(flipFlopAt.has(net) ? { op: Op.And } : factsOf(netlist, net), []);
  for (const net of orderOf(netlist, flipFlopAt)) {
    const flipFlop = flipFlopAt.get(net);
    if (net >= inputCount) {
      const inputs = inputsOf(netlist, net).map((input) => placeOf[input]);
      placeOf[net] = nodes.add(factsOf(netlist, net), inputs, netlist.cells?.ofWire.subarray(netlist.fanin.start[net]));
    }
    if (!flipFlop) continue;
    const { set, reset } = flipFlop;
    const held =
      reset === undefined ? net : nodes.add({ op: Op.And }, [net, nodes.add({ op: Op.Nand }, [placeOf[reset]])]);
    const type = (flipFlop.name && netlist.gateTypes[flipFlop.next]) || "DFF";
    const facts = { ...factsOf(netlist, net), isGate: true, gateName: flipFlopName(netlist, flipFlop), type };
    placeOf[net] = nodes.add({ ...facts, op: Op.Or }, set === undefined ? [held] : [held, placeOf[set]]);
  }
  // The data pin is one of its net's readers, which matters where pins can fail. A cell has such a node already.
  const next = Int32Array.from(flipFlops, ({ name, next, output }) =>
    name
      ? placeOf[next]
      : nodes.add({ op: Op.And, netName: `${netNames[output]}.D`, gateName: netNames[output] }, [placeOf[next]]),
  );
  const ports = { ...netlist, outputs: netlist.outputs.subarray(0, netlist.portCount) };
  return {
    ...nodes.derivedFrom(ports, placeOf),
    warnings: netlist.warnings.filter((warning) => !isScanNotice(warning)),
    memory: {
      state: Int32Array.from(flipFlops, ({ output }) => output),
      gate: Int32Array.from(flipFlops, ({ output }) => placeOf[output]),
      next,
      start: Uint8Array.from(flipFlops, ({ start = UNKNOWN }) =>
        initial === undefined ? start : initial === "X" ? UNKNOWN : initial,
      ),
      isStartGiven: initial !== undefined,
      clock,
      netlist: netListOf(netlist),
    },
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

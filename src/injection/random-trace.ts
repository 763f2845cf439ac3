/** Random inputs for a circuit with memory. */

import { inputPorts, type SequentialCircuit, UNKNOWN } from "../circuit/circuit.js";
import { TraceSimulator } from "../simulation/cycles/simulator.js";
import { Trace } from "../simulation/cycles/trace.js";
import type { Random } from "../support/random.js";
import type { Device } from "../tester/device.js";

/** Cycles from one reset to the next, on average. */
const BETWEEN_RESETS = 256;

/** Where the flip-flops and latches of a stepped circuit read their data. With pins, those nodes have moved. */
function dataNodesOf({ memory, pins }: SequentialCircuit): number[] {
  return Array.from(memory.timing?.pins.values() ?? [], ([data]) => pins?.carried[data] ?? data);
}

const known = new WeakMap<SequentialCircuit, Map<number, number>>();

/** The inputs that alone put at least half of the flip-flops into a known state, each with the value that does it. */
function resetsOf(circuit: SequentialCircuit): Map<number, number> {
  const { timing } = circuit.memory;
  const next = timing ? dataNodesOf(circuit) : [...circuit.memory.next];
  const trace = new Trace(circuit, { name: "", vectors: 1, nets: new Int32Array(), values: new Uint8Array() }, next);
  using simulator = new TraceSimulator(trace, 1, true);
  const settledBy = (net?: number, value = UNKNOWN): number => {
    for (let input = 0; input < circuit.inputCount; input++) simulator.hold(input, input === net ? value : UNKNOWN);
    simulator.wide.kernel.simulate();
    return next.filter((node) => simulator.valueOf(node) !== UNKNOWN).length;
  };
  const enough = Math.max(next.length / 2, settledBy() + 1);
  return new Map(
    inputPorts(circuit).flatMap((net) =>
      [0, 1].flatMap((value) => (settledBy(net, value) >= enough ? [[net, value]] : [])),
    ),
  );
}

/** A reset is active in the first cycle and seldom after. The clock has the value that it has before its edge. */
export function randomTrace(circuit: SequentialCircuit, name: string, vectors: number, random: Random): Device {
  const nets = Int32Array.from(inputPorts(circuit));
  const values = random.bits(vectors * nets.length);
  const resets = known.get(circuit) ?? resetsOf(circuit);
  known.set(circuit, resets);
  const { clock, timing } = circuit.memory;
  // Where rows are moments, the first ones pulse every clock under the reset.
  const resetRows = timing && !clock && timing.clocks.length > 0 ? 3 : 1;
  for (const [column, net] of nets.entries()) {
    const active = resets.get(net);
    for (let row = 0, at = column; row < vectors; row++, at += nets.length) {
      if (net === clock?.net) values[at] = Number(clock.edge === "falling");
      else if (timing?.clocks.includes(net)) values[at] = row < resetRows ? row & 1 : values[at];
      else if (active !== undefined)
        values[at] = row < resetRows || random.below(BETWEEN_RESETS) === 0 ? active : active ^ 1;
    }
  }
  return { name, vectors, nets, values };
}

import { type Circuit, inputPorts } from "./circuit.js";
import { type ClockSummary, describeClocks, describeLoops } from "./clocking/summary.js";

export interface CircuitSummary {
  readonly name: string;
  /** In port order, which is the order of bit strings. */
  readonly inputs: string[];
  readonly outputs: string[];
  readonly gates: number;
  /** The number of gates of each type, the commonest first. */
  readonly types: Record<string, number>;
  /** The most gates on a path. */
  readonly depth: number;
  /** With the latches. */
  readonly flipFlops: number;
  /** These are there only if the netlist has any. A `.bench` file's one implied clock is not listed. */
  readonly latches?: number;
  readonly clocks?: ClockSummary[];
  /** The nets of each loop of gates, which only `sequential` can follow. */
  readonly loops?: string[][];
  /** The nets that have several three-state drivers. */
  readonly buses?: string[];
  readonly warnings: string[];
}

export function describeCircuit(circuit: Circuit): CircuitSummary {
  const { name, fanin, isGate, netNames, inputCount, flipFlops } = circuit;
  const types = new Map<string, number>();
  const depths = new Int32Array(circuit.size);
  let [gates, depth] = [0, 0];
  for (let net = inputCount; net < circuit.size; net++) {
    for (let i = fanin.start[net]; i < fanin.start[net + 1]; i++)
      depths[net] = Math.max(depths[net], depths[fanin.items[i]]);
    if (!isGate[net]) continue;
    gates++;
    depth = Math.max(depth, ++depths[net]);
    types.set(circuit.gateTypes[net], (types.get(circuit.gateTypes[net]) ?? 0) + 1);
  }
  const [clocks, latches] = [describeClocks(circuit), flipFlops.filter(({ isLatch }) => isLatch).length];
  return {
    name,
    inputs: inputPorts(circuit).map((net) => netNames[net]),
    outputs: Array.from(circuit.outputs, (net) => netNames[net]),
    gates,
    types: Object.fromEntries([...types].sort((a, b) => b[1] - a[1])),
    depth,
    flipFlops: flipFlops.length,
    ...(latches > 0 && { latches }),
    ...(clocks.some(({ kind }) => kind !== "implied") && { clocks }),
    ...(circuit.loops && { loops: describeLoops(circuit) }),
    ...(circuit.buses && { buses: circuit.buses.map((net) => netNames[net]) }),
    warnings: [...circuit.warnings],
  };
}

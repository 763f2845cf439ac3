import { type Circuit, inputPorts } from "./circuit.js";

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
  readonly flipFlops: number;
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
  return {
    name,
    inputs: inputPorts(circuit).map((net) => netNames[net]),
    outputs: Array.from(circuit.outputs, (net) => netNames[net]),
    gates,
    types: Object.fromEntries([...types].sort((a, b) => b[1] - a[1])),
    depth,
    flipFlops: flipFlops.length,
    warnings: [...circuit.warnings],
  };
}

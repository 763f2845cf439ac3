import type { Circuit } from "../../circuit/circuit.js";
import { evaluate, simulate } from "../../simulation/simulate.js";

/**
 * For each net, the lanes in which it carries the effect of `gates`: one of them misbehaves there, or it differs from
 * the healthy circuit and reads a net that carries it. `faulty` holds every net's value on the device.
 */
export function effectOf(circuit: Circuit, faulty: Int32Array, gates: readonly number[], lanes: number): Int32Array {
  const { start, items } = circuit.fanin;
  const healthy = faulty.slice();
  simulate(circuit, healthy);
  const effect = new Int32Array(circuit.size);
  for (const gate of gates) effect[gate] = (evaluate(circuit, gate, faulty) ^ faulty[gate]) & lanes;
  for (let net = circuit.inputCount; net < circuit.size; net++) {
    for (let i = start[net]; i < start[net + 1]; i++) effect[net] |= effect[items[i]] & (healthy[net] ^ faulty[net]);
  }
  return effect;
}

import type { Circuit } from "../circuit/circuit.js";
import { evaluate } from "./simulate.js";

/** A gate that fails in one way on every vector. */
export interface Fault {
  readonly gate: number;
  /** Follows the gate's name in the fault's. */
  readonly suffix: string;
  /** The output, in 32 lanes, where a healthy gate would give `healthy`. */
  gives(healthy: number): number;
}

export const laneFault = ({ gate, gives }: Fault): LaneFault => ({ gate, gives: [gives(0) & 1, gives(-1) & 1] });

export const faultName = (circuit: Circuit, { gate, suffix }: Fault): string => circuit.gateNames[gate] + suffix;

/** Like `simulate`, with the faults in place. They must be in the circuit's order. */
export function simulateFaulty(circuit: Circuit, values: Int32Array, faults: readonly Fault[]): void {
  let next = 0;
  for (let net = circuit.inputCount; net < circuit.size; net++) {
    values[net] = evaluate(circuit, net, values);
    if (next < faults.length && faults[next].gate === net) values[net] = faults[next++].gives(values[net]);
  }
}

/** A gate's output where it would be 0, and where it would be 1. `UNKNOWN` in both makes it free. */
export interface LaneFault {
  readonly gate: number;
  readonly gives: readonly [number, number];
}

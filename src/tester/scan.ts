/** Scan chains. Nets go by name, so they hold for a circuit with its pins too. */

import { type Circuit, type FlipFlop, flipFlopName } from "../circuit/circuit.js";

export interface ScanCell {
  /** The instance. */
  readonly name: string;
  /** The input that a pattern loads, and the output that it captures. */
  readonly state: string;
  readonly captured: string;
  /** Whether the tester sees the opposite of its state, after the inversions between it and the chain's output. */
  readonly inverted: boolean;
}

/** With the inversions on its way from the chain's input, and to its output. */
export interface PlacedCell {
  readonly flipFlop: FlipFlop;
  readonly before: number;
  readonly after: number;
}

export interface ScanChain {
  readonly name: string;
  /** Its input pin. */
  readonly input: string;
  /** By position: the first is next to the chain's output pin. */
  readonly cells: readonly ScanCell[];
}

export interface ShiftFailure {
  readonly row: number;
  readonly chain: number;
  readonly position: number;
  /** Seen before the capture, at an output that is the cell's own state. */
  readonly isLoad?: boolean;
}

export interface ScanTest {
  readonly chains: readonly ScanChain[];
  /** The inputs that are pulsed, or that shifting needs. A pattern gives only their values at rest. */
  readonly controls?: readonly string[];
  /** Patterns that unload what they loaded, with no capture between, as far as the tester observed them. */
  readonly flushes: readonly number[];
  /** The failures of cells that were not clocked. No logic is involved, so they have no place among a device's values. */
  readonly shiftFailures: readonly ShiftFailure[];
  /** The pattern in which the log was cut. Of its passing cells, only those of `chain` before `position` were seen. */
  readonly end?: { readonly row: number; readonly chain?: number; readonly position?: number };
}

export function scanChainOf(circuit: Circuit, name: string, input: string, cells: readonly PlacedCell[]): ScanChain {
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

/** The patterns that a tester applies, and what it expects of them. */

import { type Circuit, UNKNOWN } from "../circuit/circuit.js";
import type { CycleMap } from "./cycle-map.js";
import type { Device } from "./device.js";
import type { PlacedCell, ScanChain } from "./scan.js";

/** What the tester compares in each pattern: an output, or a scan cell as it comes out of its chain's pin. */
export interface Point {
  readonly pin: string;
  readonly net: number;
  /** 1 if the tester sees the opposite of the net. */
  readonly inverted: number;
  readonly cell?: { readonly chain: number; readonly position: number; readonly state: number };
}

/** Flags beside a bit's value: its cell is not clocked, and so unloads its load; we cannot use the bit. */
export const [HELD, MASKED] = [4, 8];
/** The tester expects that nothing drives the pin. The netlist has no value for that, so it counts as `UNKNOWN`. */
export const FLOATING = UNKNOWN | 16;

/** How the tester works chains that run through the netlist. Its numbers are nets. */
export interface Protocol {
  /** The inputs that are held while the chains shift, with the clocks at rest. */
  readonly levels: ReadonlyMap<number, number>;
  readonly clocks: readonly number[];
  /** Of each chain. */
  readonly outputs: readonly number[];
  /** For each pattern, the inputs that are pulsed. */
  readonly pulses: readonly (readonly number[])[];
}

export interface Patterns {
  /** Without pins. */
  readonly circuit: Circuit;
  /** A healthy device, with a row for each pattern. Its columns are in the circuit's order, so the inputs come first. */
  readonly expected: Device;
  /** The outputs, then each chain by position. */
  readonly points: readonly Point[];
  /** Each point's column in `expected`. */
  readonly columns: Int32Array;
  /** For each pattern and point: 0, 1 or `UNKNOWN` as the tester expects it, with flags. */
  readonly bits: Uint8Array;
  readonly chains: readonly ScanChain[];
  readonly flushes: readonly number[];
  /** The row that a log's `scan_test` section calls 0. */
  readonly scanStart: number;
  /** The expected values that are masked because the netlist contradicts them. */
  readonly contradicted: number;
  /** As in a `ScanTest`. */
  readonly controls?: readonly string[];
  /** Without it, each pattern is one cycle. */
  readonly cycles?: CycleMap;
  /** Unless the netlist lacks the chains, as a .bench file does. */
  readonly protocol?: Protocol;
}

export const cellPoints = (pin: string, chain: number, cells: readonly PlacedCell[]): Point[] =>
  cells.map(({ flipFlop: { next, output }, after }, position) => ({
    pin,
    net: next,
    inverted: after,
    cell: { chain, position, state: output },
  }));

export const pointName = ({ pin, cell }: Point): string => (cell ? `${pin} ${cell.position}` : pin);

/** Where a netlist lies on the die, and which of its nets touch. Lengths are in micrometres. */

export interface Spot {
  readonly x: number;
  readonly y: number;
  /** Null for a cell. */
  readonly layer: string | null;
}

/** @internal */
export interface Die {
  readonly design: string;
  /** The corners of its outline. */
  readonly outline: readonly (readonly [number, number])[];
  /** By an instance's name, and by a port's net. */
  readonly cells: ReadonlyMap<string, Spot>;
  readonly ports: ReadonlyMap<number, Spot>;
  /** By a net, five numbers for each of its wires: a layer, and the two ends. */
  readonly wires: ReadonlyMap<number, Float32Array>;
  readonly layers: readonly string[];
}

/** Get one from `readLayout`. */
export interface Layout {
  /** The pairs of nets that SPEF couples, if there was any. */
  readonly neighbours?: readonly (readonly [string, string])[];
  /** @internal From DEF. */
  readonly die?: Die;
}

/**
 * Which measurement tells most, as in de Kleer and Williams's GDE (1987).
 *
 * Each candidate predicts a net's value on a vector, or leaves it open, in which case both readings are taken as
 * equally likely. The expected information is the entropy of the reading, less the one bit that open candidates add
 * to it without being told apart.
 */

import type { Device } from "../tester/device.js";

export interface Reading {
  readonly value: 0 | 1;
  readonly probability: number;
  /** How many of the candidates it would leave. */
  readonly leaves: number;
}

export interface NetProbe {
  readonly net: number;
  /** The device's row. */
  readonly row: number;
  readonly bits: number;
  readonly outcomes: readonly [Reading, Reading];
}

export const LEAST_BITS = 1e-9;

export const entropy = (shares: readonly number[]): number =>
  shares.reduce((sum, share) => (share > 0 ? sum - share * Math.log2(share) : sum), 0);

type Share = readonly [weight: number, count: number];

/** What a net tells, given the candidates under which it is not `usual`, and those that leave it open. */
export function readingsOf(
  usual: 0 | 1,
  [inverted, invertedCount]: Share,
  [open, openCount]: Share,
  total: number,
): { bits: number; stays: Reading; differs: Reading } {
  const changes = Math.min(1, inverted + open / 2);
  return {
    bits: entropy([changes, 1 - changes]) - open,
    stays: { value: usual, probability: 1 - changes, leaves: total - invertedCount },
    differs: { value: usual ? 0 : 1, probability: changes, leaves: invertedCount + openCount },
  };
}

export interface Distinction {
  /** A bit for each input. */
  readonly inputs: number[];
  /** How many different responses the candidates give. */
  readonly responses: number;
}

/** Filled in as the work goes, so that a stop leaves what there is. */
export interface Advice {
  /** Each informative net, on its best row. */
  readonly probes: Map<number, NetProbe>;
  readonly notes: string[];
  isExact: boolean;
  /** For a trace: such inputs for each row of a new run. */
  sequence?: Omit<Distinction, "inputs"> & { readonly device: Device };
  /** Null if it is proved that no inputs tell the candidates apart. */
  distinction?: Distinction | null;
}

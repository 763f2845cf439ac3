import { type Circuit, hasFlipFlops, type NetList, netListOf, UNKNOWN } from "../circuit/circuit.js";
import { InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { quoted } from "../support/words.js";

import type { ScanTest } from "./scan.js";

/** Evidence that a device's file holds, and that the answer does not rest on. */
export interface Dropped {
  /** Failures on the tester; such failures that only `locate` can use, since no logic is involved; or other values. */
  readonly kind: "failures" | "shift failures" | "values";
  readonly what: string;
}

/** @internal What a trace itself says of the state in which a run begins. */
export interface RunStart {
  /** The netlist's start values do not hold. */
  readonly isUnknown: boolean;
  /** By the name of a flip-flop, what a set or a reset has left in it. */
  readonly forced: Readonly<Record<string, number>>;
}

/** @internal What a draft is to be equal to. */
export interface Golden {
  readonly circuit: Circuit;
  /** If it is compared over time, and not register by register. */
  readonly cycles?: number;
}

/** One physical copy of a circuit, and what was measured on it. Get one from `readDevices` or `createDevice`. */
export interface Device {
  readonly name: string;
  /** The number of test vectors. */
  readonly vectors: number;
  /** @internal The net of each column. */
  readonly nets: Int32Array;
  /** @internal A row for each vector, of 0, 1 or `UNKNOWN`. */
  readonly values: Uint8Array;
  /** @internal The circuit that `nets` refers to. Devices that never leave the package need none. */
  readonly madeFor?: NetList;
  /** @internal The rows at which a trace of clock cycles begins. By default all rows are one. */
  readonly runs?: readonly number[];
  /** @internal By the first row of a run, if it does not begin as the netlist does. */
  readonly starts?: ReadonlyMap<number, RunStart>;
  /**
   * @internal From a dump, for a netlist in which they matter: the values after each change of the inputs, with the
   * sampling clock as one more column, and for each row how many such changes have come by then.
   */
  readonly moments?: { readonly values: Uint8Array; readonly ends: Int32Array };
  /** @internal Whether inputs that change together with a clock come before it. */
  readonly isEdgeLate?: boolean;
  /** @internal The input whose cycles the rows are, if the user has named it. */
  readonly clock?: string;
  /** @internal If it was tested through scan chains. */
  readonly scan?: ScanTest;
  /** @internal In place of measurements. */
  readonly golden?: Golden;
  /** @internal */
  readonly dropped?: readonly Dropped[];
}

/** @internal Like spreading both, but `values` that are made on demand stay so. */
export const deviceWith = (device: Device, changes: Partial<Device>): Device =>
  Object.defineProperties({} as Device, {
    ...Object.getOwnPropertyDescriptors(device),
    ...Object.getOwnPropertyDescriptors(changes),
  });

/** @internal */
export const withDropped = (device: Device, more: readonly Dropped[]): Device =>
  more.length === 0 ? device : deviceWith(device, { dropped: [...(device.dropped ?? []), ...more] });

/** One test vector: values by net name. A net that is left out, `null` or `"X"` is unknown. */
export type Observation = Readonly<Record<string, 0 | 1 | boolean | "X" | null | undefined>>;

/** A clock cycle. Where `run` changes, another trace begins. */
export type Cycle = Readonly<Record<string, number | string | boolean | null | undefined>>;

const VALUES = new Map<unknown, number>([
  [0, 0],
  [false, 0],
  [1, 1],
  [true, 1],
  ["X", UNKNOWN],
  [null, UNKNOWN],
  [undefined, UNKNOWN],
]);

export function createDevice(circuit: Circuit, name: string, observations: readonly (Observation | Cycle)[]): Device {
  if (typeof name !== "string" || !Array.isArray(observations))
    throw new InputError("createDevice takes a circuit, a name and an array of vectors");
  const keys = new Set(observations.flatMap((observation) => Object.keys(observation)));
  const hasRuns = hasFlipFlops(circuit) && !circuit.netByName.has("run") && keys.delete("run");
  const names = [...keys];
  const runs = [...observations.keys()].filter(
    (row) => row === 0 || observations[row].run !== observations[row - 1].run,
  );
  const nets = Int32Array.from(names, (text) => {
    const net = circuit.netByName.get(text);
    if (net !== undefined) return net;
    throw new InputError(`${circuit.name} has no net ${quoted(text)}.${didYouMean(text, circuit.netByName.keys())}`);
  });
  const values = observations.flatMap((observation, row) =>
    names.map((text) => {
      const given = Object.hasOwn(observation, text) ? observation[text] : undefined;
      const value = VALUES.get(given);
      if (value !== undefined) return value;
      throw new InputError(
        `vector ${row + 1} gives net ${text} the value ${quoted(String(given))}: expected 0, 1 or "X"`,
      );
    }),
  );
  return {
    name,
    vectors: observations.length,
    nets,
    values: Uint8Array.from(values),
    madeFor: netListOf(circuit),
    ...(hasRuns && { runs }),
  };
}

/** @internal */
export function isEverKnown({ nets, values }: Device, column: number): boolean {
  for (let at = column; at < values.length; at += nets.length) if (values[at] !== UNKNOWN) return true;
  return false;
}

/** @internal How a device's measurements differ from the healthy circuit. Vectors count from 0. */
export interface Symptoms {
  /** Vectors on which some net is certainly wrong. */
  readonly failing: number[];
  /** Vectors on which nothing is certainly wrong, but some measured net depends on an unknown input. */
  readonly undecided: number[];
  /** For each net that is ever wrong, on how many vectors. */
  readonly wrong: Map<number, number>;
  /** The driven nets that have a value on some vector. */
  readonly observed: number[];
  /** The same by step, if a row takes several. */
  readonly ofSteps?: Symptoms;
}

/** @internal The driven nets that have a value on some row. */
export const observedNets = ({ inputCount }: Circuit, device: Device): number[] =>
  [...device.nets].filter((net, column) => net >= inputCount && isEverKnown(device, column));

/** @internal How many outputs are not among them. */
export function unmeasuredOutputs({ outputs, inputCount }: Circuit, observed: readonly number[]): number {
  const seen = new Set(observed);
  return outputs.filter((net) => net >= inputCount && !seen.has(net)).length;
}

/** @internal The known values that a net has on some row. */
export function levelsOf({ nets, values }: Device, net: number): number[] {
  const levels = new Set<number>();
  for (let at = nets.indexOf(net); at >= 0 && at < values.length; at += nets.length) levels.add(values[at]);
  return [...levels].filter((level) => level !== UNKNOWN);
}

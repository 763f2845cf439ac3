/** Any file of vectors as patterns, without scan chains. */

import { type Circuit, UNKNOWN } from "../../circuit/circuit.js";
import { range } from "../../support/collections.js";
import type { Warn } from "../../support/errors.js";
import { type Device, isEverKnown } from "../../tester/device.js";
import type { Patterns } from "../../tester/patterns.js";
import type { Rows } from "../observations/plain-rows.js";
import { PatternTable } from "./table.js";

/** The devices are those of one file, so they share their columns. Those that hold no value are left out, but for inputs. */
export function rowsOfDevices({ inputCount }: Circuit, devices: readonly Device[]): Rows {
  const [{ nets }] = devices;
  const isKept = (column: number): boolean =>
    nets[column] < inputCount || devices.some((one) => isEverKnown(one, column));
  const all = devices.flatMap(({ values, vectors }) =>
    range(0, vectors).map((row) => values.subarray(row * nets.length, (row + 1) * nets.length)),
  );
  return {
    nets: nets.map((net, column) => (isKept(column) ? net : -1)),
    vectors: all.length,
    rowAt: (row) => all[row],
  };
}

function scatter(from: Uint8Array, sources: Int32Array, to: Uint8Array, targets: Int32Array): void {
  for (let i = 0; i < sources.length; i++) to[targets[i]] = from[sources[i]];
}

function gather(from: Uint8Array, sources: Int32Array, to: Uint8Array, isNeverKnown: Uint8Array): void {
  for (let i = 0; i < sources.length; i++) {
    to[i] = sources[i] < 0 ? UNKNOWN : from[sources[i]];
    isNeverKnown[i] &= to[i] >> 1;
  }
}

/** An output that the rows never give is simulated. A column whose net is -1 is passed over. */
export function vectorPatterns(circuit: Circuit, file: string, { nets, vectors, rowAt }: Rows, warn: Warn): Patterns {
  const driven = Int32Array.from(nets.keys()).filter(
    (column) => nets[column] >= 0 && nets[column] < circuit.inputCount,
  );
  const stated = new Map(
    Array.from(nets, (net, column) => [net, column] as const).filter(([net]) => net >= circuit.inputCount),
  );
  const points = Array.from(new Set([...circuit.outputs, ...stated.keys()]), (net) => ({
    pin: circuit.netNames[net],
    net,
    inverted: 0,
  }));
  const table = new PatternTable(
    circuit,
    file,
    Array.from(driven, (column) => nets[column]),
    points,
    vectors,
  );
  const { inputs, bits } = table;
  const targets = driven.map((column) => table.columnOf(nets[column]));
  const sources = table.pointNets.map((net) => stated.get(net) ?? -1);
  const isSimulated = new Uint8Array(points.length).fill(1);
  for (let row = 0; row < vectors; row++) {
    const given = rowAt(row);
    scatter(given, driven, inputs.values.subarray(row * inputs.nets.length), targets);
    gather(given, sources, bits.subarray(row * points.length), isSimulated);
  }

  return table.checked([], 0, () => ({ file }), warn, isSimulated);
}

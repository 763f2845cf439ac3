/** Any file of vectors as patterns, without scan chains. */

import type { Circuit } from "../../circuit/circuit.js";
import { Buffer } from "../../host/index.js";
import { healthyValues } from "../../simulation/respond.js";
import { sum } from "../../support/collections.js";
import type { Warn } from "../../support/errors.js";
import { type Device, isEverKnown } from "../../tester/device.js";
import type { Patterns } from "../../tester/patterns.js";
import { PatternTable } from "./table.js";

/** The devices are those of one file, so they share their columns. An output that it never gives is simulated. */
export function vectorPatterns(circuit: Circuit, file: string, devices: readonly Device[], warn: Warn): Patterns {
  const [{ nets }] = devices;
  const vectors = sum(devices.map((device) => device.vectors));
  const given: Device = { name: file, nets, vectors, values: Buffer.concat(devices.map(({ values }) => values)) };
  const driven = [...nets.entries()].filter(([, net]) => net < circuit.inputCount);
  const stated = new Map(
    Array.from(nets, (net, column) => [net, column] as const).filter(
      ([net, column]) => net >= circuit.inputCount && isEverKnown(given, column),
    ),
  );
  const points = Array.from(new Set([...circuit.outputs, ...stated.keys()]), (net) => ({
    pin: circuit.netNames[net],
    net,
    inverted: 0,
  }));
  const table = new PatternTable(
    circuit,
    file,
    driven.map(([, net]) => net),
    points,
    vectors,
  );
  const { inputs, bits } = table;
  for (const [column, net] of driven)
    for (let row = 0; row < vectors; row++)
      inputs.values[row * inputs.nets.length + table.columnOf(net)] = given.values[row * nets.length + column];
  bits.set(healthyValues(circuit, inputs, table.pointNets));
  for (const [i, { net }] of points.entries()) {
    const column = stated.get(net);
    if (column !== undefined)
      for (let row = 0; row < vectors; row++) bits[row * points.length + i] = given.values[row * nets.length + column];
  }
  return table.checked([], 0, () => ({ file }), warn);
}

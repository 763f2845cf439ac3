import { simulate } from "../../src/simulation/simulate.js";
import { Random } from "../../src/support/random.js";

/** The healthy outputs, by name, for inputs by name. Inputs that are left out are 0. */
export function respond(circuit, inputs) {
  const values = new Int32Array(circuit.size);
  for (const [name, value] of Object.entries(inputs)) {
    if (!circuit.netByName.has(name)) throw new Error(`no net ${name}`);
    values[circuit.netByName.get(name)] = value;
  }
  simulate(circuit, values);
  return Object.fromEntries([...circuit.outputs].map((net) => [circuit.netNames[net], values[net] & 1]));
}

export const inputNames = (circuit) => circuit.netNames.slice(0, circuit.inputCount);

/** A device's vectors as objects, without the unknown values. */
export function vectorsOf(circuit, { nets, values, vectors }) {
  return Array.from({ length: vectors }, (_, row) =>
    Object.fromEntries(
      [...nets]
        .map((net, column) => [circuit.netNames[net], values[row * nets.length + column]])
        .filter(([, value]) => value < 2),
    ),
  );
}

/** The outputs, in port order, on 256 seeded vectors. `inputs` orders the inputs, and `constants` holds others still. */
export function signature(circuit, { inputs = inputNames(circuit), outputs, constants = {} } = {}) {
  const random = new Random(5);
  const netOf = (name) => circuit.netByName.get(name) ?? Number.NaN;
  return Array.from({ length: 8 }, () => {
    const values = new Int32Array(circuit.size);
    for (const name of inputs) values[netOf(name)] = random.word();
    for (const [name, bit] of Object.entries(constants)) values[netOf(name)] = -bit;
    simulate(circuit, values);
    return (outputs?.map(netOf) ?? [...circuit.outputs]).map((net) => values[net]);
  });
}

export const outputNames = (circuit) => [...circuit.outputs].map((net) => circuit.netNames[net]);

/** The ports of one circuit, to compare another with by name. */
export const portsOf = (circuit) => ({ inputs: inputNames(circuit), outputs: outputNames(circuit) });

import { simulate } from "../../src/circuit/simulate.js";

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

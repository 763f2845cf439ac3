import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { simulate, simulateWithUnknowns } from "../../src/simulation/simulate.js";
import { benchText, circuits, seeded } from "../helpers/arbitraries.js";
import { assignments, evaluate, worlds } from "../helpers/brute-force.js";

test("each lane holds one vector's values", () =>
  fc.assert(
    fc.property(circuits(), (model) => {
      const circuit = parseCircuit(benchText(model));
      const vectors = assignments(model.inputs);
      const values = new Int32Array(circuit.size);
      for (const [lane, vector] of vectors.entries())
        for (const net of model.inputs) values[circuit.netByName.get(net)] |= vector[net] << lane;
      simulate(circuit, values);
      for (const [lane, vector] of vectors.entries()) {
        const found = [...circuit.netByName].map(([name, net]) => [name, (values[net] >>> lane) & 1]);
        expect(Object.fromEntries(found)).toEqual(evaluate(model, vector));
      }
    }),
    seeded(100),
  ));

test("a value is called known only if no unknown input can change it", () =>
  fc.assert(
    fc.property(circuits(), fc.nat(15), (model, bits) => {
      const circuit = parseCircuit(benchText(model));
      const given = Object.fromEntries(model.inputs.slice(1).map((net, i) => [net, (bits >> i) & 1]));
      const [values, known] = [new Int32Array(circuit.size), new Int32Array(circuit.size)];
      for (const [name, bit] of Object.entries(given)) {
        values[circuit.netByName.get(name)] = bit;
        known[circuit.netByName.get(name)] = 1;
      }
      simulateWithUnknowns(circuit, values, known);
      for (const world of worlds(model, [], given))
        for (const [name, net] of circuit.netByName) if (known[net] & 1) expect(values[net] & 1).toBe(world[name]);
    }),
    seeded(100),
  ));

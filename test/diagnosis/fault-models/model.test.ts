// The seam holds: a model that the product has never seen needs its description and a line in the table, no more.
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { explain } from "../../../src/analysis/explain.js";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { FaultModel } from "../../../src/diagnosis/fault-models/model.js";
import { FAULT_MODELS } from "../../../src/diagnosis/fault-models/table.js";
import { cases, load, seeded } from "../../helpers/arbitraries.js";
import { agrees, assignments, canonical, gateValue, minimalSets, smallestOf } from "../../helpers/brute-force.js";
import { collect } from "../../helpers/environment.js";

beforeAll(() => {
  FAULT_MODELS.inverted = new FaultModel({
    summary: "a faulty gate always gives the wrong value",
    behaviours: [
      {
        suffix: "/not",
        gives: (healthy) => ~healthy,
      },
    ],
  });
});
afterAll(() => delete FAULT_MODELS.inverted);

function bruteForce({ model, vectors }) {
  const explains = (faults, vector) =>
    assignments(model.inputs).some((values) => {
      for (const gate of model.gates) values[gate.name] = gateValue(gate, values) ^ faults.includes(`${gate.name}/not`);
      return agrees(values, vector);
    });
  const members = model.gates.map(({ name }) => `${name}/not`);
  return minimalSets(members, (faults) => vectors.every((vector) => explains(faults, vector)));
}

test.each(["auto", "core"])("a new fault model equals brute force, by %s", (engine) =>
  fc.assert(
    fc.asyncProperty(cases({ maxGates: 6, maxVectors: 3 }), fc.boolean(), async (drawn, all) => {
      const { circuit, device } = load(drawn);
      const minimal = bruteForce(drawn);
      const [result] = await collect(diagnose(circuit, [device], { faultModel: "inverted", engine, all, limit: 0 }));
      expect(canonical([...result.diagnoses()])).toEqual(canonical(all ? minimal : smallestOf(minimal)));
      if (minimal[0]?.length > 0)
        expect(await collect(explain(circuit, [device], minimal[0]))).toMatchObject([
          { diagnosis: true, minimal: true },
        ]);
    }),
    seeded(100),
  ),
);

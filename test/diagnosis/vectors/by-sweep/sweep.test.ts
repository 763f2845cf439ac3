import fc from "fast-check";
import { expect, test } from "vitest";
import { arrayMultiplier } from "../../../../bench/lib/generators.js";
import { diagnose } from "../../../../src/diagnosis/diagnose.js";
import { planSweep } from "../../../../src/diagnosis/vectors/by-sweep/plan.js";
import { Sweep } from "../../../../src/diagnosis/vectors/by-sweep/sweep.js";
import { parseCircuit } from "../../../../src/formats/netlists/read.js";
import { readCircuit } from "../../../../src/index.js";
import { randomObservation } from "../../../../src/injection/faults.js";
import { Random } from "../../../../src/support/random.js";
import { cases, load, seeded } from "../../../helpers/arbitraries.js";
import { canonical, minimalDiagnoses, smallestOf } from "../../../helpers/brute-force.js";
import { collect } from "../../../helpers/environment.js";
import { namedDiagnoses, problemOf } from "../../../helpers/problem.js";

async function sweepOf(circuit, device, healthy = []) {
  const problem = await problemOf(circuit, device, { healthy });
  return Sweep.run(problem, planSweep(problem));
}

const listed = (circuit, sweep) => namedDiagnoses(circuit, sweep.groups());

test("the sweep equals brute force, also with a gate that cannot fail", () =>
  fc.assert(
    fc.asyncProperty(cases({ maxGates: 11, maxVectors: 1, unknowns: false }), fc.nat(15), async (drawn, index) => {
      const { circuit, device } = load(drawn);
      const good = `g${index}`;
      const expected = smallestOf(minimalDiagnoses(drawn.model, drawn.vectors).filter((set) => !set.includes(good)));
      const sweep = await sweepOf(circuit, device, circuit.netByName.has(good) ? [circuit.netByName.get(good)] : []);
      expect(canonical(sweep ? await listed(circuit, sweep) : [])).toEqual(canonical(expected));
      expect((await sweep?.count(Infinity)) ?? 0n).toBe(BigInt(expected.length));
    }),
    seeded(200),
  ));

test("the sweep equals the core engine on a multiplier", async () => {
  const circuit = parseCircuit(arrayMultiplier(4));
  for (let seed = 0; seed < 15; seed++) {
    const device = randomObservation(circuit, "device", new Random(seed));
    const [core] = await collect(diagnose(circuit, [device], { engine: "core", limit: 0 }));
    const sweep = await sweepOf(circuit, device);
    expect(canonical(await listed(circuit, sweep))).toEqual(canonical([...core.diagnoses()]));
    expect([sweep.size, await sweep.count(Infinity)]).toEqual([core.size, core.count]);
  }
});

test("auto falls back on the sweep where SAT stalls", async () => {
  const circuit = await readCircuit("mult16");
  const device = randomObservation(circuit, "device", new Random(1));
  const [result] = await collect(diagnose(circuit, [device], { limit: 3 }));
  expect(result).toMatchObject({ status: "limit", size: (await sweepOf(circuit, device)).size });
  expect(result.groups).toHaveLength(3);
});

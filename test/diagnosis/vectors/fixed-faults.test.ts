// Devices too large for brute force. The reference is the core engine on the plain encoding.
import { expect, test } from "vitest";
import { alu, arrayMultiplier, randomLogic } from "../../../bench/lib/generators.js";
import { countOf, diagnosesOf } from "../../../src/diagnosis/answer/group.js";
import { noKnowledge } from "../../../src/diagnosis/answer/knowledge.js";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { FAULT_MODELS } from "../../../src/diagnosis/fault-models/table.js";
import { openProblem } from "../../../src/diagnosis/problem-of.js";
import { byParts } from "../../../src/diagnosis/vectors/fixed-faults.js";
import { searchSmallest } from "../../../src/diagnosis/vectors/search.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { injectFaults } from "../../../src/injection/faults.js";
import { Random } from "../../../src/support/random.js";
import { Watch } from "../../../src/support/watch.js";
import { createDevice } from "../../../src/tester/device.js";
import { seeded } from "../../helpers/arbitraries.js";
import { canonical } from "../../helpers/brute-force.js";
import { collect } from "../../helpers/environment.js";

const [faultModel, model] = ["stuck-at", FAULT_MODELS["stuck-at"]];
const only = async (circuit, device, options) =>
  (await collect(diagnose(circuit, [device], { faultModel, limit: 0, ...options })))[0];
const listOf = (result) => canonical([...result.diagnoses()]);

async function bySolver(circuit, device) {
  const problem = await openProblem(circuit, device, { faultModel, healthy: [] }, new Watch());
  const [classes, names] = [model.classes(problem), model.names(circuit)];
  const goal = { mode: "smallest", maxSize: Infinity, limit: Infinity, rowsOf: countOf };
  const groups = await collect(
    searchSmallest(problem, [...classes.keys()], goal, noKnowledge(), (search) => byParts(search, classes)),
  );
  return canonical(
    groups.flatMap((group) => [...diagnosesOf(group)]).map((faults) => faults.map((fault) => names[fault])),
  );
}

test("the tree, the solver's parts and the core engine give the same smallest diagnoses", async () => {
  const { seed, numRuns } = seeded(24);
  const sizes = new Set();
  for (let run = 0; run < numRuns; run++) {
    const random = new Random(seed, String(run));
    const circuit = parseCircuit([() => alu(3), () => arrayMultiplier(3), () => randomLogic(120, random)][run % 3]());
    const { device } = injectFaults(
      circuit,
      "d",
      { faults: 2 + random.below(4), vectors: 6 + random.below(12), model, keepPassing: true },
      random,
    );
    const fast = await only(circuit, device);
    if (fast.count > 500n) continue;
    const expected = listOf(await only(circuit, device, { engine: "core" }));
    expect([listOf(fast), await bySolver(circuit, device)], `run ${run}`).toEqual([expected, expected]);
    sizes.add(fast.size);
  }
  expect(sizes.size).toBeGreaterThan(2);
});

test.each(["stuck-at", "any"])(
  "a fault that only a vector outside the sample shows is found, under %s",
  async (faultModel) => {
    const inputs = Array.from({ length: 12 }, (_, i) => `i${i}`);
    const circuit = parseCircuit(
      `${inputs.map((net) => `INPUT(${net})\n`).join("")}OUTPUT(y)\nOUTPUT(z)\ny = OR(${inputs})\nz = AND(${inputs})`,
    );
    const bits = (row) => Object.fromEntries(inputs.map((net, i) => [net, (row >> i) & 1]));
    const rows = [...Array.from({ length: 1500 }, (_, row) => row + 1), 4095].map((row) => ({
      ...bits(row),
      y: 0,
      z: 0,
    }));
    const result = await only(circuit, createDevice(circuit, "d", rows), { faultModel });
    expect(listOf(result)).toEqual([faultModel === "any" ? "y z" : "y/0 z/0"]);
  },
);

test("independent stuck faults multiply without being visited", async () => {
  const parts = Array.from(
    { length: 40 },
    (_, i) => `OUTPUT(y${i})\np${i} = NOT(s)\nq${i} = NOT(b)\ny${i} = XOR(p${i}, q${i})`,
  );
  const circuit = parseCircuit(["INPUT(a)", "INPUT(b)", "OUTPUT(s)", "s = BUF(a)", ...parts].join("\n"));
  const vector = { a: 0, b: 0, s: 0, ...Object.fromEntries(parts.map((_, i) => [`y${i}`, 1])) };
  expect(await only(circuit, createDevice(circuit, "d", [vector]))).toMatchObject({
    status: "complete",
    size: 40,
    count: 3n ** 40n,
  });
});

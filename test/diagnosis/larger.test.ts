// Devices too large for brute force, where the factoring, the parts and the expansion do real work. The reference is
// the core engine on the plain encoding, which is itself checked against brute force.
import { expect, test } from "vitest";
import { alu, arrayMultiplier, randomLogic, rippleAdder } from "../../bench/lib/generators.js";
import { UNKNOWN } from "../../src/circuit/circuit.js";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { injectFaults, randomObservation } from "../../src/injection/faults.js";
import { Random } from "../../src/support/random.js";
import { createDevice } from "../../src/tester/device.js";
import { seeded } from "../helpers/arbitraries.js";
import { canonical } from "../helpers/brute-force.js";
import { collect } from "../helpers/environment.js";
import { smallestBySolver } from "../helpers/problem.js";

const only = async (circuit, device, options) =>
  (await collect(diagnose(circuit, [device], { limit: 0, ...options })))[0];

async function compareWithCore(draw, runs) {
  const { seed, numRuns } = seeded(runs);
  let compared = 0;
  for (let run = 0; run < numRuns; run++) {
    const random = new Random(seed, String(run));
    const text = random.pick([
      () => alu(5),
      () => arrayMultiplier(4),
      () => rippleAdder(12),
      () => randomLogic(200, random),
    ])();
    const circuit = parseCircuit(text);
    const device = draw(circuit, random);
    const fast = await only(circuit, device, { limit: 1500 });
    if (fast.status === "limit" || fast.count > 1500n) continue;
    const slow = await only(circuit, device, { engine: "core" });
    expect(canonical([...fast.diagnoses()]), `run ${run}`).toEqual(canonical([...slow.diagnoses()]));
    expect(canonical(await smallestBySolver(circuit, device))).toEqual(canonical([...slow.diagnoses()]));
    expect([fast.size, fast.count]).toEqual([slow.size, slow.count]);
    compared++;
  }
  expect(compared).toBeGreaterThan(numRuns / 3);
}

const injected = (circuit, random, vectors) =>
  injectFaults(
    circuit,
    "device",
    { faults: 2 + random.below(7), model: FAULT_MODELS[random.below(2) === 0 ? "stuck-at" : "any"], vectors },
    random,
  ).device;

test("one random vector", () => compareWithCore((circuit, random) => randomObservation(circuit, "device", random), 60));

test("a few vectors", () => compareWithCore((circuit, random) => injected(circuit, random, 2 + random.below(4)), 25));

test("many vectors", () => compareWithCore((circuit, random) => injected(circuit, random, 40), 6));

test("unknown values", () =>
  compareWithCore((circuit, random) => {
    const device = injected(circuit, random, 1 + random.below(4));
    return { ...device, values: device.values.map((value) => (random.below(10) === 0 ? UNKNOWN : value)) };
  }, 20));

/** Copies of c17 behind shared inputs. The inputs 1,0,0,0,1 with both outputs at 1 have 3 diagnoses in one copy. */
function copies(count) {
  const lines = ["1", "2", "3", "6", "7"].map((net) => `INPUT(${net})`);
  for (let i = 0; i < count; i++) {
    lines.push(`OUTPUT(y${i})`, `OUTPUT(z${i})`, `a${i} = NAND(1, 3)`, `b${i} = NAND(3, 6)`, `c${i} = NAND(2, b${i})`);
    lines.push(`d${i} = NAND(b${i}, 7)`, `y${i} = NAND(a${i}, c${i})`, `z${i} = NAND(c${i}, d${i})`);
  }
  return parseCircuit(lines.join("\n"));
}

test.each([
  ["one vector", [{ 1: 1, 2: 0, 3: 0, 6: 0, 7: 1, y: 1, z: 0 }]],
  [
    "two vectors",
    [
      { 1: 1, 2: 0, 3: 0, 6: 0, 7: 1, y: 1, z: 0 },
      { 1: 0, 2: 1, 3: 1, 6: 0, 7: 0, y: 0, z: 1 },
    ],
  ],
  ["an unknown input", [{ 1: 1, 2: 0, 3: 0, 7: 1, y: 1, z: 0 }]],
])("independent parts multiply without being visited: %s", async (_, vectors) => {
  const answer = (count) => {
    const circuit = copies(count);
    const rows = vectors.map(({ y, z, ...inputs }) => {
      const outputs = Array.from({ length: count }, (_, i) => ({ [`y${i}`]: y, [`z${i}`]: z }));
      return Object.assign(inputs, ...outputs);
    });
    return only(circuit, createDevice(circuit, "device", rows), count === 1 ? { engine: "core" } : {});
  };
  const [one, many] = [await answer(1), await answer(30)];
  expect(one.count).toBeGreaterThan(2n);
  expect(many).toMatchObject({ status: "complete", size: 30 * one.size, count: one.count ** 30n });
});

test("a chain of 100,000 inverters", async () => {
  const gates = Array.from({ length: 100_000 }, (_, i) => `n${100_000 - i} = NOT(n${99_999 - i})`);
  const circuit = parseCircuit(["INPUT(n0)", "OUTPUT(n100000)", ...gates].join("\n"));
  const device = createDevice(circuit, "device", [{ n0: 0, n100000: 1 }]);
  for (const all of [false, true])
    expect(await only(circuit, device, { all })).toMatchObject({ size: 1, count: 100_000n });
});

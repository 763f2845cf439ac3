import fc from "fast-check";
import { expect, test } from "vitest";
import { explain } from "../../src/analysis/explain.js";
import { nextMeasurements } from "../../src/analysis/next.js";
import { suspects } from "../../src/analysis/suspects.js";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { readCircuit } from "../../src/index.js";
import { injectFaults } from "../../src/injection/faults.js";
import { Random } from "../../src/support/random.js";
import { createDevice } from "../../src/tester/device.js";
import { cases, load, seeded } from "../helpers/arbitraries.js";
import { assignments, canonical, isDiagnosis, minimalSets, smallestOf, worlds } from "../helpers/brute-force.js";
import { deadCycle, traces } from "../helpers/cycles.js";
import { collect } from "../helpers/environment.js";

const picks = fc.noBias(fc.array(fc.noBias(fc.nat(49)), { minLength: 12, maxLength: 12 }));

/** Puts most gates into one of three units, and now and then calls one healthy. */
function grouped({ gates }, numbers) {
  const [units, frees] = [{}, {}];
  const healthy = gates.filter((_, i) => numbers[i] >= 45).map(({ name }) => name);
  for (const [i, { name }] of gates.entries()) {
    const unit = numbers[i] % 5 < 3 ? `U${numbers[i] % 5}` : name;
    if (unit !== name) units[unit] = [...(units[unit] ?? []), name];
    frees[unit] = [...(frees[unit] ?? []), ...(healthy.includes(name) ? [] : [name])];
  }
  return {
    options: { units, healthy },
    names: Object.keys(frees),
    gatesOf: (set) => set.flatMap((unit) => frees[unit]),
  };
}

async function expectDiagnoses(circuit, device, options, names, minimal) {
  const run = async (more) => (await collect(diagnose(circuit, [device], { ...options, limit: 0, ...more })))[0];
  const listed = async (more) => canonical([...(await run(more)).diagnoses()]);
  expect(await listed({})).toEqual(canonical(smallestOf(minimal)));
  expect((await run({})).count).toBe(BigInt(smallestOf(minimal).length));
  for (const more of [{}, { anyOrder: true }, { engine: "core" }, { engine: "circ" }])
    expect(await listed({ all: true, ...more })).toEqual(canonical(minimal));
  const first = await listed({ first: true });
  expect([first.length, canonical(minimal)]).toEqual([Math.min(1, minimal.length), expect.arrayContaining(first)]);
  const [{ cleared }] = await collect(suspects(circuit, [device], { ...options, cleared: true }));
  expect(cleared.toSorted()).toEqual(names.filter((name) => !minimal.flat().includes(name)).sort());
}

test("the diagnoses of vectors equal brute force", () =>
  fc.assert(
    fc.asyncProperty(cases(), picks, async (drawn, numbers) => {
      const { options, names, gatesOf } = grouped(drawn.model, numbers);
      const { circuit, device } = load(drawn);
      const minimal = minimalSets(names, (set) => isDiagnosis(drawn.model, gatesOf(set), drawn.vectors));
      await expectDiagnoses(circuit, device, options, names, minimal);
    }),
    seeded(200),
  ));

test("so do those of a trace, and the cycle by which a unit must have acted", () =>
  fc.assert(
    fc.asyncProperty(traces(4), picks, async ({ machine, runs: [rows], initial }, numbers) => {
      const { options, names, gatesOf } = grouped(machine, numbers);
      const circuit = parseCircuit(machine.text);
      const device = createDevice(circuit, "d", rows);
      const explains = (set, until = 0) =>
        deadCycle(machine, rows, initial, (cycle) => (cycle < until ? [{}] : assignments(gatesOf(set)))) < 0;
      const minimal = minimalSets(names, explains);
      const timed = { ...options, sequential: true, initial };
      await expectDiagnoses(circuit, device, timed, names, minimal);
      for (const set of minimal.filter(({ length }) => length === 1))
        expect(await collect(explain(circuit, [device], set, timed))).toMatchObject([
          { minimal: true, gates: [{ firstCycle: rows.findIndex((_, cycle) => !explains(set, cycle + 1)) + 1 }] },
        ]);
    }),
    seeded(60),
  ));

test("explain gives the value of each net, and a probe leaves what next says", () =>
  fc.assert(
    fc.asyncProperty(cases({ maxGates: 7 }), picks, async (drawn, numbers) => {
      const { model, vectors } = drawn;
      const { options, names, gatesOf } = grouped(model, numbers);
      const { circuit, device } = load(drawn);
      const candidates = smallestOf(minimalSets(names, (set) => isDiagnosis(model, gatesOf(set), vectors)));
      const seen = (set, vector, net) =>
        new Set(worlds(model, gatesOf(set), vectors[vector - 1]).map((world) => world[net]));
      for (const set of candidates) {
        const [{ minimal, gates }] = await collect(explain(circuit, [device], set, options));
        expect(minimal).toBe(true);
        for (const { gate, values } of gates)
          for (const { vector, value, net = gatesOf([gate])[0] } of values)
            expect(seen(set, vector, net)).toEqual(new Set(value === null ? [0, 1] : [value]));
      }
      const [{ probes }] = await collect(nextMeasurements(circuit, [device], { ...options, probes: 0 }));
      for (const { net, vector, outcomes } of probes)
        for (const { value, leaves } of outcomes)
          expect(leaves).toBe(candidates.filter((set) => seen(set, vector, net).has(value)).length);
    }),
    seeded(200),
  ));

test("a gate that dominates one net of a unit does not stand for the unit", async () => {
  const circuit = parseCircuit("INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\nm = NOT(a)\nn = NOT(a)\ny = NOT(m)\nz = NOT(n)");
  const device = createDevice(circuit, "d", [{ a: 0, y: 1, z: 1 }]);
  expect(await collect(diagnose(circuit, [device], { units: { U: ["m", "n"] } }))).toMatchObject([
    { groups: [[["U"]]] },
  ]);
});

test.each([2, 14])("on a multiplier, units of %i gates give the lists of core", async (size) => {
  const [circuit, random] = [await readCircuit("mult4"), new Random(seeded(1).seed)];
  for (let run = 0; run < seeded(4).numRuns; run++) {
    const gates = random.sample(circuit.gateNames.slice(circuit.inputCount), 4 * size);
    const units = Object.fromEntries([0, 1, 2, 3].map((i) => [`U${i}`, gates.slice(i * size, (i + 1) * size)]));
    const { device } = injectFaults(
      circuit,
      "d",
      { faults: 4, vectors: 1 + (run % 4), model: FAULT_MODELS.any },
      random,
    );
    const listed = async (engine) =>
      canonical([...(await collect(diagnose(circuit, [device], { units, engine, limit: 0 })))[0].diagnoses()]);
    expect(await listed("auto")).toEqual(await listed("core"));
  }
});

test("units that are too wide to try get an estimate from next", async () => {
  const bits = Array.from({ length: 12 }, (_, i) => i);
  const circuit = parseCircuit(
    ["INPUT(a)", ...bits.map((i) => `OUTPUT(y${i})\nm${i} = NOT(a)\ny${i} = NOT(m${i})`)].join("\n"),
  );
  const device = createDevice(circuit, "d", [{ a: 0, y0: 1, y1: 1 }]);
  const units = { M: bits.map((i) => `m${i}`), Y: bits.map((i) => `y${i}`) };
  const [{ exact, notes, probes }] = await collect(nextMeasurements(circuit, [device], { units }));
  expect([exact, notes.join(), probes[0].net]).toEqual([false, expect.stringContaining("estimates"), "m0"]);
});

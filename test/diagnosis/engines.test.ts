import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { cases, load, seeded } from "../helpers/arbitraries.js";
import { canonical, minimalDiagnoses, smallestOf } from "../helpers/brute-force.js";
import { collect, installed } from "../helpers/environment.js";
import { smallestBySolver } from "../helpers/problem.js";

async function checkEveryMode(drawn, maxSize, engine, solver) {
  const { circuit, device } = load(drawn);
  const minimal = minimalDiagnoses(drawn.model, drawn.vectors);
  const run = async (options) => {
    const [result] = await collect(diagnose(circuit, [device], { engine, solver, limit: 0, ...options }));
    expect(result.status).toBe("complete");
    return { ...result, sets: [...result.diagnoses()] };
  };
  const expectExactly = (result, sets) => {
    expect(canonical(result.sets)).toEqual(canonical(sets));
    expect(result.count).toBe(BigInt(sets.length));
    expect(result.size).toBe(sets[0]?.length ?? null);
  };
  const expectOneOf = (result, sets) => {
    expect(result.sets).toHaveLength(Math.min(1, sets.length));
    expect(canonical(sets)).toEqual(expect.arrayContaining(canonical(result.sets)));
    expect([null, minimal[0].length]).toContain(result.size);
  };
  const bounded = minimal.filter((set) => set.length <= maxSize);
  const bySize = engine === "auto" || engine === "core";
  const all = await run({ all: true });
  expectExactly(all, minimal);
  expectExactly(await run({ all: true, maxSize }), bounded);
  if (engine === "enum") return expectExactly(await run({}), minimal);
  expectOneOf(await run({ first: true }), minimal);
  expectOneOf(await run({ first: true, maxSize }), bounded);
  if (!bySize) return expectOneOf(await run({}), minimal);
  expect(all.sets.map((set) => set.length)).toEqual(minimal.map((set) => set.length));
  expectExactly(await run({ all: true, anyOrder: true }), minimal);
  expectExactly(await run({}), smallestOf(minimal));
  // Simulation answers most small cases, which would leave the solver's path untested.
  if (engine === "auto")
    expect(canonical(await smallestBySolver(circuit, device, solver))).toEqual(canonical(smallestOf(minimal)));
  expectExactly(await run({ maxSize }), smallestOf(bounded));
}

const property = (options, engine, solver) =>
  fc.asyncProperty(cases(options), fc.nat(3), (drawn, maxSize) => checkEveryMode(drawn, maxSize, engine, solver));

describe.each(["auto", "circ", "circ-reduct", "enum", "core"])("%s equals brute force in every mode", (engine) => {
  test("on the embedded solver", () => fc.assert(property({}, engine), seeded(150)));

  for (const solver of ["cadical", "minisat", "kissat"]) {
    test.skipIf(!installed(solver))(`on ${solver}`, () =>
      fc.assert(property({ maxGates: 6 }, engine, solver), seeded(engine === "auto" ? 4 : 2)),
    );
  }
});

test("auto equals brute force on one vector with known inputs", () =>
  fc.assert(property({ maxGates: 11, maxVectors: 1, unknowns: false }, "auto"), seeded(150)));

test("auto equals brute force on more vectors than fit in a word", () =>
  fc.assert(property({ maxGates: 7, maxVectors: 80 }, "auto"), seeded(40)));

test("a list is called complete exactly when it is whole", () =>
  fc.assert(
    fc.asyncProperty(cases(), fc.integer({ min: 1, max: 4 }), fc.boolean(), async (drawn, limit, all) => {
      const { circuit, device } = load(drawn);
      const minimal = minimalDiagnoses(drawn.model, drawn.vectors);
      const wanted = canonical(all ? minimal : smallestOf(minimal));
      const [result] = await collect(diagnose(circuit, [device], { all, limit }));
      const given = canonical([...result.diagnoses()]);
      expect(result.groups.length).toBeLessThanOrEqual(limit);
      expect(wanted).toEqual(expect.arrayContaining(given));
      expect(result.status).toBe(given.length === wanted.length ? "complete" : "limit");
      expect([null, BigInt(wanted.length)]).toContain(result.count);
    }),
    seeded(200),
  ));

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { clearedGates } from "../../src/analysis/cleared.js";
import { explain } from "../../src/analysis/explain.js";
import { nextMeasurements } from "../../src/analysis/next.js";
import { surveys } from "../../src/analysis/survey.js";
import { suspects } from "../../src/analysis/suspects.js";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { createDevice } from "../../src/tester/device.js";
import { cases, circuits, load, seeded } from "../helpers/arbitraries.js";
import {
  assignments,
  canonical,
  evaluate,
  minimalDiagnoses,
  minimalStuckDiagnoses,
  smallestOf,
  stuckValues,
  stuckWorlds,
  worlds,
} from "../helpers/brute-force.js";
import { collect, installed } from "../helpers/environment.js";

const first = async (results) => (await collect(results))[0];
const gateOf = (member) => member.replace(/\/.$/, "");
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** A device that really has stuck gates, so that it has diagnoses under both models. */
const stuckCases = (maxGates, maxVectors) =>
  fc
    .tuple(
      circuits(maxGates),
      fc.array(fc.noBias(fc.nat(99)), { minLength: 1, maxLength: 2 }),
      fc.array(fc.noBias(fc.nat(99)), { minLength: 1, maxLength: maxVectors, size: "max" }),
    )
    .map(([model, picks, rows]) => {
      const forced = Object.fromEntries(
        picks.map((pick) => [model.gates[(pick >> 1) % model.gates.length].name, pick % 2]),
      );
      const vectors = rows.map((row) => {
        const values = evaluate(model, Object.fromEntries(model.inputs.map((net, i) => [net, (row >> i) & 1])), forced);
        return Object.fromEntries([...model.inputs, ...model.outputs].map((net) => [net, values[net]]));
      });
      return { model, vectors };
    });

const anyCase = fc.oneof(cases({ maxGates: 6, maxVectors: 3 }), stuckCases(6, 5));

const MODELS = {
  any: { minimal: minimalDiagnoses, worldsOf: worlds, odds: (rate) => rate / (1 - rate) },
  "stuck-at": { minimal: minimalStuckDiagnoses, worldsOf: stuckWorlds, odds: (rate) => rate / 2 / (1 - rate) },
};

describe.each(Object.entries(MODELS))("under the fault model %s", (faultModel, { minimal, worldsOf, odds }) => {
  const diagnoses = (engine, solver, drawnCases = anyCase) =>
    fc.asyncProperty(drawnCases, fc.nat(8), fc.nat(3), async (drawn, good, maxSize) => {
      const { circuit, device } = load(drawn);
      const healthy = drawn.model.gates.slice(good, good + 1).map(({ name }) => name);
      const all = minimal(drawn.model, drawn.vectors).filter(
        (set) => !set.some((member) => healthy.includes(gateOf(member))),
      );
      const run = async (options) => {
        const result = await first(
          diagnose(circuit, [device], { faultModel, healthy, engine, solver, limit: 0, ...options }),
        );
        return canonical([...result.diagnoses()]);
      };
      expect(await run({ all: true })).toEqual(canonical(all));
      if (engine === "circ") return;
      expect(await run({})).toEqual(canonical(smallestOf(all)));
      expect(await run({ all: true, anyOrder: true })).toEqual(canonical(all));
      expect(await run({ all: true, maxSize })).toEqual(canonical(all.filter((set) => set.length <= maxSize)));
      const one = await run({ first: true });
      expect([one.length, canonical(all)]).toEqual([Math.min(1, all.length), expect.arrayContaining(one)]);
    });

  test.each(["auto", "core", "circ"])("diagnoses with a healthy gate equal brute force, by %s", (engine) =>
    fc.assert(diagnoses(engine), seeded(engine === "auto" ? 300 : 60)),
  );
  test("and on more vectors than fit in a word", () =>
    fc.assert(diagnoses("auto", undefined, stuckCases(6, 80)), seeded(40)));
  test.skipIf(!installed("cadical"))("and on cadical", () => fc.assert(diagnoses("auto", "cadical"), seeded(3)));

  test("probabilities, classes and cleared gates equal brute force", () =>
    fc.assert(
      fc.asyncProperty(anyCase, fc.boolean(), async (drawn, all) => {
        const { circuit, device } = load(drawn);
        const { gates } = drawn.model;
        const rateOf = (name) =>
          name === "g0" ? 0.3 : gates.find((gate) => gate.name === name).type === "NAND" ? 0.1 : 0.02;
        const every = minimal(drawn.model, drawn.vectors);
        const sets = all ? every : smallestOf(every);
        const weightOf = (set) => set.reduce((product, member) => product * odds(rateOf(gateOf(member))), 1);
        const options = { faultModel, all, priors: { g0: 0.3, nand: 0.1, default: 0.02 } };
        const result = await first(suspects(circuit, [device], { ...options, cleared: true }));
        expect(result.suspects.map(({ gate }) => gate).sort()).toEqual([...new Set(sets.flat())].sort());
        const rests = (gate) =>
          canonical(
            sets.filter((set) => set.includes(gate)).map((set) => set.filter((member) => member !== gate)),
          ).join();
        for (const [i, { gate, probability, class: own }] of result.suspects.entries()) {
          expect(probability).toBeCloseTo(
            sum(sets.filter((set) => set.includes(gate)).map(weightOf)) / sum(sets.map(weightOf)),
            9,
          );
          expect(probability).toBeLessThanOrEqual(result.suspects[i - 1]?.probability ?? 1);
          for (const other of result.suspects) expect(other.class === own).toBe(rests(other.gate) === rests(gate));
        }
        const cleared = gates.map(({ name }) => name).filter((name) => !every.flat().map(gateOf).includes(name));
        expect([result.cleared.toSorted(), result.undecided, result.exact]).toEqual([cleared, [], true]);
        // With no list to start from, the closure decides every gate.
        const survey = await first(surveys(circuit, [device], options));
        expect(
          (await clearedGates({ ...survey, groups: [] }, 0)).cleared.map((gate) => circuit.gateNames[gate]).sort(),
        ).toEqual(cleared);
      }),
      seeded(250),
    ));

  test("explanations equal brute force", () =>
    fc.assert(
      fc.asyncProperty(anyCase, fc.nat(), fc.array(fc.nat(11), { maxLength: 2 }), async (drawn, pick, extras) => {
        const { model, vectors } = drawn;
        const { circuit, device } = load(drawn);
        const every = minimal(model, vectors);
        const added = extras.map(
          (extra) => `g${(extra >> 1) % model.gates.length}${faultModel === "any" ? "" : `/${extra % 2}`}`,
        );
        const members = [
          ...new Map(
            [...added, ...(every[pick % (every.length + 1)] ?? [])].map((member) => [gateOf(member), member]),
          ).values(),
        ];
        const result = await first(explain(circuit, [device], members, { faultModel }));
        expect(result.diagnosis).toBe(vectors.every((vector) => worldsOf(model, members, vector).length > 0));
        expect(result.minimal).toBe(canonical(every).includes(canonical([members])[0]));
        if (result.smaller)
          expect([canonical(every), members]).toEqual([
            expect.arrayContaining(canonical([result.smaller])),
            expect.arrayContaining(result.smaller),
          ]);
        if (!result.diagnosis) {
          const { vector, outputs } = result.refutation;
          const keeping = (nets) =>
            Object.fromEntries(
              Object.entries(vectors[vector - 1]).filter(([net]) => [...model.inputs, ...nets].includes(net)),
            );
          expect(worldsOf(model, members, keeping(outputs))).toEqual([]);
          for (const net of outputs)
            expect(worldsOf(model, members, keeping(outputs.filter((other) => other !== net)))).not.toEqual([]);
        }
        for (const { gate, values } of result.gates) {
          for (const { vector, value } of values) {
            const possible = new Set(worldsOf(model, members, vectors[vector - 1]).map((world) => world[gateOf(gate)]));
            expect(value).toBe(possible.size === 2 ? null : [...possible][0]);
          }
        }
      }),
      seeded(250),
    ));

  test("the information of each probe equals brute force", async () => {
    let informative = 0;
    await fc.assert(
      fc.asyncProperty(anyCase, fc.boolean(), async (drawn, all) => {
        const { model, vectors } = drawn;
        const { circuit, device } = load(drawn);
        const sets = all ? minimal(model, vectors) : smallestOf(minimal(model, vectors));
        const { probes, exact } = await first(nextMeasurements(circuit, [device], { faultModel, all, probes: 0 }));
        const weights = sets.map((set) => odds(0.01) ** set.length);
        for (const { net, vector, bits, outcomes } of exact ? probes : []) {
          const possible = sets.map(
            (set) => new Set(worldsOf(model, set, vectors[vector - 1]).map((world) => world[net])),
          );
          const share = (holds) => sum(weights.filter((_, i) => holds(possible[i]))) / sum(weights);
          const open = share(({ size }) => size === 2);
          const chances = [0, 1].map((value) => share((values) => values.has(value)) - open / 2);
          expect(bits).toBeCloseTo(-sum(chances.map((p) => p * Math.log2(p))) - open, 7);
          expect(outcomes.map(({ leaves }) => leaves)).toEqual(
            [0, 1].map((value) => possible.filter((values) => values.has(value)).length),
          );
          informative++;
        }
      }),
      seeded(400),
    );
    expect(informative).toBeGreaterThan(50);
  });
});

test("a distinguishing vector tells stuck-at candidates apart, and none is claimed only if there is none", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(stuckCases(6, 3), async (drawn) => {
      const { model } = drawn;
      const { circuit, device } = load(drawn);
      const sets = smallestOf(minimalStuckDiagnoses(model, drawn.vectors));
      const responses = (inputs) =>
        new Set(sets.map((set) => model.outputs.map((net) => evaluate(model, inputs, stuckValues(set))[net]).join()))
          .size;
      const result = await first(nextMeasurements(circuit, [device], { faultModel: "stuck-at" }));
      const exists = assignments(model.inputs).some((inputs) => responses(inputs) > 1);
      expect([result.vector !== null, result.indistinguishable]).toEqual([exists, !exists && sets.length > 1]);
      if (exists) expect(responses(result.vector)).toBe(result.responses);
      seen.add(`${exists} ${result.indistinguishable}`);
    }),
    seeded(400),
  );
  expect(seen.size).toBe(3);
});

test("the solver finds a distinguishing vector that random ones miss", async () => {
  const inputs = Array.from({ length: 40 }, (_, i) => `i${i}`);
  const lines = [
    ...["a", ...inputs].map((net) => `INPUT(${net})`),
    "OUTPUT(y)",
    "OUTPUT(z)",
    "x = BUF(a)",
    "y = BUF(x)",
    `z = AND(x, ${inputs})`,
  ];
  const circuit = parseCircuit(lines.join("\n"));
  const device = createDevice(circuit, "d", [
    { ...Object.fromEntries(inputs.map((net) => [net, 0])), a: 1, y: 0, z: 0 },
  ]);
  const { vector } = await first(nextMeasurements(circuit, [device], { faultModel: "stuck-at" }));
  expect(Object.values(vector)).toEqual(Array(41).fill(1));
});

test("when no single fault fits, the nearest ones explain and miss what they say", () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(cases({ maxGates: 5, maxVectors: 5 }), stuckCases(5, 50)), async (drawn) => {
      const { model, vectors } = drawn;
      const { circuit, device } = load(drawn);
      const { count, nearest } = await first(diagnose(circuit, [device], { faultModel: "stuck-at", maxSize: 1 }));
      const missed = (faults) =>
        vectors.flatMap((vector, i) => (stuckWorlds(model, faults, vector).length === 0 ? i + 1 : []));
      const helpful = model.gates
        .flatMap(({ name }) => [`${name}/0`, `${name}/1`])
        .filter((fault) => missed([]).some((vector) => !missed([fault]).includes(vector)));
      expect(nearest.map(({ fault }) => fault).sort()).toEqual(count === 0n ? helpful.sort() : []);
      for (const [i, { fault, explains, misses }] of nearest.entries()) {
        expect([misses, explains.length + misses.length]).toEqual([missed([fault]), vectors.length]);
        expect(misses.length).toBeGreaterThanOrEqual(nearest[i - 1]?.misses.length ?? 1);
      }
    }),
    seeded(300),
  ));

import { expect, test } from "vitest";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { locate } from "../../src/locate/locate.js";
import { Random } from "../../src/support/random.js";
import { createDevice } from "../../src/tester/device.js";
import { sitesOf } from "../helpers/defects.js";
import { collect } from "../helpers/environment.js";
import { outcomesOf, outputsUnder } from "../helpers/located.js";

const TYPES = ["AND", "OR", "NAND", "NOR", "XOR"];

/** A circuit, and the rows of a device with up to three stuck sites. */
function sample(seed, { vectors, unknowns }) {
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const inputs = ["a", "b", "c", "d", "e"];
  const gates = [];
  for (let i = 0; i < 9; i++) {
    const nets = [...inputs, ...gates.map(({ name }) => name)];
    const first = pick(nets);
    gates.push({ name: `g${i}`, type: pick(TYPES), inputs: [first, pick(nets.filter((net) => net !== first))] });
  }
  const isRead = (net) => gates.some((gate) => gate.inputs.includes(net));
  const outputs = gates.map(({ name }) => name).filter((net) => !isRead(net) || random.below(4) === 0);
  const model = { inputs, gates, outputs };
  const stuck = Object.fromEntries(
    Array.from({ length: 1 + (seed % 3) }, () => [pick(sitesOf(model)), random.below(2)]),
  );
  const rows = Array.from({ length: vectors }, () => {
    const row = Object.fromEntries(inputs.map((net) => [net, random.below(2)]));
    const seen = outputsUnder(model, row, stuck).map((value, i) => [
      outputs[i],
      value ^ Number(random.below(vectors * 6) === 0),
    ]);
    return Object.fromEntries([...Object.entries(row), ...seen].filter(() => !unknowns || random.below(10) > 0));
  });
  const text = [
    ...inputs.map((net) => `INPUT(${net})`),
    ...outputs.map((net) => `OUTPUT(${net})`),
    ...gates.map(({ name, type, inputs }) => `${name} = ${type}(${inputs})`),
  ].join("\n");
  return { model, rows, circuit: parseCircuit(text) };
}

/** Whether one outcome of each row adds up to the counts. Without bad gates, each row has only one. */
function canGive(outcomes, [misses, extras]) {
  let sums = new Set([0]);
  for (const choices of outcomes) {
    const steps = new Set(choices.map(([m, e]) => 1e4 * m + e));
    const all = [...sums].flatMap((sum) => [...steps].map((step) => sum + step));
    sums = new Set(all.filter((sum) => sum < 1e4 * (misses + 1) && sum % 1e4 <= extras));
  }
  return sums.has(1e4 * misses + extras);
}

test.each([
  ["known bits", 120, { vectors: 12, unknowns: false }],
  ["unknown bits", 120, { vectors: 12, unknowns: true }],
  ["more vectors than one batch", 4, { vectors: 2100, unknowns: false, limit: 2 }],
])(
  "every printed count is what simulating that candidate gives: %s",
  async (_, seeds, shape) => {
    const seen = { several: 0, bridges: 0 };
    for (let seed = 1; seed <= seeds; seed++) {
      const { model, rows, circuit } = sample(seed, shape);
      const [result] = await collect(locate(circuit, [createDevice(circuit, "d", rows)], { limit: shape.limit ?? 12 }));
      const leaders = result.defects.map(({ candidates }) => candidates[0]);
      const failures = outcomesOf(model, rows, []).reduce((sum, [[misses]]) => sum + misses, 0);
      expect([result.failures, result.unexplained], `seed ${seed}`).toEqual([failures, leaders[0]?.tfsp ?? failures]);
      expect(leaders.reduce((sum, { tfsf }) => sum + tfsf, 0)).toBe(failures - result.unexplained);
      if (result.unexplained + (leaders[0]?.tpsf ?? 0) === 0)
        expect(result.lowerBound).toBeLessThanOrEqual(leaders.length);
      for (const [i, { candidates }] of result.defects.entries()) {
        for (const candidate of candidates) {
          const { name, kind, tfsf, tfsp, tpsf } = candidate;
          const outcomes = outcomesOf(model, rows, leaders.with(i, candidate));
          expect(canGive(outcomes, [tfsp, tpsf]), `seed ${seed}: ${name}`).toBe(true);
          expect(tfsf).toBe(Math.max(0, leaders[i].tfsf + leaders[i].tfsp - tfsp));
          const least = outcomes.reduce((sum, choices) => sum + Math.min(...choices.map(([m, e]) => 3 * m + 2 * e)), 0);
          if (leaders.length === 1) expect(3 * tfsp + 2 * tpsf, `seed ${seed}: ${name}`).toBe(least);
          seen.bridges += Number(kind === "bridge");
        }
      }
      seen.several += Number(leaders.length > 1);
    }
    expect(seen.several).toBeGreaterThan(seeds / 5);
    if (!shape.limit) expect(seen.bridges).toBeGreaterThan(seeds);
  },
  60_000,
);

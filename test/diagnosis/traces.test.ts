import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { clearedGates } from "../../src/analysis/cleared.js";
import { explain } from "../../src/analysis/explain.js";
import { surveys } from "../../src/analysis/survey.js";
import { suspects } from "../../src/analysis/suspects.js";
import { withMemory } from "../../src/circuit/memory.js";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { readCircuit } from "../../src/index.js";
import { injectFaults } from "../../src/injection/faults.js";
import { Random } from "../../src/support/random.js";
import { createDevice } from "../../src/tester/device.js";
import { seeded } from "../helpers/arbitraries.js";
import { assignments, canonical, minimalSets, smallestOf, stuckValues } from "../helpers/brute-force.js";
import { deadCycle, traces } from "../helpers/cycles.js";
import { collect, withCountedTime } from "../helpers/environment.js";

function load({ machine, runs }) {
  const circuit = parseCircuit(machine.text);
  const rows = runs.flatMap((cycles, run) =>
    cycles.map((row) => (machine.flipFlops.length > 0 ? { ...row, run } : row)),
  );
  return { circuit, device: createDevice(circuit, "device", rows) };
}

const waysOf = (faultModel, set) => (faultModel === "any" ? assignments(set) : [stuckValues(set)]);

function bruteForce({ machine, runs, initial }, faultModel, most = 3) {
  const gates = machine.gates.map(({ name }) => name);
  const explains = (set) => runs.every((rows) => deadCycle(machine, rows, initial, () => waysOf(faultModel, set)) < 0);
  if (faultModel === "any") return minimalSets(gates, explains);
  const sets = gates.reduce(
    (all, gate) => all.flatMap((set) => [set, [...set, `${gate}/0`], [...set, `${gate}/1`]]),
    [[]],
  );
  const found = [];
  for (const set of sets.filter(({ length }) => length <= most).sort((a, b) => a.length - b.length))
    if (!found.some((smaller) => smaller.every((fault) => set.includes(fault))) && explains(set)) found.push(set);
  return found;
}

describe.each(["any", "stuck-at"])("under the fault model %s", (faultModel) => {
  test("the diagnoses of a trace equal a brute force over sets of states", async () => {
    await fc.assert(
      fc.asyncProperty(traces(), async (drawn) => {
        const { circuit, device } = load(drawn);
        const expected = bruteForce(drawn, faultModel).filter(({ length }) => length <= 3);
        const options = { sequential: true, initial: drawn.initial, faultModel, maxSize: 3, limit: 0 };
        const listed = async (more) =>
          canonical([...(await collect(diagnose(circuit, [device], { ...options, ...more })))[0].diagnoses()]);
        expect(await listed({ all: true })).toEqual(canonical(expected));
        expect(await listed({})).toEqual(canonical(smallestOf(expected)));
        expect(await listed({ engine: "core", all: true })).toEqual(canonical(expected));
      }),
      seeded(70),
    );
  });

  test("so do those in any order, the first, and the gates that are cleared", async () => {
    await fc.assert(
      fc.asyncProperty(traces(3), async (drawn) => {
        const { circuit, device } = load(drawn);
        const expected = bruteForce(drawn, faultModel, Infinity);
        const options = { sequential: true, initial: drawn.initial, faultModel, limit: 0 };
        const listed = async (more) =>
          canonical([...(await collect(diagnose(circuit, [device], { ...options, ...more })))[0].diagnoses()]);
        expect(await listed({ all: true, anyOrder: true })).toEqual(canonical(expected));
        const first = await listed({ first: true });
        expect([first.length, canonical(expected)]).toEqual([
          Math.min(1, expected.length),
          expect.arrayContaining(first),
        ]);
        const blamed = expected.flat().map((member) => member.split("/")[0]);
        const cleared = drawn.machine.gates.map(({ name }) => name).filter((name) => !blamed.includes(name));
        const [result] = await collect(suspects(circuit, [device], { ...options, cleared: true }));
        const [survey] = await collect(surveys(circuit, [device], options));
        const byClosure = (await clearedGates({ ...survey, groups: [] }, 0)).cleared.map(
          (gate) => survey.circuit.gateNames[gate],
        );
        expect([result.cleared.toSorted(), byClosure.sort()]).toEqual([cleared.sort(), cleared]);
      }),
      seeded(50),
    );
  });

  test("with pins it equals core on the unrolled encoding, and every gate's fault is still found", async () => {
    await fc.assert(
      fc.asyncProperty(traces(), async (drawn) => {
        const { circuit, device } = load(drawn);
        const options = { sequential: true, initial: drawn.initial, faultModel, maxSize: 2, all: true, limit: 0 };
        const listed = async (more) =>
          canonical([...(await collect(diagnose(circuit, [device], { ...options, ...more })))[0].diagnoses()]);
        const ours = await listed({ sites: "pins" });
        expect(ours).toEqual(await listed({ sites: "pins", engine: "core" }));
        expect(ours).toEqual(expect.arrayContaining(await listed({})));
      }),
      seeded(30),
    );
  });

  test("explain gives the verdict, and the cycle by which a free gate must have acted", async () => {
    await fc.assert(
      fc.asyncProperty(traces(), fc.nat(99), async (drawn, pick) => {
        const { machine, initial } = drawn;
        const [rows] = drawn.runs;
        const { circuit, device } = load({ machine, runs: [rows] });
        const { name } = machine.gates[pick % machine.gates.length];
        const set = [faultModel === "any" ? name : `${name}/${pick & 1}`];
        const [result] = await collect(explain(circuit, [device], set, { sequential: true, initial, faultModel }));
        const deadUnlessBefore = (until) =>
          deadCycle(machine, rows, initial, (cycle) => (cycle < until ? [{}] : waysOf(faultModel, set)));
        expect(result.diagnosis).toBe(deadUnlessBefore(0) < 0);
        if (!result.diagnosis) return void expect(result.refutation.vector).toBeGreaterThan(deadUnlessBefore(0));
        expect(result.minimal).toBe(deadUnlessBefore(Infinity) >= 0);
        const [{ firstCycle, path }] = result.gates;
        if (result.minimal) expect(path[0].name).toBe(name);
        if (faultModel === "any")
          expect(firstCycle).toBe(rows.findIndex((_, cycle) => deadUnlessBefore(cycle + 1) >= 0) + 1 || null);
      }),
      seeded(100),
    );
  });

  test("with more states than the lanes hold, the search equals core on the unrolled encoding", async () => {
    const random = new Random(seeded(1).seed);
    for (let run = 0; run < seeded(2).numRuns; run++) {
      const states = Array.from({ length: 12 }, (_, i) => `q${i}`);
      const nets = ["a", "b", ...states];
      const gates = states.flatMap((state, i) => {
        nets.push(`m${i}`);
        const inputs = [random.pick(nets.slice(0, -1)), random.pick(nets.slice(0, -1))];
        return [
          `m${i} = ${random.pick(["AND", "NOR", "XOR"])}(${inputs})`,
          `d${i} = XOR(m${i}, ${states[i - 1] ?? "a"})`,
          `${state} = DFF(d${i})`,
        ];
      });
      const circuit = parseCircuit(
        ["INPUT(a)", "INPUT(b)", "OUTPUT(y)", "OUTPUT(z)", "y = AND(q11, a, b)", "z = AND(q7, m3, a)", ...gates].join(
          "\n",
        ),
      );
      const rows = Array.from({ length: 24 }, () => {
        const [a, b] = random.bits(2);
        return { a, b, y: a & b & random.below(2), z: a & random.below(2) & random.below(2) };
      });
      const options = { sequential: true, initial: run % 2 ? "X" : 0, faultModel, maxSize: 2, limit: 0 };
      const [ours, core] = await Promise.all(
        ["auto", "core"].map(
          async (engine) =>
            (await collect(diagnose(circuit, [createDevice(circuit, "d", rows)], { ...options, engine })))[0],
        ),
      );
      expect(canonical([...ours.diagnoses()])).toEqual(canonical([...core.diagnoses()]));
    }
  });
});

test("where no stuck fault fits a trace, the nearest come with the cycles that they miss", async () => {
  const circuit = parseCircuit("INPUT(a)\nOUTPUT(y)\nd = NOT(a)\nq = DFF(d)\ny = BUF(q)");
  const rows = [0, 0, 0, 0, 1, 0].map((y) => ({ a: 0, y }));
  const options = { sequential: true, initial: 0, faultModel: "stuck-at" };
  const [{ count, nearest }] = await collect(diagnose(circuit, [createDevice(circuit, "d", rows)], options));
  const fit = { explains: [1, 2, 3, 4, 6], misses: [5] };
  expect([count, nearest]).toEqual([0n, ["q/0", "d/0", "y/0"].map((fault) => ({ fault, ...fit }))]);
});

test("the nearest fault need not explain the first failing cycle", async () => {
  const circuit = parseCircuit("INPUT(a)\nOUTPUT(y)\nOUTPUT(q)\ny = BUF(a)\nq = DFF(a)");
  const rows = [0, 1, 1, 1].map((a) => ({ a, y: 1 - a }));
  const options = { sequential: true, faultModel: "stuck-at" };
  const [{ nearest }] = await collect(diagnose(circuit, [createDevice(circuit, "d", rows)], options));
  expect(nearest[0]).toEqual({ fault: "y/0", explains: [2, 3, 4], misses: [1] });
});

test("a near fault misses some cycle, even one that unknown inputs hide from simulation", async () => {
  const circuit = parseCircuit(
    "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(q)\ny = BUF(b)\nn = NOT(a)\nd = AND(a,n)\nq = DFF(d)",
  );
  const rows = [
    { b: 0, y: 1, q: 0 },
    { a: 0, b: 1, y: 1, q: 1 },
  ];
  const options = { sequential: true, initial: 0, faultModel: "stuck-at", healthy: ["n", "d", "q"] };
  const [{ nearest }] = await collect(diagnose(circuit, [createDevice(circuit, "d", rows)], options));
  expect(nearest).toEqual([{ fault: "y/1", explains: [1], misses: [2] }]);
});

test.each(["any", "stuck-at"])(
  "a stop under the model %s gives a best that is a minimal diagnosis",
  async (faultModel) => {
    const options = { sequential: true, initial: 0, faultModel };
    const circuit = withMemory(await readCircuit("circuits/counter4.v"), 0);
    const { device } = injectFaults(
      circuit,
      "d",
      { faults: 4, vectors: 40, model: FAULT_MODELS["stuck-at"] },
      new Random(2),
    );
    const [{ size }] = await collect(diagnose(circuit, [device], options));
    const [{ status, best, lowerBound }] = await withCountedTime(0.01, () =>
      collect(diagnose(circuit, [device], { ...options, timeout: 0.0003 })),
    );
    expect([status, lowerBound <= size, size <= best.length]).toEqual(["timeout", true, true]);
    expect(await collect(explain(circuit, [device], best, options))).toMatchObject([
      { diagnosis: true, minimal: true },
    ]);
  },
);

import { expect, test } from "vitest";
import { randomObservation } from "../src/circuit/faults.js";
import * as api from "../src/index.js";
import { Random } from "../src/support/random.js";
import { collect } from "./helpers/environment.js";

const { createDevice, diagnose, InputError, parseCircuit, readCircuit } = api;

test("the public names are these, and each is a promise", () => {
  const circuits =
    "createDevice describeCircuit diagnose explain nextMeasurements parseCircuit parseDevices readCircuit readDevices report suspects";
  const theories = "check closure correctionSets entails models parseTheory readTheory";
  expect(Object.keys(api).sort()).toEqual(`InputError SolverError ${circuits} ${theories}`.split(" ").sort());
});

test("an abort inside the solver is a status", async () => {
  const circuit = await readCircuit("mult16");
  const device = randomObservation(circuit, "hard", new Random(1));
  const results = await collect(diagnose(circuit, [device], { engine: "core", signal: AbortSignal.timeout(200) }));
  expect(results).toMatchObject([{ status: "interrupted", size: null, count: null }]);
});

test("a time-out reaches into the expansion of one huge cone", async () => {
  const gates = Array.from({ length: 200_000 }, (_, i) => `n${i + 2} = XOR(n${i + 1}, n${(i >> 1) + 1}, n0)`);
  const circuit = parseCircuit(["INPUT(n0)", "INPUT(n1)", "OUTPUT(n200001)", ...gates].join("\n"));
  const device = createDevice(circuit, "d", [{ n0: 0, n1: 0, n200001: 1 }]);
  expect(await collect(diagnose(circuit, [device], { timeout: 0.5 }))).toMatchObject([
    { status: "timeout", count: null },
  ]);
  expect(await collect(diagnose(circuit, [device], { signal: AbortSignal.timeout(500) }))).toMatchObject([
    { status: "interrupted" },
  ]);
});

test("errors carry their place", () => {
  const attempt = () => parseCircuit("INPUT(a)\ny = NOT(b)", { file: "x.bench" });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(expect.objectContaining({ file: "x.bench", line: 2, column: 9 }));
  expect(() => createDevice(parseCircuit("INPUT(a)\nOUTPUT(a)"), "d", [{ a: 2 }])).toThrow(
    'vector 1 gives net a the value "2"',
  );
});

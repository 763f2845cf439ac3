import { symlinkSync } from "node:fs";
import { build } from "esbuild";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import * as api from "../src/index.js";
import { randomObservation } from "../src/injection/faults.js";
import { Random } from "../src/support/random.js";
import { collect, ROOT, scratch } from "./helpers/environment.js";

const { path } = scratch();
const { createDevice, diagnose, InputError, parseCircuit, readCircuit } = api;

test("the public names are these, and each is a promise", () => {
  const circuits =
    "createDevice describeCircuit diagnose explain grade patterns workbench locate recurringSuspects nextMeasurements parseCircuit parseDevices readCircuit readDevices readLayout repair report suspects";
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

describe("the door", () => {
  const netlist = (inputs) =>
    parseCircuit(`${inputs.map((net) => `INPUT(${net})\n`).join("")}OUTPUT(y)\nn = NOT(b)\ny = AND(a, n)`);
  const circuit = netlist(["a", "b"]);
  const devices = [createDevice(circuit, "d", [{ a: 1, b: 0, y: 1 }]), ...api.parseDevices(circuit, "a,b,y\n1,0,1")];
  const theory = api.parseTheory("a | b");

  test("a device of the same netlist in another order is matched by name", async () => {
    const swapped = netlist(["b", "a"]);
    expect(await collect(diagnose(swapped, devices))).toMatchObject([{ size: 0 }, { size: 0 }]);
    expect(await collect(api.explain(swapped, devices, []))).toMatchObject([{ diagnosis: true }, { diagnosis: true }]);
  });

  test.each([
    [async () => collect(diagnose(await readCircuit("c17"), devices)), "c17 has other inputs"],
    [() => api.report(parseCircuit("INPUT(a)\nINPUT(b)\nOUTPUT(a)"), devices), 'has no net "y"'],
    [() => collect(diagnose(circuit, devices[0])), "the devices must be an array"],
    [() => collect(diagnose(circuit, devices, { maxsize: 1 })), 'no option "maxsize". Did you mean maxSize?'],
    [() => collect(diagnose(circuit, devices, { healthy: "n" })), 'healthy takes an array of strings, not "n"'],
    [() => collect(api.suspects(circuit, devices, { faultModel: "stuck" })), "faultModel takes one of any"],
    [() => collect(api.nextMeasurements(circuit, devices, { maxSize: 1.5 })), "maxSize takes a whole number"],
    [() => collect(api.explain(circuit, devices, "n")), "the diagnosis takes an array of strings"],
    [() => api.report(circuit, devices, { priors: { n: "high" } }), "priors takes an object of numbers"],
    [async () => api.models(theory, { all: "yes" }), "all takes true or false"],
    [() => api.closure(theory, { minimise: ["a"] }), "Did you mean minimize?"],
  ])("refuses %#", async (call, message) => {
    await expect(call()).rejects.toThrow(InputError);
    await expect(call()).rejects.toThrow(message);
  });

  test.each([
    ["diagnose", () => collect(diagnose(circuit, devices))],
    ["check", () => api.check(theory, ["a"])],
    ["readCircuit", () => readCircuit("c17")],
  ])("a loop of small calls of %s lets a timer run", async (_, call) => {
    const signal = AbortSignal.timeout(5);
    for (let calls = 0; !signal.aborted && calls < 100_000; calls++) await call();
    expect(signal.aborted).toBe(true);
  });
});

test.each(["esm", "cjs"])("a program bundled as %s finds the solver, or is told what to do", async (format) => {
  const contents = `import { models, parseTheory } from "${ROOT}/dist/index.js";
    (async () => { for await (const model of models(parseTheory("a"))) console.log(model.join()); })()
      .catch((error) => console.log(error.name, error.message));`;
  const outfile = path(format, `bundle.${format === "esm" ? "mjs" : "cjs"}`);
  await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: "node",
    format,
    outfile,
    logLevel: "error",
  });
  expect((await execa(process.execPath, [outfile])).stdout).toMatch(/^SolverError .*--external:circdiag/);
  symlinkSync(`${ROOT}/node_modules`, path(format, "node_modules"));
  expect((await execa(process.execPath, [outfile])).stdout).toBe("a");
});

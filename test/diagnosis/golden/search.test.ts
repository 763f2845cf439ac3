import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { explain } from "../../../src/analysis/explain.js";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { createDevice } from "../../../src/tester/device.js";
import { benchText, seeded } from "../../helpers/arbitraries.js";
import {
  canonical,
  isDiagnosis,
  minimalDiagnoses,
  minimalStuckDiagnoses,
  smallestOf,
} from "../../helpers/brute-force.js";
import { circdiag, circdiagJson, collect, scratch } from "../../helpers/environment.js";
import { pairs } from "../../helpers/golden.js";

const { path, write } = scratch();
const read = (model) => parseCircuit(benchText(model), { file: "c.bench" });
const first = async (...args) => (await circdiagJson(args)).results[0];

async function listed(circuit, devices, options) {
  const [result] = await collect(diagnose(circuit, devices, { limit: 0, ...options }));
  expect(result.status).toBe("complete");
  return canonical([...result.diagnoses()]);
}

const forPairs = (runs, check) =>
  fc.assert(
    fc.asyncProperty(pairs(8), (pair) => check(pair, read(pair.draft), read(pair.golden))),
    seeded(runs),
  );

describe("against brute force", () => {
  test("the smallest and the minimal diagnoses are those of the whole truth table", () =>
    forPairs(150, async ({ draft, table }, circuit, golden) => {
      const minimal = minimalDiagnoses(draft, table);
      expect(await listed(circuit, [], { golden })).toEqual(canonical(smallestOf(minimal)));
      expect(await listed(circuit, [], { golden, all: true })).toEqual(canonical(minimal));
    }));

  test("so are the stuck-at ones", () =>
    forPairs(40, async ({ draft, table }, circuit, golden) => {
      const expected = canonical(smallestOf(minimalStuckDiagnoses(draft, table)));
      expect(await listed(circuit, [], { golden, faultModel: "stuck-at" })).toEqual(expected);
    }));

  test("and those of units, of pins and with healthy gates", () =>
    forPairs(60, async ({ draft, table }, circuit, golden) => {
      const names = draft.gates.map(({ name }) => name);
      for (const options of [{ units: { most: names.slice(0, 6) } }, { sites: "pins" }, { healthy: names.slice(-1) }])
        expect(await listed(circuit, [], { ...options, golden })).toEqual(
          await listed(circuit, [createDevice(circuit, "all", table)], options),
        );
    }));

  test("explain's verdict", () =>
    forPairs(60, async ({ draft, table }, circuit, golden) => {
      const gates = draft.gates.slice(-2).map(({ name }) => name);
      const [{ diagnosis, minimal }] = await collect(explain(circuit, [], gates, { golden }));
      const holds = isDiagnosis(draft, gates, table);
      const hasSmaller = gates.some((_, i) => isDiagnosis(draft, gates.toSpliced(i, 1), table));
      expect([diagnosis, minimal]).toEqual([holds, holds && !hasSmaller]);
    }));
});

describe("an error that one vector in 2^40 shows", () => {
  const names = Array.from({ length: 40 }, (_, i) => `i${i}`);
  const ports = `${names.map((net) => `INPUT(${net})`).join("\n")}\nOUTPUT(y)\n`;
  const draft = write(
    "rare.bench",
    `${ports}all = XNOR(i0, i1)\nnone = XOR(i0, i1)\nrare = AND(all, none)\ny = XOR(rare, i2)`,
  );
  const spec = write("spec.bench", `${ports}rare = AND(${names})\ny = XOR(rare, i2)`);

  test("is found, and its counterexamples give the same answer", async () => {
    const { diagnoses } = await first("diagnose", draft, "--golden", spec, "--counterexamples", path("found.csv"));
    expect(canonical(diagnoses)).toEqual(["none", "rare", "y"]);
    expect((await first("diagnose", draft, path("found.csv"))).diagnoses).toEqual(diagnoses);
  });

  test("has suspects and a report", async () => {
    expect((await first("suspects", draft, "--golden", spec)).suspects).toHaveLength(3);
    expect((await circdiag(["report", draft, "--golden", spec])).stdout).toContain("differs from spec on 1 vector");
  });

  test("is not in the design itself", async () => {
    const { stdout } = await circdiag(["diagnose", spec, "--golden", spec, "--counterexamples", path("none.csv")]);
    expect(stdout).toContain("Proved equivalent to spec");
    expect(readFileSync(path("none.csv"), "utf8").trim().split("\n")).toHaveLength(1);
  });
});

describe("with registers", () => {
  const source = (body) => `module counter4(input clk, rst, en, output top, carry);\n${body}\nendmodule`;
  const counting = (name) =>
    source(`reg [3:0] ${name}; assign top = ${name} >= 8, carry = en && ${name} == 15;
    always @(posedge clk) ${name} <= rst ? 0 : ${name} + en;`);
  const [same, renamed] = [write("same.v", counting("q")), write("renamed.v", counting("p"))];

  test("they are matched by name, even with source", async () => {
    expect((await first("diagnose", "circuits/counter4.v", "--golden", same)).size).toBe(0);
    expect((await first("diagnose", "circuits/counter4-draft.v", "--golden", same)).diagnoses).toEqual([["c2"]]);
  });

  test("source can be the draft", async () => {
    const wrong = write("wrong.v", counting("q").replace("q + en", "q - en"));
    const { diagnoses } = await first("diagnose", wrong, "--golden", "circuits/counter4.v");
    expect(diagnoses).toEqual([[`${wrong}:3:27`]]);
    expect((await circdiag(["report", wrong, "--golden", "circuits/counter4.v"])).stdout).toContain(
      'class="likeliest"',
    );
  });

  test("those that differ are listed, and can be compared over some cycles", async () => {
    const args = ["diagnose", "circuits/counter4-draft.v", "--golden", renamed];
    const { stderr, exitCode } = await circdiag(args);
    expect([exitCode, stderr]).toEqual([
      2,
      expect.stringMatching(/registers only in the draft: q\[\d\] \(nearest: p.*--cycles/s),
    ]);
    const over = async (cycles) =>
      (await circdiag([...args, "--sequential", "--initial", "0", "--cycles", cycles])).stdout;
    expect(await over("2")).toMatch(/Equal to renamed in the first 2 cycles.*no proof beyond/);
    expect(await over("12")).toMatch(/\{[^}]*c2.*no proof beyond/s);
  });

  test.each([
    ["edge", "posedge", "negedge", /the register q\[\d\] has the other edge/],
    ["output", "carry", "cary", /outputs only in the draft: carry \(nearest: cary\)/],
  ])("another %s is refused", async (_, right, wrong, cause) => {
    const other = write("other.v", readFileSync("circuits/counter4.v", "utf8").replaceAll(right, wrong));
    expect((await circdiag(["diagnose", "circuits/counter4.v", "--golden", other])).stderr).toMatch(cause);
  });
});

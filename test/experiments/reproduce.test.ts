import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { Verifier } from "../../src/experiments/verifier.js";
import { CLI, circdiag, DATA, installed, scratch, spawned, until } from "../helpers/environment.js";
import { named } from "../helpers/theory.js";

const { path, write } = scratch();
const reproduce = (name, out, ...flags) =>
  circdiag(["reproduce", name, "--quick", "--peers", "none", "--out", path(out), ...flags]);
const rowsOf = (...folder) => parse(readFileSync(path(...folder, "runs.csv")), { columns: true });
const answers = (...folder) => rowsOf(...folder).map(({ seconds, wall, ...rest }) => rest);

mkdirSync(path("formulas", "<b>family"), { recursive: true });
write("formulas/<b>family/=one.cnf", "p cnf 10 3\n1 2 3 0\n-1 4 0\n5 -6 7 0\n");

describe("each experiment runs at the quick size", () => {
  const experiments = {
    ...(DATA && { table1: ["--circuits", `${DATA}/iscas85`, "--timeout", "0.15"] }),
    random: [],
    pruning: [],
    industrial: ["--instances", path("formulas")],
    enumeration: [],
    interventions: [],
    mcs: [],
    closure: [],
  };
  test.each(Object.entries(experiments))("%s", async (name, flags) => {
    const { exitCode, stdout } = await reproduce(name, "all", ...flags);
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining("At the quick size")]);
    const found = rowsOf("all", name).filter(({ models }) => Number(models) > 0);
    if (name !== "closure") expect(new Set(found.map(({ checked }) => checked))).toEqual(new Set(["right"]));
    const page = readFileSync(path("all", name, "report.html"), "utf8");
    expect(page).toMatch(/seed 1[\s\S]*agree on it[\s\S]*<svg/);
    expect(page).not.toContain("<b>");
    expect(readdirSync(path("all", name)).join()).toMatch(/\.svg.*summary|summary.*\.svg/);
  });
});

test("what is missing is named, with the way to get it", async () => {
  const env = { CIRCDIAG_CACHE: path("nothing") };
  expect(await circdiag(["reproduce", "table1"], { env })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("circuits fetch"),
  });
  expect(await circdiag(["reproduce", "industrial"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("--instances DIR"),
  });
});

test.each([
  ["right", ["p", "q"]],
  ["WRONG", ["p q"]],
  ["WRONG", [""]],
  ["WRONG", ["p", "p", "q"]],
])("the check says %s of %j", async (verdict, models) => {
  const { theory, model } = named("p q", "p q");
  using verifier = new Verifier(theory, 60, new AbortController().signal);
  for (const atoms of models) await verifier.check(model(atoms), theory.minimized);
  expect(verifier.verdict).toBe(verdict);
});

test("a peer gets its own column, and its wrong models are reported", async () => {
  const liar = write("liar", '#!/bin/sh\necho "s SATISFIABLE"; echo "v 1"\n', 0o755);
  const { stdout, exitCode } = await circdiag([
    "reproduce",
    "random",
    "--quick",
    "--peers",
    `circumscriptino=${liar}`,
    "--out",
    path("peer"),
  ]);
  expect([exitCode, stdout]).toEqual([0, expect.stringMatching(/WRONG[\s\S]*circumscriptino solved/)]);
});

describe("resuming", () => {
  const args = (out) => [
    "reproduce",
    "pruning",
    "--peers",
    "none",
    "--timeout",
    "60",
    "--shard",
    "1/5",
    "--out",
    path(out),
  ];

  test("after Ctrl-C, kill -9 and half a row, nothing is lost or counted twice", async () => {
    const file = path("stopped", "pruning", "shard-1-of-5", "runs.csv");
    const lines = () => (existsSync(file) ? readFileSync(file, "utf8").split("\n").length : 0);
    for (const signal of ["SIGINT", "SIGKILL"]) {
      const before = lines();
      const child = spawned(args("stopped"));
      await until(() => lines() > before + 5);
      child.kill(signal);
      expect(await child).toMatchObject(signal === "SIGINT" ? { exitCode: 130 } : { signal });
    }
    const kept = readFileSync(file, "utf8");
    appendFileSync(file, "270,random,1000-4");
    expect(await circdiag([...args("stopped"), "--seed", "2"])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("seed 1, not 2"),
    });
    expect(await circdiag(args("stopped"))).toMatchObject({ exitCode: 0, stderr: expect.stringContaining("Resuming") });
    expect(readFileSync(file, "utf8").startsWith(kept)).toBe(true);
    expect(rowsOf("stopped", "pruning", "shard-1-of-5").map(({ id }) => Number(id))).toEqual(
      Array.from({ length: 54 }, (_, i) => 5 * i + 1),
    );
  });

  test("a run of format version 1 opens whole, and a later version is refused", async () => {
    cpSync("results/pruning", path("stored", "pruning"), { recursive: true });
    const again = () => circdiag(["reproduce", "pruning", "--out", path("stored")]);
    expect(await again()).toMatchObject({ exitCode: 0, stderr: expect.stringContaining("270 of 270") });
    expect(readFileSync(path("stored", "pruning", "summary-1.csv"), "utf8")).toBe(
      readFileSync("results/pruning/summary-1.csv", "utf8"),
    );
    writeFileSync(path("stored", "pruning", "run.json"), '{"version": 2}');
    expect(await again()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("newer circdiag") });
  });
});

describe.skipIf(!installed("parallel"))("shards run by GNU parallel", () => {
  const inParallel = (...args) =>
    execa("parallel", ["--will-cite", "-q", process.execPath, CLI, ...args, "--shard", "{}/3", ":::", "1", "2", "3"]);

  test("of an experiment merge to the unsharded answers", async () => {
    await inParallel("reproduce", "mcs", "--quick", "--peers", "none", "--timeout", "60", "--out", path("shards"));
    const shard = (index) => path("shards", "mcs", `shard-${index}-of-3`);
    expect((await circdiag(["merge", shard(1), shard(3), shard(3)])).stderr).toMatch(
      /missing: shard 2\/3; shard 3\/3 is repeated/,
    );
    expect((await circdiag(["merge", path("shards", "mcs")])).exitCode).toBe(0);
    await reproduce("mcs", "whole", "--timeout", "60");
    expect(answers("shards", "mcs")).toEqual(answers("whole", "mcs"));
    writeFileSync(`${shard(2)}/runs.csv`, "");
    expect((await circdiag(["merge", path("shards", "mcs")])).stderr).toContain("shard 2/3 is unfinished");
  });

  test("of diagnose merge to the unsharded answers", async () => {
    await circdiag(["observe", "alu8", "--random", "10", "-o", path("ten.csv")]);
    const diagnose = ["diagnose", "alu8", path("ten.csv"), "--limit", "20"];
    await inParallel(...diagnose, "-o", path("part-{}.json"));
    const [one, two, three] = [1, 2, 3].map((index) => path(`part-${index}.json`));
    for (const format of ["csv", "json"]) {
      const text = async (args) =>
        (await circdiag([...args, "--format", format])).stdout.replace(/"seconds":[\d.e-]+/g, "");
      expect(await text(["merge", three, one, two])).toBe(await text(diagnose));
    }
    expect(await circdiag(["merge", one, one, two])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/missing: shard 3\/3; shard 1\/3 is repeated/),
    });
    await circdiag([...diagnose, "--all", "--shard", "3/3", "-o", three]);
    expect((await circdiag(["merge", one, two, three])).stderr).toContain("other options");
  });
});

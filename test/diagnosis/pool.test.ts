import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { circdiag, scratch, spawned, until } from "../helpers/environment.js";

const { folder, path, write } = scratch();
await circdiag(["observe", "alu8", "--random", "40", "-o", path("many.csv")]);
await circdiag(["observe", "mult16", "--random", "2", "-o", path("hard.csv")]);
await circdiag(["observe", "mult16", "--inject", "1", "-o", path("easy.csv")]);
const MIXED = ["diagnose", "mult16", path("hard.csv"), path("easy.csv"), "--engine", "core", "--jobs", "2"];

test.each([[["--format", "csv"]], [["--all", "--limit", "50"]]])(
  "the output does not depend on --jobs (%j)",
  async (flags) => {
    const run = async (jobs) =>
      (await circdiag(["diagnose", "alu8", path("many.csv"), ...flags, "--jobs", jobs])).stdout;
    const one = await run("1");
    expect(one).toMatch(/^40[,:]/m);
    expect(await run("3")).toBe(one);
  },
);

test("one device's time-out does not cost the others", async () => {
  const { stdout, exitCode } = await circdiag([...MIXED, "--timeout", "8", "--format", "json"]);
  expect(JSON.parse(stdout).results.map(({ status }) => status)).toEqual(["timeout", "timeout", "complete"]);
  expect(exitCode).toBe(3);
});

test("Ctrl-C reaches the workers", async () => {
  const child = spawned([...MIXED, "-o", path("stopped.json")]);
  await until(() => readdirSync(folder).some((name) => name.startsWith(".stopped")));
  await new Promise((done) => setTimeout(done, 1000));
  child.kill("SIGINT");
  expect((await child).exitCode).toBe(130);
  expect(JSON.parse(readFileSync(path("stopped.json"), "utf8")).results).toMatchObject(
    Array(3).fill({ status: "interrupted" }),
  );
});

test("a solver that fails in a worker fails the run", async () => {
  const { exitCode, stderr } = await circdiag([...MIXED, "--solver", write("broken", "#!/bin/sh\nexit 7\n", 0o755)]);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("failed with exit code 7")]);
});

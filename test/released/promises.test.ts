// What the released commits gave must still come out, and what they stored must still open. `record.js` made the files.
import { cpSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as index from "../../src/index.js";
import * as parser from "../../src/iscas-bench-parser/index.js";
import { circdiag, circdiagJson, scratch } from "../helpers/environment.js";
import { SHARDED } from "./7582a1d.js";

const { path } = scratch();
const recorded = (name) => `test/released/recorded/${name}`;

/** A note on a limit goes with the limit. */
const LIFTED = '"Bridges are not looked for in a trace of cycles."';
const timeless = (text) =>
  JSON.parse(text.replaceAll(LIFTED, ""), (key, value) => (key === "seconds" ? typeof value : value));

describe.each([
  ["f5c58a6", "interface.json"],
  ["7582a1d", "7582a1d/interface.json"],
])("of commit %s", (_, file) => {
  const { names, types, flags, outputs } = JSON.parse(readFileSync(recorded(file), "utf8"));

  test("every exported name and type is still there", () => {
    expect(Object.keys(index)).toEqual(expect.arrayContaining(names.index));
    expect(Object.keys(parser)).toEqual(expect.arrayContaining(names["iscas-bench-parser"]));
    const source = ["src/index.ts", "src/core.ts", "src/iscas-bench-parser/index.ts"]
      .map((file) => readFileSync(file, "utf8"))
      .join();
    expect(source.match(/(?<=[{,]\s+(type )?)\w+(?=,|\s+})/g)).toEqual(expect.arrayContaining(types));
  });

  test.each(Object.entries(flags))("%s still takes its flags", async (command, known) => {
    const { stdout } = await circdiag([command, "--help"]);
    expect(stdout.match(/--[\w-]+/g)).toEqual(expect.arrayContaining(known));
  });

  test.each(outputs.map((output) => [output.line, output]))("%s", async (line, then) => {
    const now = await circdiag(line.split(" "));
    expect(now.exitCode).toBe(then.exitCode);
    const parsed = (text) => (line.endsWith("jsonl") ? text.trim().split("\n") : [text]).map(timeless);
    // JSON may gain keys.
    if (/jsonl?$/.test(line)) expect(parsed(now.stdout)).toMatchObject(parsed(then.stdout));
    else expect(now.stdout).toBe(then.stdout.replace(/\n$/, ""));
  });
});

const BATCH = "diagnose alu8 observations/alu8-batch.csv";

test.each([
  ["any", BATCH],
  ["stuck-at", `${BATCH} --fault-model stuck-at --max-size 1`],
  ...Object.entries(SHARDED).map(([name, line]) => [`7582a1d/${name}`, line]),
])("the shards %s merge, with each other and with ours", async (name, line) => {
  const diagnose = line.split(" ");

  const lists = async (args) => (await circdiagJson(args)).results.map(({ device, diagnoses }) => [device, diagnoses]);
  await circdiag([...diagnose, "--shard", "2/2", "-o", path("ours.json")]);
  for (const second of [recorded(`${name}-2.json`), path("ours.json")])
    expect(await lists(["merge", recorded(`${name}-1.json`), second])).toEqual(await lists(diagnose));
});

test("an experiment that f5c58a6 left half done resumes", async () => {
  cpSync(recorded("pruning"), path("pruning"), { recursive: true });
  const before = readFileSync(path("pruning", "runs.csv"), "utf8");
  const { jobs } = JSON.parse(readFileSync(path("pruning", "run.json"), "utf8"));
  const resumed = await circdiag(["reproduce", "pruning", "--quick", "--peers", "none", "--out", path()]);
  expect(resumed).toMatchObject({ exitCode: 0, stderr: expect.stringContaining("Resuming") });
  const after = readFileSync(path("pruning", "runs.csv"), "utf8");
  const ids = (text) => text.match(/^\d+/gm).map(Number);
  expect([after.startsWith(before), ids(before).length < jobs]).toEqual([true, true]);
  expect(ids(after)).toEqual(Array.from({ length: jobs }, (_, i) => i + 1));
});

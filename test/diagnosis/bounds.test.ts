import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { explain } from "../../src/analysis/explain.js";
import { UNKNOWN } from "../../src/circuit/circuit.js";
import { countOf } from "../../src/diagnosis/answer/group.js";
import { noKnowledge } from "../../src/diagnosis/answer/knowledge.js";
import { autoSearch } from "../../src/diagnosis/auto.js";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { openProblem } from "../../src/diagnosis/problem-of.js";
import { readCircuit } from "../../src/index.js";
import { injectFaults } from "../../src/injection/faults.js";
import { Random } from "../../src/support/random.js";
import { Watch } from "../../src/support/watch.js";
import { circdiag, collect, scratch, withCountedTime } from "../helpers/environment.js";

const { path } = scratch();
const mult8 = await readCircuit("mult8");
const injected = (faults, vectors) =>
  injectFaults(mult8, "d", { faults, vectors, model: FAULT_MODELS["stuck-at"] }, new Random(3)).device;
const withUnknown = (device) => ({ ...device, values: device.values.with(0, UNKNOWN) });

test.each([
  ["any", injected(5, 12)],
  ["any", injected(14, 1)],
  ["any", withUnknown(injected(6, 2))],
  ["stuck-at", injected(3, 60)],
])(
  "a stop under the model %s gives bounds, and a best that is a minimal diagnosis (%#)",
  async (faultModel, device) => {
    const problem = await openProblem(mult8, device, { faultModel, healthy: [] }, new Watch());

    const [goal, known] = [{ mode: "smallest", maxSize: Infinity, limit: 1000, rowsOf: countOf }, noKnowledge()];
    const search = () => {
      const context = { ...problem.context, watch: new Watch({ timeout: 1e-9 }) };
      return collect(autoSearch({ ...problem, context }, goal, known));
    };
    await expect(withCountedTime(0.001, search)).rejects.toThrow("timeout");
    const best = known.best.map((member) => problem.model.names(mult8)[member]);
    const [{ size }] = await collect(diagnose(mult8, [device], { faultModel, limit: 1 }));
    expect([known.size, known.lowerBound <= size, size <= best.length]).toEqual([null, true, true]);
    expect(await collect(explain(mult8, [device], best, { faultModel, limit: 1 }))).toMatchObject([
      { diagnosis: true, minimal: true },
    ]);
  },
);

test("the table, JSON, the summary and the analyses show what a time-out leaves", async () => {
  await circdiag([
    "observe",
    "mult8",
    "--inject",
    "24",
    "--stuck-at",
    "--vectors",
    "30",
    "--seed",
    "3",
    "-o",
    path("hard.csv"),
  ]);
  const run = async (command, ...flags) =>
    (await withCountedTime(0.02, () => circdiag([command, "mult8", path("hard.csv"), "--timeout", "0.01", ...flags])))
      .stdout;
  const [{ lowerBound, best, diagnoses }] = JSON.parse(
    await run("diagnose", "--format", "json", "--summary", path("s.csv")),
  ).results;
  expect([diagnoses, readFileSync(path("s.csv"), "utf8")]).toEqual([
    [],
    expect.stringContaining(`timeout,,,0,${lowerBound},${best.join(" ")},`),
  ]);
  expect((await run("diagnose")).replace(/\s+/g, " ")).toMatch(
    /Between \d+ and \d+ gates are faulty. The smallest found so far: \w+, /,
  );
  const [{ suspects, exact, notes }] = JSON.parse(await run("suspects", "--format", "json")).results;
  expect([suspects.length > 1, exact, notes.join()]).toEqual([
    true,
    false,
    expect.stringContaining("rests on that one diagnosis"),
  ]);
  expect(await run("report")).toMatch(/The smallest found so far[\s\S]*class="part suspect/);
});

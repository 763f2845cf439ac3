import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { plainBench, withStuck } from "../../bench/lib/stuck-netlists.js";
import { grade, parseCircuit, patterns, readCircuit } from "../../src/index.js";
import { benchText, circuits, seeded } from "../helpers/arbitraries.js";
import { assignments } from "../helpers/brute-force.js";
import { measure } from "../helpers/defects.js";
import { DATA, installed, scratch, withCountedTime } from "../helpers/environment.js";
import { rowsOfCsv, slowGrade } from "../helpers/stuck-faults.js";

const { write } = scratch();
const textOf = ({ text }) => [...text].join("");

test("the patterns show all that any would, the rest is untestable, and the counts are those of a slow simulator", () =>
  fc.assert(
    fc.asyncProperty(circuits(12), fc.boolean(), async (model, distinguish) => {
      const result = await patterns(parseCircuit(benchText(model)), { distinguish });
      const rows = rowsOfCsv(textOf(result));
      const [own, best] = [slowGrade(model, rows), slowGrade(model, assignments(model.inputs))];
      expect(result).toMatchObject({ ...own.counts, status: "complete", patterns: rows.length, aborted: [] });
      expect(result.untestable.toSorted()).toEqual(best.undetected);
      expect(own.undetected).toEqual(best.undetected);
      if (distinguish) expect(result.classes).toBe(best.counts.classes);
      for (const row of rows) expect(measure(model, row)).toMatchObject(row);
    }),
    seeded(150),
  ));

test("a seed gives the same patterns, and another seed others", async () => {
  const circuit = await readCircuit("mult4");
  const [a, b, c] = await Promise.all([1, 1, 2].map(async (seed) => textOf(await patterns(circuit, { seed }))));
  expect(a).toBe(b);
  expect(a).not.toBe(c);
});

test("at every stop the patterns so far are given, and each fault is detected, untestable or aborted", async () => {
  const circuit = await readCircuit("alu8");
  const whole = await patterns(circuit);
  const aborted = [];
  for (const timeout of [0.001, 0.01, 0.02, 0.03, 0.2]) {
    const result = await withCountedTime(1, () => patterns(circuit, { timeout, distinguish: true }));
    expect(result.status).toBe("timeout");
    expect(whole.untestable).toEqual(expect.arrayContaining(result.untestable));
    aborted.push(result.aborted.length);
    if (result.patterns === 0) continue;
    const graded = await grade(circuit, write("stopped.csv", textOf(result)));
    expect(graded).toMatchObject({ detected: result.detected, classes: result.classes });
    expect(graded.undetected.toSorted()).toEqual([...result.untestable, ...result.aborted].sort());
  }
  expect([aborted[0], aborted.at(-1)]).toEqual([whole.faults, 0]);
  expect(aborted.some((count) => count > 0 && count < whole.faults)).toBe(true);
});

test.skipIf(!DATA || !installed("berkeley-abc"))(
  "ABC finds a sample of c5315's untestable faults harmless, and others not",
  async () => {
    const path = join(DATA, "iscas85", "c5315.bench");
    const [text, circuit] = [plainBench(readFileSync(path, "utf8")), await readCircuit(path)];
    const { untestable, aborted } = await patterns(circuit);
    const isHarmless = async (fault) =>
      /are equivalent/.test(
        (
          await execa("berkeley-abc", [
            "-c",
            `cec ${write("whole.bench", text)} ${write("stuck.bench", withStuck(text, fault))}`,
          ])
        ).stdout,
      );
    expect([aborted, untestable.length]).toEqual([[], 62]);
    for (const fault of untestable.filter((_, i) => i % 8 === 0)) expect(await isHarmless(fault), fault).toBe(true);
    const opposite = untestable
      .map((fault) => fault.replace(/.$/, (bit) => 1 - bit))
      .find((fault) => !untestable.includes(fault));
    expect(await isHarmless(opposite)).toBe(false);
  },
);

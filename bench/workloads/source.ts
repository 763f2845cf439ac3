/** Real bugs in Verilog source: whether `locate` names a changed line, and how its search compares with Yosys's time. */

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parse } from "csv-parse/sync";
import type { DefectCandidate, LocateResult } from "../../src/locate/result.js";
import { words } from "../lib/diagnosis.js";
import { type Harness, median, seconds, type Workload } from "../lib/harness.js";

export type Bug = Record<"folder" | "top" | "others" | "trace" | "buggy" | "correct" | "lines" | "missing", string>;

const SHOWN = 5;

export const bugsOf = (bench: Harness): Bug[] =>
  parse(readFileSync(bench.data("rtl", "expected.csv")), { columns: true });

function isChanged({ buggy, lines, missing }: Bug, { variable, source }: DefectCandidate): boolean {
  if (variable !== undefined) return words(missing).includes(variable);
  const { file = "", line = 0, endLine = 0 } = source ?? {};
  return basename(file) === buggy && words(lines).some((text) => line <= Number(text) && Number(text) <= endLine);
}

/** With an empty cache, and then again. */
function located(bench: Harness, bug: Bug, file: string): { result: LocateResult; yosys: number; megabytes: number } {
  const inside = (name: string): string => bench.data("rtl", bug.folder, name);
  const output = bench.file("json");
  const libraries = words(bug.others).flatMap((name) => ["--library", inside(name)]);
  const args = ["locate", inside(file), inside(bug.trace), ...libraries, "--top", bug.top, "--sites", "statements"];
  process.env.CIRCDIAG_CACHE = `${output}.cache`;
  const [cold, warm] = [0, 1].map(() => bench.whole([...args, "-o", output]));
  const [result] = JSON.parse(readFileSync(output, "utf8")).results;
  return { result, yosys: cold.seconds - warm.seconds, megabytes: cold.megabytes };
}

export const source: Workload = async (bench) => {
  const bugs = bugsOf(bench);
  const correct = [...new Map(bugs.map((bug) => [bug.correct, bug])).values()];
  bench.agree(
    "the correct designs are healthy",
    correct.map((bug) => located(bench, bug, bug.correct).result).map(({ failures, least }) => failures === 0 && least),
  );
  const runs = bugs.map((bug) => located(bench, bug, bug.buggy));
  const places = runs.map(({ result }, i) => result.defects[0].candidates.findIndex((one) => isChanged(bugs[i], one)));
  const within = (most: number): number => places.filter((place) => place >= 0 && place < most).length;
  bench.target(
    `a changed line is first for ${within(1)} of ${bugs.length}, and among the first ${SHOWN} for ${within(SHOWN)} (target 17)`,
    within(SHOWN) >= 17,
  );
  const [yosys, search] = [runs.map((run) => run.yosys), runs.map(({ result }) => result.seconds)];
  bench.ratio("Yosys, against the search", yosys, search, { median: 1 });
  const megabytes = Math.max(...runs.map((run) => run.megabytes));
  bench.target(
    `the search takes ${seconds(median(search))} at the median and ${seconds(Math.max(...search))} at worst, in at most ${megabytes} MB (target 1,000)`,
    megabytes < 1000,
  );
};

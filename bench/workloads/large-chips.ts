/** Fail logs of a million gates, and a lot on two threads. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { LocateResult } from "../../src/locate/result.js";
import { range, sum } from "../../src/support/collections.js";
import { sameSets } from "../lib/diagnosis.js";
import { CLI, type Harness, seconds, type Workload } from "../lib/harness.js";
import { firstNames, injectedLogs, scanDesign, stuckPinsFlags } from "./chips.js";

const [COPIES, PATTERNS, LOGS] = [15, 1024, 10];

function copies(bench: Harness, count: number): [netlist: string, patterns: string] {
  const text = gunzipSync(readFileSync(bench.data("itc99-cut", "b18_opt_C.bench.gz")))
    .toString()
    .replace(/#.*/g, "");
  const netlist = bench.file(
    "bench",
    range(0, count).map((copy) => text.replace(/\b\w+\b(?!\()/g, `c${copy}_$&`)),
  );
  const patterns = bench.file("csv");
  bench.whole(["simulate", netlist, "--random", String(PATTERNS), "-o", patterns]);
  return [netlist, patterns];
}

function run<Result>(
  bench: Harness,
  args: readonly string[],
  binary = CLI,
): ReturnType<Harness["whole"]> & { results: Result[] } {
  const output = bench.file("json");
  return {
    ...bench.whole([...args, "-o", output], { binary }),
    results: JSON.parse(readFileSync(output, "utf8")).results,
  };
}

/** `--peer release=PATH` runs another build beside it. */
export const millionGates: Workload = async (bench) => {
  const [netlist, patterns] = copies(bench, COPIES);
  const [operands, faults] = injectedLogs(bench, { netlist, patterns, library: [] }, LOGS, ...stuckPinsFlags(1));
  const ours = run<LocateResult>(bench, ["locate", ...operands, "--jobs", "1"]);
  bench.agree(
    "the fault is at rank 1",
    ours.results.map((result) => firstNames(result).includes(faults.get(result.device)?.[0] ?? "")),
  );
  const exact = run<{ diagnoses: string[][] }>(bench, ["diagnose", ...operands, "--jobs", "1"]);
  bench.note(
    `locate: ${seconds(ours.seconds)}, ${ours.megabytes} MB; diagnose: ${seconds(exact.seconds)}, ${exact.megabytes} MB`,
  );
  const [small, own] = copies(bench, 1);
  const [alone] = injectedLogs(bench, { netlist: small, patterns: own, library: [] }, 5 * LOGS, ...stuckPinsFlags(1));
  const costOf = ({ results }: { results: LocateResult[] }): number =>
    sum(results.map((result) => result.seconds)) / results.length;
  const [large, single] = [costOf(ours), costOf(run(bench, ["locate", ...alone, "--jobs", "1"]))];
  bench.target(
    `a log costs ${seconds(large)}, and on one copy ${seconds(single)}: ${(large / single).toFixed(2)} times (target 2)`,
    large <= 2 * single,
  );
  const release = bench.peer("release");
  if (!release) return;
  const [theirs, theirExact] = [
    run<LocateResult>(bench, ["locate", ...operands], release),
    run<{ diagnoses: string[][] }>(bench, ["diagnose", ...operands, "--jobs", "1"], release),
  ];
  bench.agree(
    "the same first ranks",
    theirs.results.map((result, i) => sameSets([firstNames(result)], [firstNames(ours.results[i])])),
  );
  bench.agree(
    "the same diagnoses",
    theirExact.results.map(({ diagnoses }, i) => sameSets(diagnoses, exact.results[i].diagnoses)),
  );
  for (const [what, old, now] of [
    ["locate", theirs, ours],
    ["diagnose", theirExact, exact],
  ] as const)
    bench.note(
      `${what}: the release takes ${seconds(old.seconds)} and ${old.megabytes} MB: ${(old.seconds / now.seconds).toFixed(1)} times the time and ${(old.megabytes / now.megabytes).toFixed(1)} times the memory`,
    );
};

export const lotJobs: Workload = async (bench) => {
  const [operands] = injectedLogs(bench, scanDesign(bench, "s38417"), 2000, ...stuckPinsFlags(1));
  const [one, two] = ["1", "2"].map((jobs) => {
    const output = bench.file("csv");
    return {
      ...bench.whole(["locate", ...operands, "--jobs", jobs, "-o", output], { allCores: true }),
      text: readFileSync(output, "utf8"),
    };
  });
  bench.agree("the same output", [one.text === two.text]);
  const gain = one.seconds / two.seconds;
  bench.target(
    `${seconds(one.seconds)} and ${one.megabytes} MB on one thread, ${seconds(two.seconds)} and ${two.megabytes} MB on two: ${gain.toFixed(2)} times (target 1.7)`,
    gain >= 1.7,
  );
};

/** Fault-free simulation of many vectors: alone, as `diagnose` runs it on a healthy device, and written as CSV. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { sum } from "../../src/support/collections.js";
import type { Answer } from "../lib/diagnosis.js";
import { CLI, type Harness, seconds, type Workload } from "../lib/harness.js";

const VECTORS = 100_000;

function abcSeconds(bench: Harness, abc: string, netlist: string): number | undefined {
  // ABC knows gate types in capitals only.
  const file = bench.file("bench", readFileSync(netlist, "utf8").toUpperCase());
  const { output } = bench.time([abc, "-c", `read ${file}; comb; strash; sim -F 1 -W ${VECTORS / 32}`]);
  const time = /Time =\s*([\d.]+)/.exec(output)?.[1];
  return time === undefined ? undefined : Number(time);
}

export const simulation: Workload = async (bench) => {
  const b17 = bench.file("bench", gunzipSync(readFileSync(bench.data("itc99", "b17.bench.gz"))).toString());
  const [release, abc] = [bench.peer("release"), bench.peer("berkeley-abc")];
  for (const [name, netlist] of Object.entries({ c7552: bench.data("iscas85", "c7552.bench"), b17 })) {
    // One file of them all would pass the limit on a file's size.
    const halves = ["1", "2"].map((seed) => {
      const half = bench.file("csv");
      bench.time([
        process.execPath,
        CLI,
        "simulate",
        netlist,
        "--random",
        String(VECTORS / 2),
        "--seed",
        seed,
        "-o",
        half,
      ]);
      return half;
    });
    const [ours, theirs] = [CLI, ...(release ? [release] : [])].map((binary) => {
      const vectors = bench.file("csv");
      const writing = bench.time([
        process.execPath,
        binary,
        "simulate",
        netlist,
        "--random",
        String(VECTORS),
        "-o",
        vectors,
      ]).seconds;
      const { results } = bench.processes<Answer>([["diagnose", netlist, ...halves, "--jobs", "1"]], binary);
      return {
        vectors,
        writing,
        simulating: sum(results.map((result) => result.seconds)),
        size: Math.max(...results.map(({ size }) => size ?? 1)),
      };
    });
    const abcTime = abc && abcSeconds(bench, abc, netlist);
    bench.note(
      `${name}: simulation ${seconds(ours.simulating)}${abcTime === undefined ? "" : `, ABC's sim ${abcTime} s`}; as CSV ${seconds(ours.writing)}`,
    );
    if (!theirs) continue;
    bench.agree("the same CSV, which both find healthy", [
      readFileSync(ours.vectors).equals(readFileSync(theirs.vectors)),
      ours.size === 0,
      theirs.size === 0,
    ]);
    bench.ratio("simulation, the release", [theirs.simulating], [ours.simulating], { total: 4 });
    bench.ratio("as CSV, the release", [theirs.writing], [ours.writing], { total: 5 });
  }
};

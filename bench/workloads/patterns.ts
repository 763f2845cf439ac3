/** Making tests: beside Atalanta, beside the sets of FAN_ATPG, and what telling faults apart buys. */

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { GradeResult } from "../../src/atpg/coverage.js";
import type { PatternsResult } from "../../src/atpg/generate.js";
import { withPins } from "../../src/circuit/pins.js";
import { stuckGates } from "../../src/diagnosis/fault-models/stuck-at.js";
import { readCircuit } from "../../src/files/circuits.js";
import { readPatterns } from "../../src/files/devices.js";
import { failLogLines } from "../../src/formats/patterns/write.js";
import { faultDrawer } from "../../src/injection/faults.js";
import { VirtualTester } from "../../src/injection/virtual-tester.js";
import type { LocateResult } from "../../src/locate/result.js";
import { sum } from "../../src/support/collections.js";
import { ISCAS85 } from "../lib/diagnosis.js";
import { type Harness, seconds, type Workload } from "../lib/harness.js";
import { plainBench, withStuck } from "../lib/stuck-netlists.js";
import { firstNames, scanDesign } from "./chips.js";

type Made = Omit<PatternsResult, "text"> & {
  readonly seconds: number;
  readonly megabytes: number;
  readonly file: string;
};

const LARGE = ["b14", "b15", "b17"];
const SCAN_DESIGNS = ["s27", "s208", "s510", "s1196", "s5378", "s15850", "s38417"];
const CHECKED_FAULTS = 10;
const LOGS = 400;

function made(bench: Harness, netlist: string, ending: string, ...flags: string[]): Made {
  const file = bench.file(ending);
  const { output, seconds, megabytes } = bench.whole(["patterns", netlist, "-o", file, "--format", "json", ...flags]);
  return { ...JSON.parse(/^\{.*/m.exec(output)?.[0] as string), seconds, megabytes, file };
}

function benchOf(bench: Harness, name: string): string {
  if (!LARGE.includes(name)) return plainBench(readFileSync(bench.data("iscas85", `${name}.bench`), "utf8"));
  return plainBench(gunzipSync(readFileSync(bench.data("itc99-cut", `${name}_opt_C.bench.gz`))).toString());
}

export const testPatterns: Workload = async (bench) => {
  const [atalanta, abc, random] = [bench.peer("atalanta"), bench.peer("berkeley-abc"), bench.random("patterns")];
  const harmless: boolean[] = [];
  const runs = [...ISCAS85.filter((name) => name !== "c17"), ...LARGE].map((name) => {
    const text = benchOf(bench, name);
    const netlist = bench.file("bench", text);
    const ours = made(bench, netlist, "csv");
    const theirs = atalanta ? bench.time([atalanta, "-R", "-s", "1", "-t", bench.file("test"), netlist]) : undefined;
    const [count, aborted] = ["test patterns after compaction", "aborted faults"].map((what) =>
      Number(new RegExp(`${what} *: (\\d+)`).exec(theirs?.output ?? "")?.[1]),
    );
    bench.note(
      `${name}: ${ours.patterns} patterns, ${ours.untestable.length} untestable, ${ours.aborted.length} aborted, ${seconds(ours.seconds)}, ${ours.megabytes} MB${theirs ? `; Atalanta ${count} patterns, ${aborted} aborted, ${seconds(theirs.seconds)}` : ""}`,
    );
    const shuffled = abc ? random.sample(ours.untestable, ours.untestable.length) : [];
    const faulty = shuffled.slice(0, 3 * CHECKED_FAULTS).flatMap((fault) => withStuck(text, fault) ?? []);
    for (const edited of faulty.slice(0, CHECKED_FAULTS))
      harmless.push(
        /are equivalent/.test(
          bench.time([abc as string, "-c", `cec ${netlist} ${bench.file("bench", edited)}`]).output,
        ),
      );
    return { ours, count, time: theirs?.seconds ?? NaN };
  });
  if (abc) bench.agree("untestable faults that ABC's cec finds harmless", harmless);
  bench.target(
    "no fault is aborted",
    runs.every(({ ours }) => ours.aborted.length === 0),
  );
  if (!atalanta) return;
  const [ours, theirs, last] = [
    sum(runs.map((run) => run.ours.patterns)),
    sum(runs.map(({ count }) => count)),
    runs[runs.length - 1],
  ];
  bench.target(
    `${ours} patterns against ${theirs}: ${Math.round((100 * ours) / theirs)}% (target 70%)`,
    ours <= 0.7 * theirs,
  );
  bench.ratio(
    "Atalanta",
    runs.map(({ time }) => time),
    runs.map((run) => run.ours.seconds),
  );
  bench.ratio("on b17, Atalanta", [last.time], [last.ours.seconds], { total: 3 });
  bench.target(`on b17, ${last.ours.megabytes} MB (target 1,024)`, last.ours.megabytes < 1024);
};

export const scanPatterns: Workload = async (bench) => {
  for (const name of SCAN_DESIGNS) {
    const { netlist, patterns } = scanDesign(bench, name);
    const ours = made(bench, netlist, "stil");
    const [own, theirs] = bench.processes<GradeResult>(
      [ours.file, patterns].map((file) => ["grade", netlist, file]),
    ).results;
    bench.agree(`${name}: the file grades as it was said to`, [
      own.detected === ours.detected && own.classes === ours.classes,
    ]);
    bench.target(
      `${name}: ${ours.patterns} patterns with the chain test detect ${ours.detected} of ${ours.faults}, ${ours.aborted.length} aborted, ${seconds(ours.seconds)}; FAN_ATPG's ${theirs.patterns} detect ${theirs.detected}`,
      ours.patterns <= theirs.patterns && ours.detected >= theirs.detected,
    );
  }
};

/** A folder with the logs of the same stuck pins, whatever the patterns are. */
async function sameLogs(bench: Harness, netlist: string, file: string): Promise<string> {
  const circuit = withPins(await readCircuit(netlist));
  const [patterns, folder] = [await readPatterns(circuit, file), `${bench.file("logs")}-folder`];
  const tester = new VirtualTester(circuit, patterns, bench.random("fill"));
  const draw = faultDrawer(circuit, { faults: 1, model: stuckGates }, bench.random("distinguishing"));
  mkdirSync(folder);
  for (let die = 0; die < LOGS; die++) {
    const { failing } = tester.firstFailing(() => tester.withLogic(draw()));
    writeFileSync(join(folder, `${die}.fail`), [...failLogLines(patterns, failing)].join(""));
  }
  return folder;
}

export const distinguishing: Workload = async (bench) => {
  const designs = [
    ...["c880", "c7552", "b14"].map((name) => ({
      name,
      netlist: bench.file("bench", benchOf(bench, name)),
      ending: "csv",
    })),
    ...["s5378", "s38417"].map((name) => ({ name, netlist: scanDesign(bench, name).netlist, ending: "stil" })),
  ];
  for (const { name, netlist, ending } of designs)
    for (const flags of [[], ["--distinguish"]]) {
      const { file, patterns, classes, seconds: time } = made(bench, netlist, ending, ...flags);
      const operands = [netlist, await sameLogs(bench, netlist, file), "--patterns", file];
      const { results } = bench.processes<LocateResult>([["locate", ...operands]]);
      const firsts = sum(results.map((result) => firstNames(result).length)) / results.length;
      bench.note(
        `${[name, ...flags].join(" ")}: ${patterns} patterns, ${classes} fail logs, ${seconds(time)}; ${firsts.toFixed(2)} candidates at rank 1`,
      );
    }
};

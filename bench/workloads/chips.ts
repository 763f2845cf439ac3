/** Scan designs of library cells, from STIL patterns and fail logs. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { readCircuit } from "../../src/files/circuits.js";
import { readPatterns } from "../../src/files/devices.js";
import type { LocateResult } from "../../src/locate/result.js";
import { findSymptoms } from "../../src/simulation/symptoms.js";
import { sum } from "../../src/support/collections.js";
import { Watch } from "../../src/support/watch.js";
import { SAED32 } from "../../test/helpers/saed32.js";
import { type Harness, median, seconds, type Workload } from "../lib/harness.js";

const LOGS = 200;
const SIMULATIONS = 60;

interface Design {
  readonly netlist: string;
  readonly patterns: string;
  readonly library: string[];
}

/** In a warm process, with the comparison to the expected values. */
async function faultFree({ netlist, patterns, library }: Design): Promise<number> {
  const circuit = await readCircuit(netlist, { library });
  const { expected } = await readPatterns(circuit, patterns);
  const times: number[] = [];
  for (let run = 0; run < SIMULATIONS; run++) {
    const watch = new Watch();
    await findSymptoms(circuit, expected, watch);
    times.push(watch.seconds);
  }
  return median(times);
}

/** The operands that name the netlist, the patterns and the logs; and by device, the faults that were injected. */
export function injectedLogs(
  bench: Harness,
  design: Design,
  logs: number,
  ...flags: string[]
): [string[], Map<string, string[]>] {
  const files = [
    design.netlist,
    "--patterns",
    design.patterns,
    ...design.library.flatMap((path) => ["--library", path]),
  ];
  const [folder, seed] = [`${bench.file("logs")}-folder`, String(bench.random(`${logs} ${flags}`).below(1e6))];
  const { output } = bench.whole([
    "observe",
    ...files,
    ...flags,
    "--seed",
    seed,
    "--devices",
    String(logs),
    "-o",
    folder,
  ]);
  const faults = Array.from(
    output.matchAll(/^device (\S+): injected (.*)/gm),
    ([, device, names]): [string, string[]] => [device, names.split(/,? /)],
  );
  return [[...files, folder], new Map(faults)];
}

export const stuckPinsFlags = (count: number): string[] => ["--inject", String(count), "--stuck-at", "--sites", "pins"];

export const scanDesign = (bench: Harness, name: string): Design =>
  name === "b15"
    ? {
        netlist: bench.data("chips", "scan", "b15_2ig.v.gz"),
        patterns: bench.data("chips", "scan", "b15_2ig.sa_nf.stil.gz"),
        library: [bench.file("lib", SAED32)],
      }
    : {
        netlist: bench.data("chips", "scan", `${name}.v.gz`),
        patterns: bench.data("chips", "scan", `${name}.stil.gz`),
        library: [],
      };

export const firstNames = ({ defects }: LocateResult): string[] =>
  defects.flatMap(({ candidates }) => candidates.flatMap(({ rank, name }) => (rank === 1 ? name : [])));

/** The wall time of one process that locates the faults of so many logs. */
async function lot(
  bench: Harness,
  title: string,
  design: Design,
  logs: number,
): Promise<{ seconds: number; megabytes: number; runs: number }> {
  const [[operands, faults], output] = [injectedLogs(bench, design, logs, ...stuckPinsFlags(1)), bench.file("json")];

  const whole = bench.whole(["locate", ...operands, "--jobs", "1", "-o", output]);
  const { results } = JSON.parse(readFileSync(output, "utf8")) as { results: LocateResult[] };
  const firsts = results.map(({ defects }) =>
    defects.length === 1 ? defects[0].candidates.filter(({ rank }) => rank === 1) : [],
  );
  const found = results.filter(({ device }, i) =>
    firsts[i].some(({ name }) => name === faults.get(device)?.[0]),
  ).length;
  const listed = sum(results.flatMap(({ defects }) => defects.map(({ candidates }) => candidates.length)));
  const [simulation, each] = [await faultFree(design), results.map((result) => result.seconds)];
  const runs = sum(each) / logs / simulation;
  bench.note(
    `${title}: the fault is at rank 1 in ${found} of ${logs}; ${(sum(firsts.map(({ length }) => length)) / logs).toFixed(1)} candidates there, ${(listed / logs).toFixed(1)} in all`,
  );
  bench.note(
    `  ${seconds(whole.seconds)}, ${whole.megabytes} MB. In fault-free simulations of ${(1000 * simulation).toFixed(2)} ms a log costs ${runs.toFixed(1)} (median ${(median(each) / simulation).toFixed(1)}), and with its share of all reading ${(whole.seconds / logs / simulation).toFixed(1)}`,
  );
  return { ...whole, runs: found === logs ? runs : Infinity };
}

/** The same patterns ten times over. */
function tenfold(bench: Harness, path: string): string {
  const text = gunzipSync(readFileSync(path)).toString();
  const [first, end] = [text.indexOf('"pattern 0"'), text.lastIndexOf("}")];
  return bench.file("stil", text.slice(0, first) + text.slice(first, end).repeat(10) + text.slice(end));
}

export const failLogs: Workload = async (bench) => {
  const design = scanDesign(bench, "s38417");

  const base = await lot(bench, "s38417", design, LOGS);
  bench.target("all at rank 1, and under 20 simulations a log", base.runs < 20);
  for (const [title, patterns, logs] of [
    ["ten times the patterns", tenfold(bench, design.patterns), LOGS],
    ["ten times the logs", design.patterns, 10 * LOGS],
  ] as const) {
    const more = await lot(bench, title, { ...design, patterns }, logs);
    const growth = more.seconds / base.seconds;
    bench.target(`${growth.toFixed(1)} times the time (target 12, and 1 GB)`, growth <= 12 && more.megabytes < 1024);
  }
  await lot(bench, "b15", scanDesign(bench, "b15"), LOGS);
};

/** An injected pin counts for `diagnose` if it is in one of the smallest diagnoses. */
export const severalDefects: Workload = async (bench) => {
  const counts = { injected: 0, exact: 0, located: 0 };
  const times: number[] = [];
  for (const name of ["s5378", "s15850", "s38417"])
    for (const pins of [2, 3]) {
      const [operands, faults] = injectedLogs(bench, scanDesign(bench, name), 30, ...stuckPinsFlags(pins));
      const flags = ["--fault-model", "stuck-at", "--sites", "pins", "--groups", "--timeout", "10", "--jobs", "1"];
      const exact = bench.ours<{ groups: unknown }>([["diagnose", ...operands, ...flags]]).results;
      for (const [i, result] of bench.ours<LocateResult>([["locate", ...operands, "--jobs", "1"]]).results.entries()) {
        const [own, listed] = [faults.get(result.device) ?? [], JSON.stringify(exact[i].groups)];
        counts.injected += own.length;
        counts.exact += own.filter((fault) => listed.includes(JSON.stringify(fault))).length;
        counts.located += own.filter((fault) => firstNames(result).includes(fault)).length;
        times.push(result.seconds);
      }
    }
  const slowest = Math.max(...times);
  bench.target(
    `of ${counts.injected} pins in ${times.length} logs, diagnose finds ${counts.exact} and locate puts ${counts.located} first (target within 1%), in ${seconds(median(times))} at the median and ${seconds(slowest)} at worst (target 2 s)`,
    counts.located >= 0.99 * counts.exact && slowest <= 2,
  );
};

export const stuckChains: Workload = async (bench) => {
  const [operands, faults] = injectedLogs(bench, scanDesign(bench, "b15"), 10, "--inject", "1", "--defect", "chain");
  const { results } = bench.ours<LocateResult>([["locate", ...operands, "--jobs", "1"]]);
  bench.agree(
    "the cell is in the range",
    results.map((result) => firstNames(result).includes(faults.get(result.device)?.[0] ?? "")),
  );
  const widths = results.map((result) => firstNames(result).length);
  bench.note(
    `the range has ${median(widths)} cells at the median and ${Math.max(...widths)} at worst, in ${seconds(median(results.map((result) => result.seconds)))} at the median`,
  );
};

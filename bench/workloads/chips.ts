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

/** The wall time of one process that locates the faults of so many logs. */
async function lot(
  bench: Harness,
  title: string,
  design: Design,
  logs: number,
): Promise<{ seconds: number; megabytes: number; runs: number }> {
  const files = [
    design.netlist,
    "--patterns",
    design.patterns,
    ...design.library.flatMap((path) => ["--library", path]),
  ];
  const [folder, output] = [`${bench.file("logs")}-folder`, bench.file("json")];
  const injection = [
    "--inject",
    "1",
    "--stuck-at",
    "--sites",
    "pins",
    "--seed",
    String(bench.random(title).below(1e6)),
  ];
  const made = bench.whole(["observe", ...files, ...injection, "--devices", String(logs), "-o", folder]);
  const faults = new Map(
    Array.from(made.output.matchAll(/^device (\S+): injected (.*)/gm), ([, device, fault]) => [device, fault]),
  );
  const whole = bench.whole(["locate", ...files, folder, "-o", output]);
  const { results } = JSON.parse(readFileSync(output, "utf8")) as { results: LocateResult[] };
  const firsts = results.map(({ defects }) =>
    defects.length === 1 ? defects[0].candidates.filter(({ rank }) => rank === 1) : [],
  );
  const found = results.filter(({ device }, i) => firsts[i].some(({ name }) => name === faults.get(device))).length;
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
  const scan = (name: string): string => bench.data("chips", "scan", name);
  const design = { netlist: scan("s38417.v.gz"), patterns: scan("s38417.stil.gz"), library: [] };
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
  const library = [bench.file("lib", SAED32)];
  await lot(bench, "b15", { netlist: scan("b15_2ig.v.gz"), patterns: scan("b15_2ig.sa_nf.stil.gz"), library }, LOGS);
};

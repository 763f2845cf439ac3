/** The public data with checked answers: the diagnostic competition, and the instances with many vectors. */

import { readdirSync, readFileSync } from "node:fs";
import type { Circuit } from "../../src/circuit/circuit.js";
import { readCircuit } from "../../src/files/circuits.js";
import { readDevices } from "../../src/files/devices.js";
import { addTo } from "../../src/support/collections.js";
import { type Answer, encoded, peerDiagnoses, sameSets, words } from "../lib/diagnosis.js";
import { type Harness, seconds, timesOf, type Workload } from "../lib/harness.js";

interface Scenario {
  readonly name: string;
  readonly model: string;
  readonly path: string;
  readonly size: number;
  readonly count: string;
  readonly published: boolean;
}

function scenarios(bench: Harness): Scenario[] {
  const rows = readFileSync(bench.data("dxc", "expected.csv"), "utf8").trim().split(/\r?\n/).slice(1);
  return rows.map((row) => {
    const [name, size, count, , published] = row.split(",");
    const [circuit] = name.split(".");
    const [model, path] = [
      bench.data("dxc", "models", `${circuit}.xml`),
      bench.data("dxc", "scenarios", circuit, `${name}.scn`),
    ];
    return { name, model, path, size: Number(size), count, published: published !== "timeout" };
  });
}

function commandsFor(all: readonly Scenario[], ...flags: string[]): string[][] {
  const byModel = new Map<string, string[]>();
  for (const { model, path } of all) addTo(byModel, model, path);
  return [...byModel].map(([model, paths]) => ["diagnose", model, ...paths, "--jobs", "1", "--limit", "0", ...flags]);
}

const slowestOf = (results: readonly Answer[]): number => Math.max(...results.map((result) => result.seconds));

export const dxcCount: Workload = async (bench) => {
  const all = scenarios(bench);
  const { seconds: total, results, each } = bench.processes<Answer>(commandsFor(all, "--groups"));
  const right = ({ size, count }: Scenario, i: number): boolean =>
    results[i].status === "complete" && results[i].size === size && (count === "" || results[i].count === count);
  bench.agree("size and count as expected", all.map(right));
  for (const [i, { name, count }] of all.entries())
    if (!count) bench.note(`${name} has no known count; ours is ${results[i].count}`);
  const slowest = slowestOf(results);
  const name = all[results.findIndex((result) => result.seconds === slowest)].name;
  bench.target(`${seconds(total)} in all; the slowest, ${name}, ${seconds(slowest)} (target 1 s)`, slowest <= 1);
  const release = bench.peer("release");
  if (!release) return;
  const theirs = bench.processes<Answer>(commandsFor(all, "--groups"), release);
  bench.agree(
    "the release's counts",
    results.map(({ count }, i) => count === theirs.results[i].count),
  );
  bench.ratio("the release", theirs.each, each, { total: 2 });
  const ratio = slowestOf(theirs.results) / slowest;
  bench.target(`its slowest ${seconds(slowestOf(theirs.results))}, ratio ${ratio.toFixed(2)} (target 2)`, ratio >= 2);
};

export const dxcList: Workload = async (bench) => {
  const all = scenarios(bench).filter(({ published }) => published);
  const ours = bench.ours<Answer>(commandsFor(all));
  bench.agree(
    "as many listed as expected",
    all.map(({ count }, i) => ours.results[i].diagnoses.length === Number(count)),
  );
  const peer = bench.peer("circumscriptino");
  if (!peer) return bench.note(`ours ${seconds(ours.seconds)}`);
  const circuits = new Map<string, Circuit>();
  const [times, helped, same]: [number[], number[], boolean[]] = [[], [], []];
  for (const [i, { model, path, count }] of all.entries()) {
    const circuit = circuits.get(model) ?? (await readCircuit(model));
    circuits.set(model, circuit);
    const [device] = await readDevices(circuit, path);
    // The peer is told how many to list, so unlike us it need not prove that there are no more.
    const last = { ...device, vectors: 1, values: device.values.subarray(-device.nets.length) };
    const run = peerDiagnoses(bench, "circumscriptino", peer, await encoded(circuit, device), Number(count));
    helped.push(peerDiagnoses(bench, "circumscriptino", peer, await encoded(circuit, last), Number(count)).seconds);
    times.push(run.seconds);
    same.push(sameSets(run.sets, ours.results[i].diagnoses));
  }
  bench.agree("the same lists as circumscriptino", same);
  bench.ratio("circumscriptino", times, ours.each, { total: 10 });
  bench.ratio("circumscriptino without the passing vector", helped, ours.each, { total: 10 });
};

export const manyVectors: Workload = async (bench) => {
  const stems = readdirSync(bench.data("many-vectors"))
    .filter((file) => file.endsWith(".bench"))
    .map((file) => bench.data("many-vectors", file.slice(0, -".bench".length)));
  const commands = stems.map((stem) => ["diagnose", `${stem}.bench`, `${stem}.csv`, "--all", "--limit", "0"]);
  const ours = bench.processes<Answer>(commands);
  const expected = stems.map((stem) => readFileSync(`${stem}.expected.txt`, "utf8").trim().split("\n").map(words));
  bench.agree(
    "equal to the expected lists",
    expected.map((sets, i) => sameSets(sets, ours.results[i].diagnoses)),
  );
  const peer = bench.peer("hsd");
  if (!peer) return bench.note(`ours ${seconds(ours.seconds)}`);
  const runs = stems.map((stem) => bench.time([peer, "-e", "all", "-c", "-s", "-v", `${stem}.wcnf.gz`]));
  const sizes = (output: string): number[] =>
    [...output.matchAll(/^c D: (.*)/gm)].map(([, line]) => words(line).length - 1);
  bench.agree(
    "as many of each size as HSD",
    runs.map(({ output }, i) => sameSets([sizes(output)], [ours.results[i].diagnoses.map((set) => set.length)])),
  );
  bench.ratio("a process for each: HSD", timesOf(runs), ours.each, { total: 2.5 });
  bench.ratio("one process of ours: HSD", timesOf(runs), bench.ours(commands).each, { total: 3 });
};

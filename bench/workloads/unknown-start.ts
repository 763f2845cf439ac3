/** Traces that begin from an unknown state, as real ones do: of buggy designs that Yosys has synthesised, and of ITC'99. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

import { withMemory } from "../../src/circuit/memory.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { readCircuit } from "../../src/files/circuits.js";
import { readDevices } from "../../src/files/devices.js";
import { injectFaults } from "../../src/injection/faults.js";
import { range } from "../../src/support/collections.js";
import { type Answer, encoded, peerDiagnoses, sameSets, words } from "../lib/diagnosis.js";
import { type Harness, type Runs, Skipped, seconds, timesOf, type Workload } from "../lib/harness.js";

import { bugsOf } from "./source.js";

const SMALL = ["b01", "b03", "b05", "b07", "b09", "b11", "b13"];
const [DEVICES, PEER_SECONDS] = [5, 10];
const FLAGS = ["--sequential", "--limit", "0", "--jobs", "1", "--timeout", "60"];

interface Case {
  readonly netlist: string;
  readonly trace: string;
}

function synthesised(bench: Harness): Case[] {
  const yosys = bench.peer("yosys");
  if (!yosys) throw new Skipped("it needs Yosys");
  return bugsOf(bench).map(({ folder, top, buggy, others, trace }) => {
    const sources = [buggy, ...words(others)].map((name) => `"${bench.data("rtl", folder, name)}"`).join(" ");
    const netlist = bench.file("v");
    const script = `read_verilog -sv ${sources}; synth -flatten -top ${top}; opt_clean -purge; write_verilog -noattr -noexpr "${netlist}"`;
    bench.time([yosys, "-q", "-p", script]);
    return { netlist, trace: bench.data("rtl", folder, trace) };
  });
}

/** The published netlists have lost their reset. With it, each flip-flop takes 0 while `reset` is 1. */
async function itc99(bench: Harness, name: string, hasReset: boolean, vectors: number, devices: number): Promise<Case> {
  const text = gunzipSync(readFileSync(bench.data("itc99", `${name}.bench.gz`))).toString();
  const reset = `INPUT(reset)\nrunning = NOT(reset)\n${text.replace(/^(\S+) = DFF\((.*)\)/gm, "$1 = DFF($1_in)\n$1_in = AND($2, running)")}`;
  const netlist = bench.file("bench", hasReset ? reset : text);
  // A device that starts from 0 may be diagnosed from there, and from anywhere.
  const [circuit, random] = [withMemory(await readCircuit(netlist), 0), bench.random(name)];
  const injection = { faults: 1, vectors, model: FAULT_MODELS["stuck-at"] };
  const drawn = range(0, devices).map((number) => injectFaults(circuit, String(number), injection, random).device);
  return { netlist, trace: bench.observations(circuit, drawn) };
}

const diagnosed = (bench: Harness, cases: readonly Case[], ...flags: string[]): Runs<Answer> =>
  bench.ours<Answer>(cases.map(({ netlist, trace }) => ["diagnose", netlist, trace, ...FLAGS, ...flags]));

/** The peer is told how many to list, so unlike us it need not prove that there are no more. */
async function againstPeer(bench: Harness, what: string, cases: readonly Case[]): Promise<[number[], number[]]> {
  const { results, each } = diagnosed(bench, cases);
  bench.note(
    `${what}: ${results.filter(({ status }) => status === "complete").length} of ${results.length} complete, the slowest in ${seconds(Math.max(...each))}`,
  );
  const peer = bench.peer("circumscriptino");
  if (!peer) return [[], []];
  const runs: ReturnType<typeof peerDiagnoses>[] = [];
  for (const { netlist, trace } of cases) {
    const circuit = withMemory(await readCircuit(netlist));
    for (const device of await readDevices(circuit, trace, { sequential: true })) {
      const wanted = Math.max(1, results[runs.length].diagnoses.length);
      runs.push(peerDiagnoses(bench, "circumscriptino", peer, await encoded(circuit, device), wanted, PEER_SECONDS));
    }
  }
  const isCompared = (i: number): boolean => !runs[i].timedOut && results[i].status === "complete";
  bench.agree(
    "the same lists, where both end",
    runs.flatMap(({ sets }, i) => (isCompared(i) ? sameSets(sets, results[i].diagnoses) : [])),
  );
  bench.ratio(`circumscriptino, stopped ${runs.filter(({ timedOut }) => timedOut).length} times`, timesOf(runs), each);
  return [timesOf(runs), each];
}

export const unknownStart: Workload = async (bench) => {
  const all = [await againstPeer(bench, "synthesised designs", synthesised(bench))];
  for (const hasReset of [true, false]) {
    const cases: Case[] = [];
    for (const name of SMALL) cases.push(await itc99(bench, name, hasReset, 100, DEVICES));
    all.push(await againstPeer(bench, `ITC'99 ${hasReset ? "with" : "without"} a reset`, cases));
  }
  const [theirs, ours] = [all.flatMap(([times]) => times), all.flatMap(([, times]) => times)];
  if (theirs.length === 0) return;
  bench.ratio("in all, circumscriptino", theirs, ours, { median: 10 });
  const losses = theirs.filter((time, i) => time > 0.5 && ours[i] > time).length;
  bench.target(
    `lost ${losses} of the ${theirs.filter((time) => time > 0.5).length} that take it over 0.5 s (target 0)`,
    losses === 0,
  );
};

/** What an unknown start costs once a reset has come, and what ten times the cycles cost. */
export const longTraces: Workload = async (bench) => {
  for (const model of ["stuck-at", "any"])
    for (const name of ["b11", "b13", "b14"]) {
      const [short, long] = [
        await itc99(bench, name, true, 1000, DEVICES),
        await itc99(bench, name, true, 10_000, DEVICES),
      ];
      const run = ({ netlist, trace }: Case, ...flags: string[]): ReturnType<Harness["whole"]> =>
        bench.whole(["diagnose", netlist, trace, ...FLAGS, "--fault-model", model, ...flags]);
      const [known, unknown, longer] = [run(short, "--initial", "0"), run(short), run(long)];
      const [start, time, memory] = [
        unknown.seconds / known.seconds,
        longer.seconds / unknown.seconds,
        longer.megabytes / unknown.megabytes,
      ];
      const stopped = [known, unknown, longer].some(({ output }) => output.includes("timed out"));
      bench.target(
        `${name}, ${model}: ${seconds(unknown.seconds)}, ${start.toFixed(1)} times a known start (target 3); ten times the cycles take ${time.toFixed(1)} times the time and ${memory.toFixed(1)} times the memory (target 12)${stopped ? "; some timed out" : ""}`,
        start <= 3 && time <= 12 && memory <= 12 && !stopped,
      );
    }
};

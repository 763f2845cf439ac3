/** Circuits with memory and no scan, diagnosed from a trace of clock cycles. */

import { readFileSync } from "node:fs";
import type { SequentialCircuit } from "../../src/circuit/circuit.js";
import { withMemory } from "../../src/circuit/memory.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { readCircuit } from "../../src/files/circuits.js";
import { injectFaults } from "../../src/injection/faults.js";
import { TraceSimulator } from "../../src/simulation/cycles/simulator.js";
import { Trace } from "../../src/simulation/cycles/trace.js";
import { range, sum } from "../../src/support/collections.js";
import type { Device } from "../../src/tester/device.js";
import { type Answer, encoded, peerDiagnoses, sameSets } from "../lib/diagnosis.js";
import { type Harness, median, seconds, timesOf, type Workload } from "../lib/harness.js";

const SMALL = ["b01", "b03", "b05", "b07", "b09", "b11", "b13"];
const LARGE = ["b14", "b17"];
const DEVICES = 20;
const FLAGS = ["--sequential", "--initial", "0", "--limit", "0", "--jobs", "1"];

interface Lot {
  readonly circuit: SequentialCircuit;
  readonly devices: Device[];
  readonly faults: string[];
  readonly command: string[];
}

async function lotOf(bench: Harness, name: string, vectors: number): Promise<Lot> {
  const path = bench.data("itc99", `${name}.bench.gz`);
  const circuit = withMemory(await readCircuit(path), 0);
  const random = bench.random(name);
  const drawn = range(1, DEVICES + 1).map((number) =>
    injectFaults(circuit, String(number), { faults: 1, vectors, model: FAULT_MODELS["stuck-at"] }, random),
  );
  const devices = drawn.map(({ device }) => device);
  const command = ["diagnose", path, bench.observations(circuit, devices), ...FLAGS];
  return { circuit, devices, faults: drawn.map(({ names }) => names[0]), command };
}

function faultFreeRun(circuit: SequentialCircuit, device: Device): number {
  const times = range(0, 3).map(() => {
    const started = performance.now();
    using simulator = new TraceSimulator(new Trace(circuit, device), 1);
    const wrong = new Int32Array(simulator.words);
    for (const row of simulator.cycles()) simulator.compare(row, wrong);
    return (performance.now() - started) / 1000;
  });
  return median(times);
}

const holding = (results: readonly Answer[], names: readonly string[]): boolean[] =>
  results.map(({ status, diagnoses }, i) => status === "complete" && diagnoses.some(([name]) => name === names[i]));
const meanLeft = (results: readonly Answer[]): string =>
  (sum(results.map(({ diagnoses }) => diagnoses.length)) / results.length).toFixed(1);

async function stuckIn(bench: Harness, name: string, cycles: number): Promise<number> {
  const { circuit, devices, faults, command } = await lotOf(bench, name, cycles);
  const output = bench.file("json");
  const { megabytes } = bench.whole([...command, "--fault-model", "stuck-at", "-o", output]);
  const { results } = JSON.parse(readFileSync(output, "utf8")) as { results: Answer[] };
  bench.agree(
    `${name}, ${cycles} cycles, stuck-at: ${meanLeft(results)} left on average; the fault is among them`,
    holding(results, faults),
  );
  const times = results.map((result) => result.seconds);
  if (!LARGE.includes(name)) return sum(times);
  const run = faultFreeRun(circuit, devices[0]);
  const [mean, middle, most] = [sum(times) / times.length, median(times), Math.max(...times)].map((time) => time / run);
  bench.target(
    `in fault-free runs of ${seconds(run)}: mean ${mean.toFixed(1)}, median ${middle.toFixed(1)}, worst ${most.toFixed(1)} (target 100); ${megabytes} MB`,
    mean < 100 && megabytes < 1024,
  );
  return sum(times);
}

export const stuckCycles: Workload = async (bench) => {
  for (const name of SMALL) await stuckIn(bench, name, 1000);
  for (const name of LARGE) {
    const growth = 1 / ((await stuckIn(bench, name, 1000)) / (await stuckIn(bench, name, 10_000)));
    bench.target(`${name}: ten times the cycles cost ${growth.toFixed(1)} times as much (target 12)`, growth <= 12);
  }
};

export const freeCycles: Workload = async (bench) => {
  const timeout = 10;
  const peer = bench.peer("circumscriptino");
  const [ours, theirs]: number[][] = [[], []];
  for (const name of SMALL) {
    const { circuit, devices, faults, command } = await lotOf(bench, name, 100);
    const { results, each } = bench.ours<Answer>([command]);
    const gates = faults.map((fault) => fault.slice(0, -2));
    bench.agree(`${name}: ${meanLeft(results)} left on average; the gate is among them`, holding(results, gates));
    if (!peer) continue;
    // The peer is told how many to list, so unlike us it need not prove that there are no more.
    const runs: ReturnType<typeof peerDiagnoses>[] = [];
    for (const [i, device] of devices.entries())
      runs.push(
        peerDiagnoses(
          bench,
          "circumscriptino",
          peer,
          await encoded(circuit, device),
          results[i].diagnoses.length,
          timeout,
        ),
      );
    bench.agree(
      `the same lists, where circumscriptino ends in ${timeout} s`,
      runs.flatMap(({ sets, timedOut }, i) => (timedOut ? [] : sameSets(sets, results[i].diagnoses))),
    );
    bench.ratio("circumscriptino", timesOf(runs), each);
    ours.push(...each);
    theirs.push(...timesOf(runs));
  }
  if (peer) bench.ratio("in all, circumscriptino", theirs, ours, { total: 5 });
};

/** What a real failing device poses: several faults, seen through many vectors. */

import type { Circuit } from "../../src/circuit/circuit.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { readCircuit } from "../../src/files/circuits.js";
import { injectFaults, type Testing } from "../../src/injection/faults.js";
import { range, sum } from "../../src/support/collections.js";
import type { Device } from "../../src/tester/device.js";
import { type Answer, encoded, ISCAS85, peerDiagnoses, sameSets } from "../lib/diagnosis.js";
import { type Harness, type Runs, seconds, timesOf, type Workload } from "../lib/harness.js";

/** Stuck gates, and failing vectors. */
const MANY_FAULTS = [
  [3, 50],
  [6, 20],
  [20, 10],
];
const DEVICES = 2;

interface Case {
  readonly name: string;
  readonly circuit: Circuit;
  readonly device: Device;
  readonly command: readonly string[];
}

async function casesOf(bench: Harness, circuits: readonly string[], injections: readonly Testing[]): Promise<Case[]> {
  const cases: Case[] = [];
  for (const name of circuits) {
    const path = bench.data("iscas85", `${name}.bench`);
    const circuit = await readCircuit(path);
    for (const injection of injections) {
      const random = bench.random(`${name} ${injection.faults}`);
      for (const number of range(1, DEVICES + 1)) {
        const { device } = injectFaults(circuit, "device", { ...injection, model: FAULT_MODELS["stuck-at"] }, random);
        cases.push({
          name: `${name}/${injection.faults}/${number}`,
          circuit,
          device,
          command: ["diagnose", path, bench.observations(circuit, [device])],
        });
      }
    }
  }
  return cases;
}

const namesOf = (cases: readonly Case[], wanted: (i: number) => boolean): string =>
  cases.flatMap(({ name }, i) => (wanted(i) ? name : [])).join(" ") || "none";

async function afterTwoSeconds(
  bench: Harness,
  cases: readonly Case[],
  sizes: readonly (number | undefined)[],
): Promise<void> {
  const { results } = bench.processes<Answer>(
    cases.map(({ command }) => [...command, "--limit", "1", "--timeout", "2"]),
  );
  const bests = results.map(({ best, diagnoses }): string[] | undefined => best ?? diagnoses[0]);
  const excess = bests.flatMap((best, i) => (best && sizes[i] ? best.length / sizes[i] - 1 : []));
  const mean = sum(excess) / excess.length;
  const stopped = results.filter(({ size }) => size === null).length;
  bench.target(
    `after 2 s: ${bests.filter(Boolean).length} of ${cases.length} have a diagnosis, ${stopped} of them unproved; on average ${(100 * mean).toFixed(1)}% above the smallest size, where that is known (target 10%)`,
    bests.every(Boolean) && mean <= 0.1,
  );
}

export const manyFaults: Workload = async (bench) => {
  const timeout = 30;
  const cases = await casesOf(
    bench,
    ISCAS85.slice(ISCAS85.indexOf("c499")),
    MANY_FAULTS.map(([faults, vectors]) => ({ faults, vectors })),
  );
  const commands = cases.map(({ command }) => [...command, "--limit", "1", "--timeout", String(timeout)]);
  const ours = bench.processes<Answer>(commands);
  const sizes = ours.results.map(({ size }) => size ?? undefined);
  bench.note(`ours solved ${sizes.filter(Boolean).length} of ${cases.length}; not ${namesOf(cases, (i) => !sizes[i])}`);
  const peer = bench.peer("circumscriptino");
  if (peer) {
    const runs: ReturnType<typeof peerDiagnoses>[] = [];
    for (const { circuit, device } of cases)
      runs.push(peerDiagnoses(bench, "circumscriptino", peer, await encoded(circuit, device), 1, timeout));
    const theirs = runs.map(({ sets }): number | undefined => sets[0]?.length);
    const both = range(0, cases.length).filter((i) => theirs[i] && sizes[i]);
    bench.agree(
      "equal sizes where both answered",
      both.map((i) => theirs[i] === sizes[i]),
    );
    const theirCount = theirs.filter(Boolean).length;
    bench.target(
      `circumscriptino solved ${theirCount}; only it: ${namesOf(cases, (i) => !!theirs[i] && !sizes[i])}`,
      both.length === theirCount && sizes.filter(Boolean).length > theirCount,
    );
    bench.ratio("with time-outs, circumscriptino", timesOf(runs), ours.each);
    const slow = both.filter((i) => runs[i].seconds >= 0.5);
    bench.ratio(
      "where it needs 0.5 s and ends, circumscriptino",
      slow.map((i) => runs[i].seconds),
      slow.map((i) => ours.each[i]),
      { mean: 20 },
    );
    const behind = runs.map((run, i) => (theirs[i] ? ours.each[i] - run.seconds : 0));
    bench.target(
      `at most ${seconds(Math.max(...behind))} behind it (target 0.3 s); by more: ${namesOf(cases, (i) => behind[i] > 0.3)}`,
      Math.max(...behind) <= 0.3,
    );
    for (const [i, size] of theirs.entries()) sizes[i] ??= size;
  }
  await afterTwoSeconds(bench, cases, sizes);
};

export const stuckFaults: Workload = async (bench) => {
  const cases = await casesOf(
    bench,
    ISCAS85,
    [2, 3, 4].map((faults) => ({ faults, vectors: 256, keepPassing: true })),
  );
  const commands = cases.map(({ command }) => [
    ...command,
    "--fault-model",
    "stuck-at",
    "--limit",
    "0",
    "--timeout",
    "10",
  ]);
  const ours = bench.processes<Answer>(commands);
  const isComplete = ({ status }: Answer): boolean => status === "complete";
  const complete = ours.results.filter(isComplete).length;
  bench.target(
    `${complete} of ${cases.length} complete (target 90%); not ${namesOf(cases, (i) => !isComplete(ours.results[i]))}`,
    complete >= 0.9 * cases.length,
  );
  const release = bench.peer("release");
  if (!release) return;
  const theirs = bench.processes<Answer>(commands, release);
  bench.note(`the release: ${theirs.results.filter(isComplete).length} complete`);
  bench.agree(
    "the same lists where both are complete",
    ours.results.flatMap((result, i) =>
      isComplete(result) && isComplete(theirs.results[i])
        ? sameSets(result.diagnoses, theirs.results[i].diagnoses)
        : [],
    ),
  );
  const searches = ({ results }: Runs<Answer>): number[] => results.map((result) => result.seconds);
  bench.ratio("searching, the release", searches(theirs), searches(ours), { mean: 10 });
  bench.ratio("whole processes, the release", theirs.each, ours.each);
};

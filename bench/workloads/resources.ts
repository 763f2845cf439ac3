/** Whole runs of the binary: growth, threads, start-up and memory. */

import { readFileSync } from "node:fs";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { readCircuit } from "../../src/files/circuits.js";
import { readDevices } from "../../src/files/devices.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { injectFaults } from "../../src/injection/faults.js";
import { range } from "../../src/support/collections.js";
import { type Answer, encoded, instances, peerDiagnoses } from "../lib/diagnosis.js";
import { randomLogic } from "../lib/generators.js";
import { CLI, median, seconds, type Workload } from "../lib/harness.js";

const answers = (path: string): Answer[] => JSON.parse(readFileSync(path, "utf8")).results;

export const scaling: Workload = async (bench) => {
  for (const faults of [1, 2]) {
    const [small, large] = [10_000, 100_000].map((gates) => {
      const text = randomLogic(gates, bench.random(`logic ${gates}`));
      const circuit = parseCircuit(text);
      const injected = injectFaults(
        circuit,
        "device",
        { faults, model: FAULT_MODELS["stuck-at"], vectors: 1000 },
        bench.random(`faults ${faults}`),
      );
      const output = bench.file("json");
      const run = bench.whole([
        "diagnose",
        bench.file("bench", text),
        bench.observations(circuit, [injected.device]),
        "--limit",
        "0",
        "-o",
        output,
      ]);
      const [{ diagnoses, status, size }] = answers(output);
      const names = injected.faults.map(({ gate }) => circuit.gateNames[gate]).join();
      return {
        ...run,
        right: status === "complete" && ((size ?? faults) < faults || diagnoses.some((set) => set.join() === names)),
      };
    });
    bench.agree(`${faults} stuck: the injected gates are among the diagnoses`, [small.right, large.right]);
    const ratio = large.seconds / small.seconds;
    const figures = `10,000 gates ${seconds(small.seconds)}, 100,000 gates ${seconds(large.seconds)} and ${large.megabytes} MB`;
    bench.target(`${figures}, ratio ${ratio.toFixed(1)} (target 15, and 1 GB)`, ratio <= 15 && large.megabytes < 1000);
  }
};

export const jobs: Workload = async (bench) => {
  const injected = await instances(
    bench,
    ["c7552"],
    200,
    (circuit, name, random) =>
      injectFaults(circuit, name, { faults: 4, model: FAULT_MODELS.any, vectors: 1 }, random).device,
  );
  const kinds = { "random observations": await instances(bench, ["c7552"], 200), "four injected faults": injected };
  for (const [kind, [{ path, observations }]] of Object.entries(kinds)) {
    const limit = kind === "random observations" ? "1" : "1000";
    const [one, two] = ["1", "2"].map((threads) => {
      const output = bench.file("csv");
      const run = bench.time(
        [process.execPath, CLI, "diagnose", path, observations, "--limit", limit, "--jobs", threads, "-o", output],
        { allCores: true },
      );
      return { ...run, text: readFileSync(output, "utf8") };
    });
    bench.agree(`${kind}, --limit ${limit}: the same output`, [one.text === two.text]);
    bench.ratio("--jobs 1", [one.seconds], [two.seconds], { total: 1.6 });
  }
};

export const startUp: Workload = async (bench) => {
  const needsSolver = bench.file("csv", "1,2,3,6,7,22,23\n1,0,0,0,1,1,0\n");
  for (const [kind, observations] of [
    ["one fault", "observations/c17.csv"],
    ["two faults", needsSolver],
  ]) {
    const pairs = range(0, 31).map(() =>
      [
        ["-e", "0"],
        [CLI, "diagnose", "c17", observations],
      ].map((args) => bench.time([process.execPath, ...args]).seconds),
    );
    const [node, ours] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])));
    bench.target(
      `${kind}: node -e 0 ${seconds(node)}, ours ${seconds(ours)}, ratio ${(ours / node).toFixed(2)} (target at most 2.5)`,
      ours <= 2.5 * node,
    );
  }
  const peer = bench.peer("circumscriptino");
  if (!peer) return;
  const circuit = await readCircuit("c17");
  const encoding = await encoded(circuit, (await readDevices(circuit, "observations/c17.csv"))[0]);
  bench.note(
    `circumscriptino ${seconds(median(range(0, 31).map(() => peerDiagnoses(bench, "circumscriptino", peer, encoding, 3).seconds)))}`,
  );
};

export const memory: Workload = async (bench) => {
  const circuit = await readCircuit("mult16");
  const { device } = injectFaults(
    circuit,
    "device",
    { faults: 12, model: FAULT_MODELS.any, vectors: 1 },
    bench.random("memory"),
  );
  const output = bench.file("csv");
  const run = bench.whole([
    "diagnose",
    "mult16",
    bench.observations(circuit, [device]),
    "--all",
    "--any-order",
    "--limit",
    "1000000",
    "-o",
    output,
  ]);
  bench.agree("a million rows were written", [readFileSync(output, "latin1").split("\n").length === 1_000_002]);
  bench.target(`${seconds(run.seconds)}, ${run.megabytes} MB (target 300 MB)`, run.megabytes < 300);
};

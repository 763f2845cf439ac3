/** The ISCAS85 circuits with drawn observations: the protocol of Xie et al., and injected faults. */

import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { injectFaults } from "../../src/injection/faults.js";
import { range, sum } from "../../src/support/collections.js";
import {
  type Answer,
  areMinimal,
  diagnoseAll,
  eachEncoding,
  type Instances,
  ISCAS85,
  instances,
  peerDiagnoses,
  sameSets,
} from "../lib/diagnosis.js";
import { type Harness, seconds, timesOf, type Workload } from "../lib/harness.js";

const OBSERVATIONS = 20;
const WITHOUT_C6288 = ISCAS85.filter((name) => name !== "c6288");

async function checkMinimal(
  bench: Harness,
  all: readonly Instances[],
  results: readonly Answer[],
  every = 1,
): Promise<void> {
  const passed: boolean[] = [];
  for await (const encoding of eachEncoding(all)) {
    const { diagnoses } = results[passed.length];
    passed.push(
      diagnoses.length > 0 &&
        (await areMinimal(
          encoding,
          diagnoses.filter((_, i) => i % every === 0),
        )),
    );
  }
  bench.agree(`ours are minimal diagnoses${every > 1 ? ` (every ${every}th checked)` : ""}`, passed);
}

export const engines: Workload = async (bench) => {
  const all = await instances(bench, WITHOUT_C6288, OBSERVATIONS);
  const auto = diagnoseAll(bench, all, "--limit", "1");
  const core = diagnoseAll(bench, all, "--engine", "core", "--first");
  bench.agree(
    "equal sizes",
    auto.results.map(({ size }, i) => size !== null && size === core.results[i].size),
  );
  bench.ratio("--engine core", core.each, auto.each, { total: 3 });
};

export const smallest: Workload = async (bench) => {
  const all = await instances(bench, WITHOUT_C6288, OBSERVATIONS);
  const ours = diagnoseAll(bench, all, "--limit", "1");
  await checkMinimal(bench, all, ours.results);
  const peer = bench.peer("circumscriptino");
  if (!peer) return bench.note(`ours ${seconds(ours.seconds)}`);
  const timeout = 60;
  const runs = [];
  for await (const encoding of eachEncoding(all))
    runs.push(peerDiagnoses(bench, "circumscriptino", peer, encoding, 1, timeout));
  const equal = runs.flatMap(({ sets, timedOut }, i) => (timedOut ? [] : [sets[0].length === ours.results[i].size]));
  bench.agree("equal sizes where both answered", equal);
  bench.note(`circumscriptino was stopped at ${timeout} s on ${runs.length - equal.length}`);
  const theirs = timesOf(runs);
  const split = OBSERVATIONS * WITHOUT_C6288.indexOf("c1908");
  bench.ratio("circumscriptino", theirs, ours.each, { total: 3 });
  bench.ratio("from c1908 up, circumscriptino", theirs.slice(split), ours.each.slice(split), { median: 3 });
  bench.ratio("below c1908, circumscriptino", theirs.slice(0, split), ours.each.slice(0, split), { median: 1 });
};

const paperEngine =
  (engine: string, program: string): Workload =>
  async (bench) => {
    const all = await instances(bench, ISCAS85, OBSERVATIONS);
    const ours = diagnoseAll(bench, all, "--engine", engine);
    await checkMinimal(bench, all, ours.results);
    const peer = bench.peer(program);
    if (!peer) return bench.note(`ours ${seconds(ours.seconds)}`);
    const [times, minimal]: [number[], boolean[]] = [[], []];
    for await (const encoding of eachEncoding(all)) {
      const { cnf, names } = encoding;
      const varying = range(names.length + 1, cnf.variables + 1);
      const run = peerDiagnoses(bench, program, peer, { ...encoding, varying }, 1);
      times.push(run.seconds);
      minimal.push(run.sets.length === 1 && (await areMinimal(encoding, run.sets)));
    }
    bench.agree("theirs are minimal diagnoses", minimal);
    bench.ratio(program, times, ours.each, { total: 10 });
  };

export const circ = paperEngine("circ", "circ_solver");
export const circReduct = paperEngine("circ-reduct", "circ_reduct_solver");

export const anyOrder: Workload = async (bench) => {
  const [wanted, timeout] = [10_000, 60];
  const all = await instances(
    bench,
    ISCAS85.slice(ISCAS85.indexOf("c880")),
    5,
    (circuit, name, random) =>
      injectFaults(circuit, name, { faults: 4, model: FAULT_MODELS.any, vectors: 1 }, random).device,
  );
  const ours = diagnoseAll(bench, all, "--all", "--any-order", "--limit", String(wanted));
  await checkMinimal(bench, all, ours.results, 200);
  bench.agree(
    "ours have no repeats",
    ours.results.map(({ diagnoses }) => new Set(diagnoses.map(String)).size === diagnoses.length),
  );
  const totals = new Map<string, number[]>();
  for (const name of ["clasp", "circumscriptino"]) {
    const peer = bench.peer(name);
    if (!peer) continue;
    const runs = [];
    for await (const encoding of eachEncoding(all))
      runs.push(peerDiagnoses(bench, name, peer, encoding, wanted, timeout));
    const compared = runs.flatMap(({ sets, timedOut }, i) => {
      const { diagnoses } = ours.results[i];
      return timedOut ? [] : [sets.length < wanted ? sameSets(sets, diagnoses) : diagnoses.length === wanted];
    });
    bench.agree(`as many as ${name}, and the same where the list is whole`, compared);
    totals.set(name, timesOf(runs));
    bench.note(`${name} ${seconds(sum(timesOf(runs)))}, stopped at ${timeout} s on ${runs.length - compared.length}`);
  }
  const [best] = [...totals].sort((a, b) => sum(a[1]) - sum(b[1]));
  if (best) bench.ratio(best[0], best[1], ours.each, { total: 3 });
  else bench.note(`ours ${seconds(ours.seconds)}`);
};

export const multiplier: Workload = async (bench) => {
  const timeout = 60;
  const all = await instances(bench, ["c6288"], OBSERVATIONS);
  const ours = diagnoseAll(bench, all, "--limit", "1", "--timeout", String(timeout));
  await checkMinimal(bench, all, ours.results);
  const solved = ours.results.filter(({ size }) => size !== null).length;
  bench.note(
    `ours solved ${solved} of ${OBSERVATIONS} in ${seconds(ours.seconds)}, the slowest in ${seconds(Math.max(...ours.results.map((result) => result.seconds)))}`,
  );
  const peer = bench.peer("circumscriptino");
  if (!peer) return;
  const [equal, times]: [boolean[], number[]] = [[], []];
  for await (const encoding of eachEncoding(all)) {
    const { sets, seconds: time } = peerDiagnoses(bench, "circumscriptino", peer, encoding, 1, timeout);
    if (sets.length > 0) equal.push(sets[0].length === ours.results[times.length].size);
    times.push(time);
  }
  bench.agree("equal sizes where both answered", equal);
  bench.ratio("circumscriptino, with its time-outs", times, ours.each);
  bench.target(`circumscriptino solved ${equal.length} in ${timeout} s each, ours ${solved}`, solved > equal.length);
};

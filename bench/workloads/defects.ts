/** Real defects: how often `locate` names them, and stuck pins by the exact search. */

import type { Circuit } from "../../src/circuit/circuit.js";
import { withPins } from "../../src/circuit/pins.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { readCircuit } from "../../src/files/circuits.js";
import { DEFECT_KINDS, type DefectKind, defectDrawer } from "../../src/injection/defects.js";
import { drawUntilFailing, injectFaults } from "../../src/injection/faults.js";
import type { DefectCandidate, LocateResult } from "../../src/locate/result.js";
import { simulateFaulty } from "../../src/simulation/fault.js";
import { healthyResponses } from "../../src/simulation/respond.js";
import { ascending, range, sum } from "../../src/support/collections.js";
import type { Random } from "../../src/support/random.js";
import type { Device } from "../../src/tester/device.js";
import { type Answer, ISCAS85 } from "../lib/diagnosis.js";
import { median, seconds, type Workload } from "../lib/harness.js";

const DEVICES = 20;
const TESTING = { faults: 1, vectors: 512, keepPassing: true };
const CIRCUITS = ISCAS85.slice(ISCAS85.indexOf("c432"));

interface Trial {
  readonly kind: DefectKind;
  /** The best rank of a candidate on the defect's net, and of one that is the defect. With several defects, none. */
  readonly place: number;
  readonly exact: number;
  readonly candidates: number;
  readonly first: number;
}

function judge(kind: DefectKind, name: string, { defects }: LocateResult): Trial {
  const candidates = defects.length === 1 ? defects[0].candidates : [];
  const bridged = name.split(/ (?:<-|&|\|) /);
  const victims = name.includes(" <- ") ? bridged.slice(0, 1) : bridged.map((site) => site.replace(/(->|\/).*/, ""));
  const rankOf = (test: (candidate: DefectCandidate) => boolean): number => candidates.find(test)?.rank ?? Infinity;
  return {
    kind,
    place: rankOf(({ nets }) => victims.some((net) => nets.includes(net))),
    exact: rankOf((found) =>
      bridged.length > 1 ? bridged.every((net) => found.nets.includes(net)) : found.name === name,
    ),
    candidates: sum(defects.map((defect) => defect.candidates.length)),
    first: candidates.filter(({ rank }) => rank === 1).length,
  };
}

/** One failing bit in fifty, and at least one of several, shows its healthy value. */
function withLostBits(circuit: Circuit, device: Device, random: Random): Device {
  const healthy = Buffer.concat(Array.from(healthyResponses(circuit, [device], device.nets), ({ values }) => values));
  const failing = range(0, healthy.length).filter((at) => healthy[at] !== device.values[at]);
  const values = device.values.slice();
  for (const at of random.sample(failing, Math.min(failing.length - 1, Math.ceil(failing.length / 50))))
    values[at] ^= 1;
  return { ...device, values };
}

function injectedGates(circuit: Circuit, random: Random): Device[] {
  const injection = { ...TESTING, model: FAULT_MODELS["stuck-at"] };
  return range(0, 5 * DEVICES).map((i) => injectFaults(circuit, String(i), injection, random).device);
}

const share = (trials: readonly Trial[], test: (trial: Trial) => boolean): number =>
  trials.filter(test).length / trials.length;
const percent = (value: number): string => `${(100 * value).toFixed(1)}%`;
const hasPlace = ({ place }: Trial): boolean => place <= 5;
const hasKind = ({ exact }: Trial): boolean => exact <= 5;

function summary(trials: readonly Trial[]): string {
  const mean = (key: "candidates" | "first"): string =>
    (sum(trials.map((trial) => trial[key])) / trials.length).toFixed(1);
  const [place, kind, placeFirst, kindFirst] = [
    hasPlace,
    hasKind,
    (t: Trial) => t.place === 1,
    (t: Trial) => t.exact === 1,
  ].map((test) => percent(share(trials, test)));
  return `place ${place} (${placeFirst} at rank 1), kind ${kind} (${kindFirst}); ${mean("candidates")} candidates, ${mean("first")} at rank 1`;
}

export const locating: Workload = async (bench) => {
  const [whole, lossy]: Trial[][] = [[], []];
  for (const circuitName of CIRCUITS) {
    const path = bench.data("iscas85", `${circuitName}.bench`);
    const circuit = withPins(await readCircuit(path));
    const random = bench.random(circuitName);
    const cases = DEFECT_KINDS.flatMap((kind) =>
      range(0, DEVICES).map((i) => ({
        kind,
        ...drawUntilFailing(
          circuit,
          `${kind}-${i}`,
          TESTING,
          random,
          defectDrawer(circuit, { ...TESTING, kind }, random),
        ),
      })),
    );
    const devices = cases.map(({ device }) => device);
    const file = bench.observations(circuit, devices);
    const run = (observations: string, trials: Trial[]): number[] => {
      const { results } = bench.ours<LocateResult>([["locate", path, observations]]);
      trials.push(...results.map((result, i) => judge(cases[i].kind, cases[i].names[0], result)));
      return results.map((result) => result.seconds);
    };
    const times = run(file, whole);
    run(
      bench.observations(
        circuit,
        devices.map((device) => withLostBits(circuit, device, random)),
      ),
      lossy,
    );
    bench.note(
      `${circuitName}: ${summary(whole.slice(-cases.length))}; median ${seconds(median(times))}, slowest ${seconds(Math.max(...times))}`,
    );
    if (circuitName !== "c7552") continue;
    const flags = ["--fault-model", "stuck-at", "--jobs", "1", "--timeout", "0.5"];
    const theirs = bench.ours<Answer>([["diagnose", path, file, ...flags]]).results.map((result) => result.seconds);
    bench.ratio("c7552, diagnose --fault-model stuck-at, cut at 0.5 s", theirs, times);
    const cost = median(times) / median(theirs);
    bench.target(`median time ${cost.toFixed(2)} times its ${seconds(median(theirs))} (target 3 at most)`, cost <= 3);
    const stuck = injectedGates(circuit.pins.plain, random);
    const [ours, exact] = [["locate"], ["diagnose", ...flags]].map(([command, ...more]) => {
      const { results } = bench.ours<Answer>([[command, path, bench.observations(circuit.pins.plain, stuck), ...more]]);
      return median(results.map((result) => result.seconds));
    });
    bench.target(
      `on stuck gates, which suit it: ${(ours / exact).toFixed(2)} times its ${seconds(exact)}`,
      ours <= 3 * exact,
    );
  }
  for (const kind of DEFECT_KINDS) bench.note(`${kind}: ${summary(whole.filter((trial) => trial.kind === kind))}`);
  bench.target(
    `all ${whole.length}, in five ranks: ${summary(whole)} (targets 95% and 80%)`,
    share(whole, hasPlace) >= 0.95 && share(whole, hasKind) >= 0.8,
  );
  bench.target(`with 2% of the failing bits lost: ${summary(lossy)} (target 90%)`, share(lossy, hasPlace) >= 0.9);
};

/** By plain simulation, one vector at a time. */
function reproduces(circuit: Circuit, { nets, values, vectors }: Device, names: readonly string[]): boolean {
  const model = FAULT_MODELS["stuck-at"];
  const all = model.names(circuit);
  const members = names.map((name) => all.lastIndexOf(name)).sort(ascending);
  const faults = members.map((member) => model.faultOf(member));
  const state = new Int32Array(circuit.size);
  return range(0, vectors).every((row) => {
    const cells = values.subarray(row * nets.length, (row + 1) * nets.length);
    for (const [column, net] of nets.entries()) state[net] = cells[column];
    simulateFaulty(circuit, state, faults);
    return nets.every((net, column) => (state[net] & 1) === cells[column]);
  });
}

export const stuckPins: Workload = async (bench) => {
  const outcomes: { name: string; good: boolean; complete: boolean }[] = [];
  const valid: boolean[] = [];
  for (const circuitName of CIRCUITS) {
    const path = bench.data("iscas85", `${circuitName}.bench`);
    const circuit = withPins(await readCircuit(path));
    const random = bench.random(circuitName);
    const counts = range(0, DEVICES).map((i) => 1 + (i % 5));
    const devices = counts.map((faults, i) => {
      const injection = { faults, vectors: 30 + random.below(271), keepPassing: true, model: FAULT_MODELS["stuck-at"] };
      return injectFaults(circuit, `${circuitName}/${faults}/${i}`, injection, random).device;
    });
    const flags = ["--fault-model", "stuck-at", "--sites", "pins", "--limit", "1", "--timeout", "2", "--jobs", "1"];
    const { results } = bench.ours<Answer>([["diagnose", path, bench.observations(circuit, devices), ...flags]]);
    for (const [i, { best, diagnoses, size }] of results.entries()) {
      const found = best ?? diagnoses[0];
      if (found) valid.push(reproduces(circuit, devices[i], found));
      outcomes.push({ name: devices[i].name, good: found?.length <= counts[i], complete: size !== null });
    }
  }
  bench.agree("answers that reproduce their log", valid);
  const missed = outcomes.filter(({ good }) => !good).map(({ name }) => name);
  bench.target(
    `${outcomes.length - missed.length} of ${outcomes.length} with no more faults than were injected (target 95%), ${outcomes.filter(({ complete }) => complete).length} proved smallest; not ${missed.join(" ") || "none"}`,
    missed.length <= 0.05 * outcomes.length,
  );
};

/** Single stuck-at faults: how many candidates are left, how many probes end the search, and how long it takes. */

import { type NextResult, nextMeasurements } from "../../src/analysis/next.js";
import { type Circuit, UNKNOWN } from "../../src/circuit/circuit.js";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { readCircuit } from "../../src/files/circuits.js";
import { injectFaults } from "../../src/injection/faults.js";
import { type Fault, faultName, simulateFaulty } from "../../src/simulation/fault.js";
import { emptyMeasured, pack } from "../../src/simulation/measured.js";
import { LANES, simulate } from "../../src/simulation/simulate.js";
import { findSymptoms } from "../../src/simulation/symptoms.js";
import { range, sum } from "../../src/support/collections.js";
import { Watch } from "../../src/support/watch.js";
import type { Device } from "../../src/tester/device.js";
import { ISCAS85 } from "../lib/diagnosis.js";
import type { Harness, Workload } from "../lib/harness.js";

const DEVICES = 100;
const INJECTION = { faults: 1, model: FAULT_MODELS["stuck-at"], vectors: 200, keepPassing: true };
const OPTIONS = { faultModel: "stuck-at" } as const;

type Chooser = (
  advice: NextResult,
  suspects: ReadonlySet<string>,
  device: Device,
) => { net: string; vector: number } | undefined;

async function candidates(circuit: Circuit, device: Device): Promise<string[]> {
  const { value } = await diagnose(circuit, [device], OPTIONS).next();
  return [...value.diagnoses()].flat();
}

/** The device with one more reading, as its real faults give it. */
function probed(circuit: Circuit, device: Device, faults: readonly Fault[], name: string, row: number): Device {
  const net = circuit.netByName.get(name) as number;
  const word = emptyMeasured(circuit);
  pack(device, [row], 0, word);
  simulateFaulty(circuit, word.values, faults);
  const nets = Int32Array.from(new Set([...device.nets, net]));
  const values = new Uint8Array(device.vectors * nets.length).fill(UNKNOWN);
  for (let i = 0; i < device.vectors; i++)
    values.set(device.values.subarray(i * device.nets.length, (i + 1) * device.nets.length), i * nets.length);
  values[row * nets.length + nets.indexOf(net)] = word.values[net] & 1;
  return { ...device, nets, values };
}

/** The probes until one candidate is left, or no probe tells any more. */
async function follow(
  circuit: Circuit,
  start: Device,
  faults: readonly Fault[],
  choose: Chooser,
): Promise<{ probes: number; left: string[] }> {
  for (let [device, probes] = [start, 0]; ; probes++) {
    const left = await candidates(circuit, device);
    const { value } = await nextMeasurements(circuit, [device], { ...OPTIONS, probes: 0 }).next();
    const probe = choose(value, new Set(left.map((fault) => fault.slice(0, -2))), device);
    if (!probe) return { probes, left };
    device = probed(circuit, device, faults, probe.net, probe.vector - 1);
  }
}

async function devicesOf(
  bench: Harness,
  name: string,
): Promise<{ circuit: Circuit; injected: { device: Device; faults: Fault[] }[] }> {
  const circuit = await readCircuit(bench.data("iscas85", `${name}.bench`));
  const random = bench.random(name);
  return { circuit, injected: range(0, DEVICES).map((i) => injectFaults(circuit, String(i), INJECTION, random)) };
}

export const probing: Workload = async (bench) => {
  const random = bench.random("engineer");
  // This one is told each net's best vector, and never wastes a probe on a net that tells nothing.
  const coached: Chooser = ({ probes }, suspects) => random.pick(probes.filter(({ net }) => suspects.has(net)));
  const found: boolean[] = [];
  for (const name of ISCAS85) {
    const { circuit, injected } = await devicesOf(bench, name);
    const [counts, guided, unguided, helped]: number[][] = [[], [], [], []];
    for (const { device, faults } of injected) {
      const start = await candidates(circuit, device);
      const end = await follow(circuit, device, faults, ({ probes }) => probes[0]);
      found.push(start.includes(faultName(circuit, faults[0])) && end.left.join() === faultName(circuit, faults[0]));
      counts.push(start.length);
      guided.push(end.probes);
      const { failing } = await findSymptoms(circuit, device, new Watch());
      const atRandom: Chooser = (advice, suspects, { nets, values }) => {
        const isNew = (column: number, row: number): boolean =>
          column < 0 || values[row * nets.length + column] === UNKNOWN;
        const open = [...suspects].flatMap((net) =>
          failing
            .filter((row) => isNew(nets.indexOf(circuit.netByName.get(net) as number), row))
            .map((row) => ({ net, vector: row + 1 })),
        );
        return advice.probes.length === 0 ? undefined : (random.pick(open) ?? coached(advice, suspects, device));
      };
      unguided.push((await follow(circuit, device, faults, atRandom)).probes);
      helped.push((await follow(circuit, device, faults, coached)).probes);
    }
    const [left, ours, theirs, coaching, bound] = [
      counts,
      guided,
      unguided,
      helped,
      counts.map((count) => Math.log2(count) + 2),
    ].map((values) => sum(values) / DEVICES);
    bench.target(
      `${name}: ${left.toFixed(1)} candidates; probes ${ours.toFixed(2)}, at random ${theirs.toFixed(2)} (coached ${coaching.toFixed(2)}), bound ${bound.toFixed(2)}`,
      ours <= bound && ours < theirs,
    );
  }
  bench.agree("the injected fault is among the diagnoses, and the only one at the end", found);
};

/** Both in this process, after a first pass that lets the compiler warm up. */
export const stuckAt: Workload = async (bench) => {
  const { circuit, injected } = await devicesOf(bench, "c7552");
  const packed = range(0, Math.ceil(INJECTION.vectors / LANES)).map((word) => {
    const into = emptyMeasured(circuit);
    pack(injected[0].device, range(0, INJECTION.vectors), word * LANES, into);
    return into.values;
  });
  const timeOf = async (work: (device: Device) => unknown): Promise<number> => {
    for (const { device } of injected) await work(device);
    const started = performance.now();
    for (const { device } of injected) await work(device);
    return (performance.now() - started) / DEVICES;
  };
  const simulation = await timeOf(() => packed.map((values) => simulate(circuit, values)));
  const diagnosis = await timeOf((device) => candidates(circuit, device));
  const ratio = diagnosis / simulation;
  bench.target(
    `one simulation ${simulation.toFixed(3)} ms, one diagnosis ${diagnosis.toFixed(2)} ms, ratio ${ratio.toFixed(1)} (target under 50)`,
    ratio < 50,
  );
};

/** How a device differs from the healthy circuit. */

import { type Circuit, isSequential, UNKNOWN } from "../circuit/circuit.js";
import { range } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Device, Symptoms } from "../tester/device.js";
import { stepsOf } from "./cycles/steps.js";
import { healthyResponses } from "./respond.js";
import { countLanes, LANES, lowestLane } from "./simulate.js";
import { vectorsToPass, WideSimulator } from "./wide/simulator.js";

interface Comparison extends Pick<Symptoms, "failing" | "undecided"> {
  /** The device's driven nets, and for each on how many rows it is wrong, and whether it has a value on any. */
  readonly nets: Int32Array;
  readonly wrong: Int32Array;
  readonly seen: Uint8Array;
}

/** Row by row, which takes unknown inputs and traces too. */
async function compareValues(circuit: Circuit, device: Device, found: Comparison, watch: Watch): Promise<void> {
  const { nets, wrong, seen, failing, undecided } = found;
  const { values } = device;
  const columns = range(0, device.nets.length).filter((column) => device.nets[column] >= circuit.inputCount);
  let row = 0;
  for (const { vectors, values: healthy } of healthyResponses(circuit, [device], nets)) {
    if (watch.due) await watch.pause();
    for (let at = 0, end = row + vectors; row < end; row++) {
      let verdict: number[] | undefined;
      for (let i = 0; i < nets.length; i++, at++) {
        const reading = values[row * device.nets.length + columns[i]];
        if (reading !== UNKNOWN) seen[i] = 1;
        if (reading === UNKNOWN || reading === healthy[at]) continue;
        verdict = healthy[at] === UNKNOWN ? (verdict ?? undecided) : failing;
        if (healthy[at] !== UNKNOWN) wrong[i]++;
      }
      verdict?.push(row);
    }
  }
}

/** Many vectors at once. Returns false as soon as an input is unknown. */
async function compareWidely(circuit: Circuit, device: Device, found: Comparison, watch: Watch): Promise<boolean> {
  const { nets, wrong, seen, failing } = found;
  const vectors = Math.min(device.vectors, vectorsToPass(circuit));
  using simulator = new WideSimulator(circuit, { vectors, probes: [...nets] });
  for (let first = 0; first < device.vectors; first += vectors) {
    if (watch.due) await watch.pause();
    if (!simulator.load(device, range(first, Math.min(device.vectors, first + vectors)))) return false;
    const fails = new Int32Array(simulator.words);
    for (let probe = 0; probe < nets.length; probe++) {
      seen[probe] ||= Number(simulator.knownAt(probe).some(Boolean));
      const lanes = simulator.wrongBits === 0 ? [] : simulator.wrongAt(probe);
      for (let word = 0; word < lanes.length; word++) {
        wrong[probe] += countLanes(lanes[word]);
        fails[word] |= lanes[word];
      }
    }
    for (let word = 0; word < fails.length; word++)
      for (let rest = fails[word]; rest !== 0; rest &= rest - 1) failing.push(first + LANES * word + lowestLane(rest));
  }
  return true;
}

/** A dump may be measured on several steps of a row. */
export async function findSymptoms(circuit: Circuit, given: Device, watch: Watch): Promise<Symptoms> {
  const { device, rowOf } = isSequential(circuit) ? stepsOf(circuit, given) : { device: given };
  const symptoms = await symptomsOf(circuit, device, watch);
  if (!rowOf) return symptoms;
  const failing = new Set(symptoms.failing.map((step) => rowOf[step]));
  const undecided = [...new Set(symptoms.undecided.map((step) => rowOf[step]))].filter((row) => !failing.has(row));
  return { ...symptoms, failing: [...failing], undecided, ofSteps: symptoms };
}

async function symptomsOf(circuit: Circuit, device: Device, watch: Watch): Promise<Symptoms> {
  const nets = device.nets.filter((net) => net >= circuit.inputCount);
  const fresh = (): Comparison => ({
    nets,
    failing: [],
    undecided: [],
    wrong: new Int32Array(nets.length),
    seen: new Uint8Array(nets.length),
  });
  let found = fresh();
  if (device.vectors <= LANES || circuit.memory || !(await compareWidely(circuit, device, found, watch))) {
    found = fresh();
    await compareValues(circuit, device, found, watch);
  }
  const { failing, undecided, wrong, seen } = found;
  const counts = Array.from(nets, (net, i) => [net, wrong[i]] as const).filter(([, count]) => count > 0);
  return { failing, undecided, wrong: new Map(counts), observed: [...nets.filter((_, i) => seen[i])] };
}

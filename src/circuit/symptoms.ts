import { range } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Circuit } from "./circuit.js";
import { type Device, emptyMeasured, pack } from "./device.js";
import { countLanes, LANES, laneMask, simulate, simulateWithUnknowns } from "./simulate.js";

/** How a device's measurements differ from the healthy circuit. Vectors count from 0. */
export interface Symptoms {
  /** Vectors on which some net is certainly wrong. */
  readonly failing: number[];
  /** Vectors on which nothing is certainly wrong, but some measured net depends on an unknown input. */
  readonly undecided: number[];
  /** For each net that is ever wrong, on how many vectors. */
  readonly wrong: Map<number, number>;
  /** The driven nets that have a value on some vector. */
  readonly observed: number[];
}

export async function findSymptoms(circuit: Circuit, device: Device, watch: Watch): Promise<Symptoms> {
  const { inputCount } = circuit;
  const rows = range(0, device.vectors);
  const driven = device.nets.filter((net) => net >= inputCount);
  const [measured, healthy] = [emptyMeasured(circuit), emptyMeasured(circuit)];
  const [failing, undecided]: number[][] = [[], []];
  const wrongCount = new Int32Array(driven.length);
  const seen = new Int32Array(driven.length);
  for (let first = 0; first < rows.length; first += LANES) {
    if (watch.due) await watch.pause();
    pack(device, rows, first, measured);
    const lanes = laneMask(rows.length - first);
    healthy.values.set(measured.values.subarray(0, inputCount));
    if (measured.known.subarray(0, inputCount).every((known) => known === lanes)) {
      simulate(circuit, healthy.values);
      healthy.known.fill(-1);
    } else {
      healthy.known.set(measured.known.subarray(0, inputCount));
      simulateWithUnknowns(circuit, healthy.values, healthy.known);
    }
    let [fails, unsure] = [0, 0];
    driven.forEach((net, i) => {
      const differs = (measured.values[net] ^ healthy.values[net]) & measured.known[net] & healthy.known[net];
      wrongCount[i] += countLanes(differs);
      seen[i] |= measured.known[net];
      fails |= differs;
      unsure |= measured.known[net] & ~healthy.known[net];
    });
    for (let lane = 0; lane < LANES; lane++) {
      if ((fails >>> lane) & 1) failing.push(first + lane);
      else if ((unsure >>> lane) & 1) undecided.push(first + lane);
    }
  }
  const wrong = Array.from(driven, (net, i): [number, number] => [net, wrongCount[i]]).filter(([, count]) => count > 0);
  return { failing, undecided, wrong: new Map(wrong), observed: Array.from(driven.filter((_, i) => seen[i] !== 0)) };
}

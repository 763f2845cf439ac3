import type { Circuit } from "../circuit/circuit.js";
import { isSequential } from "../circuit/memory.js";
import { range } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Device, Symptoms } from "../tester/device.js";
import { traceSymptoms } from "./cycles/respond.js";
import { emptyMeasured, pack } from "./measured.js";
import { countLanes, LANES, laneMask, lowestLane, simulate, simulateWithUnknowns } from "./simulate.js";
import { vectorsToPass, WideSimulator } from "./wide/simulator.js";

class Tally {
  readonly failing: number[] = [];
  readonly undecided: number[] = [];
  /** By index into `driven`. */
  readonly wrong: Int32Array;
  readonly seen: Int32Array;

  constructor(readonly driven: readonly number[]) {
    [this.wrong, this.seen] = [new Int32Array(driven.length), new Int32Array(driven.length)];
  }

  addWord(first: number, fails: number, unsure: number): void {
    for (let rest = fails | unsure; rest !== 0; rest &= rest - 1)
      (fails & rest & -rest ? this.failing : this.undecided).push(first + lowestLane(rest));
  }
}

/** 32 vectors at a time, with unknown inputs too. */
function compareNarrowly(circuit: Circuit, device: Device, rows: readonly number[], tally: Tally): void {
  const { inputCount } = circuit;
  const [measured, healthy] = [emptyMeasured(circuit), emptyMeasured(circuit)];
  for (let first = 0; first < rows.length; first += LANES) {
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
    tally.driven.forEach((net, i) => {
      const differs = (measured.values[net] ^ healthy.values[net]) & measured.known[net] & healthy.known[net];
      tally.wrong[i] += countLanes(differs);
      tally.seen[i] |= measured.known[net];
      fails |= differs;
      unsure |= measured.known[net] & ~healthy.known[net];
    });
    tally.addWord(rows[first], fails, unsure);
  }
}

function compareWidely(simulator: WideSimulator, first: number, tally: Tally): void {
  const fails = new Int32Array(simulator.words);
  for (let probe = 0; probe < tally.driven.length; probe++) {
    if (!tally.seen[probe]) tally.seen[probe] = Number(simulator.knownAt(probe).some(Boolean));
    if (simulator.wrongBits === 0) continue;
    const wrong = simulator.wrongAt(probe);
    for (let word = 0; word < wrong.length; word++) {
      tally.wrong[probe] += countLanes(wrong[word]);
      fails[word] |= wrong[word];
    }
  }
  for (let word = 0; word < fails.length; word++) tally.addWord(first + LANES * word, fails[word], 0);
}

export async function findSymptoms(circuit: Circuit, device: Device, watch: Watch): Promise<Symptoms> {
  if (isSequential(circuit)) return traceSymptoms(circuit, device, watch);
  const driven = Array.from(device.nets.filter((net) => net >= circuit.inputCount));
  const tally = new Tally(driven);
  const vectors = Math.min(device.vectors, vectorsToPass(circuit));
  using simulator = vectors > LANES ? new WideSimulator(circuit, { vectors, probes: driven }) : undefined;
  for (let first = 0; first < device.vectors; first += vectors) {
    if (watch.due) await watch.pause();
    const rows = range(first, Math.min(device.vectors, first + vectors));
    if (simulator?.load(device, rows)) compareWidely(simulator, first, tally);
    else compareNarrowly(circuit, device, rows, tally);
  }
  const { failing, undecided, seen } = tally;
  const wrong = driven.map((net, i): [number, number] => [net, tally.wrong[i]]).filter(([, count]) => count > 0);
  return { failing, undecided, wrong: new Map(wrong), observed: driven.filter((_, i) => seen[i] !== 0) };
}

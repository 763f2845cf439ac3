/** A board with a hidden fault, to learn probing on. */

import { type NextResult, nextMeasurements } from "../analysis/next.js";
import type { Circuit } from "../circuit/circuit.js";
import { stuckGates } from "../diagnosis/fault-models/stuck-at.js";
import { injectFaults } from "../injection/faults.js";
import { simulateFaulty } from "../simulation/fault.js";
import { emptyMeasured, pack } from "../simulation/measured.js";
import { range } from "../support/collections.js";
import { Random } from "../support/random.js";
import type { Device } from "../tester/device.js";
import type { Puzzle } from "./messages.js";
import { measurementsCsv, withReading } from "./readings.js";

const VECTORS = 3;
/** A fault that one probe finds teaches little, so some more are drawn for one that takes this many. */
const [LEAST_PAR, MOST_DRAWS] = [3, 20];

async function probesByAdvice(circuit: Circuit, board: Device, readings: Puzzle["readings"]): Promise<number> {
  for (let [device, count] = [board, 0]; ; count++) {
    const { value } = await nextMeasurements(circuit, [device], { faultModel: "stuck-at", probes: 1 }).next();
    const [probe] = (value as NextResult).probes;
    if (!probe) return count;
    device = withReading(circuit, device, probe.net, probe.vector, readings[probe.net][probe.vector - 1]);
  }
}

async function draw(circuit: Circuit, random: Random): Promise<Puzzle> {
  const { device, faults, names } = injectFaults(
    circuit,
    "board",
    { faults: 1, model: stuckGates, vectors: VECTORS },
    random,
  );
  const [word, rows] = [emptyMeasured(circuit), range(0, VECTORS)];
  pack(device, rows, 0, word);
  simulateFaulty(circuit, word.values, faults);
  const readings = Object.fromEntries(
    Array.from(circuit.netByName, ([name, net]) => [name, rows.map((row) => (word.values[net] >>> row) & 1)]),
  );
  return {
    measurements: measurementsCsv(circuit, device),
    fault: names[0],
    readings,
    par: await probesByAdvice(circuit, device, readings),
  };
}

export async function puzzleOf(circuit: Circuit, seed: number): Promise<Puzzle> {
  const random = new Random(seed, "puzzle");
  let best = await draw(circuit, random);
  for (let drawn = 1; drawn < MOST_DRAWS && best.par < LEAST_PAR; drawn++) {
    const other = await draw(circuit, random);
    if (other.par > best.par) best = other;
  }
  return best;
}

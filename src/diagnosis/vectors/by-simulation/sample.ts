/** A problem on the wide simulator, which is three-valued if some input is unknown. */
import { vectorsToSearch, WideSimulator } from "../../../simulation/wide/simulator.js";
import { range } from "../../../support/collections.js";
import type { VectorProblem } from "../problem.js";

/** More vectors than this seldom rule out more, and every step pays for them. */
const MOST_VECTORS = 512;

/** As many of the packed vectors as are worth simulating: `first`, and then others evenly spread. */
export function sampleOf({ circuit, packed }: VectorProblem, first: readonly number[] = []): number[] {
  const most = vectorsToSearch(circuit, MOST_VECTORS);
  if (packed.count <= most) return range(0, packed.count);
  // The failing vectors come first, and may be few.
  const spread = range(0, most / 2).map((i) => Math.floor((2 * i * packed.count) / most));
  return [...new Set([...first, ...range(0, most / 2), ...spread])];
}

/** Lane `i` holds the packed vector `vectors[i]`. */
export function simulatorFor(problem: VectorProblem, vectors: readonly number[]): WideSimulator {
  const { circuit, packed, live, observed } = problem;
  const probes: number[] = [];
  for (let net = circuit.inputCount; net < circuit.size; net++) if (observed[net]) probes.push(net);
  const options = { vectors: vectors.length, probes, live, holdsReadings: true, ternary: !packed.closed };
  const simulator = new WideSimulator(circuit, options);
  simulator.load(
    packed.device,
    vectors.map((vector) => packed.rows[vector]),
  );
  return simulator;
}

/**
 * An input vector on which the candidates of a fixed fault model give different outputs, or the proof that there is none.
 *
 * Random vectors usually split them. If none does, a miter compares the first candidate with each other one.
 */

import type { Problem } from "../../diagnosis/question/problem.js";
import { simulateFaulty } from "../../simulation/fault.js";
import { LANES } from "../../simulation/simulate.js";
import { range } from "../../support/collections.js";
import { Random } from "../../support/random.js";
import { type Distinction, entropy } from "../advice.js";
import { byMiter, faultsOf } from "../miter.js";
import type { Candidate } from "../probability.js";

const RANDOM_WORDS = 4;
/** Candidates times nets, beyond which only the likeliest candidates choose among the random vectors. */
const MOST_SIMULATED = 20_000_000;

/** The lane of `values` on which the responses have the most entropy. */
async function bestOf(
  { circuit, model, context: { watch } }: Problem,
  values: Int32Array,
  candidates: readonly Candidate[],
): Promise<Distinction & { bits: number }> {
  const shares = range(0, LANES).map(() => new Map<string, number>());
  let first: Int32Array | undefined;
  for (const candidate of candidates) {
    if (watch.due) await watch.pause();
    simulateFaulty(circuit, values, faultsOf(model, candidate));
    const reference = first ?? circuit.outputs.map((net) => values[net]);
    first = reference;
    const differences = [...circuit.outputs]
      .map((net, i) => [i, values[net] ^ reference[i]])
      .filter(([, lanes]) => lanes !== 0);
    shares.forEach((responses, lane) => {
      const key = differences.flatMap(([i, lanes]) => ((lanes >>> lane) & 1 ? i : [])).join();
      responses.set(key, (responses.get(key) ?? 0) + candidate.probability);
    });
  }
  const bits = shares.map((responses) => (responses.size > 1 ? 1 + entropy([...responses.values()]) : 0));
  const lane = bits.indexOf(Math.max(...bits));
  return {
    inputs: range(0, circuit.inputCount).map((net) => (values[net] >>> lane) & 1),
    responses: shares[lane].size,
    bits: bits[lane],
  };
}

/** Nothing means that every vector gives the same outputs under all the candidates. */
export async function distinguish(
  problem: Problem,
  candidates: readonly Candidate[],
): Promise<Distinction | undefined> {
  const { circuit } = problem;
  const random = new Random(1);
  const likeliest = candidates
    .toSorted((a, b) => b.probability - a.probability)
    .slice(0, Math.max(2, MOST_SIMULATED / circuit.size));
  let best: (Distinction & { bits: number }) | undefined;
  for (let word = 0; word < RANDOM_WORDS; word++) {
    const values = new Int32Array(circuit.size).map((_, net) => (net < circuit.inputCount ? random.word() : 0));
    const found = await bestOf(problem, values, likeliest);
    if (found.bits > (best?.bits ?? 0)) best = found;
  }
  if (best) return best;
  const witness = await byMiter(problem, candidates, circuit.outputs);
  return witness && bestOf(problem, witness, candidates);
}

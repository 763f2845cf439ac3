import { type Circuit, inputsOf } from "../../circuit/circuit.js";
import { netsOf } from "../../diagnosis/question/problem.js";
import { Replay } from "../../diagnosis/vectors/by-simulation/replay.js";
import type { VectorProblem } from "../../diagnosis/vectors/problem.js";
import { evaluate, simulate } from "../../simulation/simulate.js";
import { range } from "../../support/collections.js";
import { unknownInputs } from "./probes.js";

/**
 * For each net, the lanes in which it carries the effect of `gates`: one of them misbehaves there, or it differs from
 * the healthy circuit and reads a net that carries it. `faulty` holds every net's value on the device.
 */
export function effectOf(circuit: Circuit, faulty: Int32Array, gates: readonly number[], lanes: number): Int32Array {
  const { start, items } = circuit.fanin;
  const healthy = faulty.slice();
  simulate(circuit, healthy);
  const effect = new Int32Array(circuit.size);
  for (const gate of gates) effect[gate] = (evaluate(circuit, gate, faulty) ^ faulty[gate]) & lanes;
  for (let net = circuit.inputCount; net < circuit.size; net++) {
    for (let i = start[net]; i < start[net + 1]; i++) effect[net] |= effect[items[i]] & (healthy[net] ^ faulty[net]);
  }
  return effect;
}

const MOST_PATH_WORDS = 4;

/** The nodes on which a diagnosis's errors travel to a wrong net, on the first vectors. */
function pathOf(problem: VectorProblem, replay: Replay, members: readonly number[]): Set<number> {
  const { circuit, packed } = problem;
  const gates = netsOf(problem, members);
  const path = new Set(gates);
  for (const word of range(0, Math.min(packed.words, MOST_PATH_WORDS))) {
    const frame = packed.frame(word);
    const inputs = unknownInputs(problem, frame);
    const exhaustive = replay.canTry(frame, members, inputs);
    let left = frame.lanes;
    for (const explained of replay.inversions(frame, members, inputs)) {
      if (exhaustive && (explained & left) === 0) continue;
      const effect = effectOf(circuit, frame.values, gates, explained & left);
      const arrives = effect.map((lanes, net) => lanes & frame.known[net]);
      for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
        if (arrives[net] === 0) continue;
        path.add(net);
        for (const input of inputsOf(circuit, net)) arrives[input] |= arrives[net] & effect[input];
      }
      left &= ~explained;
      if (left === 0 || !exhaustive) break;
    }
  }
  return path;
}

export async function* vectorErrorPaths(
  problem: VectorProblem,
  diagnoses: readonly (readonly number[])[],
): AsyncGenerator<Set<number>> {
  const [replay, { watch }] = [new Replay(problem), problem.context];
  for (const members of diagnoses) {
    if (watch.due) await watch.pause();
    yield pathOf(problem, replay, members);
  }
}

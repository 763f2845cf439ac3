/** The part of a circuit that a report draws, and the path of each diagnosis through it. */
import { type Circuit, inputsOf } from "../circuit/circuit.js";
import type { Problem } from "../diagnosis/question/problem.js";
import type { Replay } from "../diagnosis/vectors/by-simulation/replay.js";
import { ascending, range } from "../support/collections.js";
import { effectOf } from "./vectors/error-paths.js";
import { unknownInputs } from "./vectors/probes.js";

/** The layout takes about a second at this size, and a reader takes in no more. */
const MOST_DRAWN = 220;
/** Up to this many nets a circuit is drawn whole, and a neighbourhood is filled up with what feeds it. */
const READABLE = 70;
const MOST_PATH_WORDS = 4;

/** The named nets that a node reads, seen through its helpers. A flip-flop reads what it will take. */
export function namedInputs(circuit: Circuit, net: number): number[] {
  const { gate, next } = circuit.memory ?? {};
  const data = next?.[gate?.indexOf(net) ?? -1];
  const reached = new Set([...(data === undefined ? [] : inputsOf(circuit, data)), ...inputsOf(circuit, net)]);
  for (const node of reached)
    if (!circuit.netNames[node]) for (const input of inputsOf(circuit, node)) reached.add(input);
  return [...reached].filter((node) => circuit.netNames[node]);
}

/** The netlist's named nets on which a diagnosis's errors travel to a wrong net, on the first vectors. */
export function pathOf(problem: Problem, replay: Replay, members: readonly number[]): number[] {
  const { circuit, packed, model } = problem;
  const gates = model.gatesOf(members);
  const path = new Set(gates);
  for (const word of range(0, Math.min(packed.words, MOST_PATH_WORDS))) {
    const frame = packed.frame(word);
    const inputs = unknownInputs(problem, frame);
    const exhaustive = replay.canTry(frame, members, inputs);
    let left = frame.lanes;
    const visit = (explained: number): boolean => {
      if ((explained & left) === 0) return !exhaustive;
      const effect = effectOf(circuit, frame.values, gates, explained & left);
      const arrives = effect.map((lanes, net) => lanes & frame.known[net]);
      for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
        if (arrives[net] === 0) continue;
        path.add(net);
        for (const input of inputsOf(circuit, net)) arrives[input] |= arrives[net] & effect[input];
      }
      left &= ~explained;
      return left === 0 || !exhaustive;
    };
    replay.eachInversion(frame, members, visit, inputs);
  }
  return drawnNets(circuit, path);
}

/** The netlist's named nets that these nodes carry. */
export function drawnNets(circuit: Circuit, nodes: Iterable<number>): number[] {
  const { netNames, netByName } = circuit.pins?.plain ?? circuit;
  const nets = new Set(Array.from(nodes, (node) => circuit.pins?.netOf[node] ?? node));
  return [...nets].filter((net) => netByName.has(netNames[net])).sort(ascending);
}

/** Everything if it fits. Otherwise the wrong nets, the suspects, the paths, and then what feeds those, in that order. */
export function neighbourhood(
  circuit: Circuit,
  wrong: readonly number[],
  suspects: readonly number[],
  paths: readonly (readonly number[])[],
): number[] {
  if (circuit.netByName.size <= READABLE) return [...circuit.netByName.values()].sort(ascending);
  const share = MOST_DRAWN / 3;
  const core = [
    ...new Set([
      ...wrong.slice(0, share),
      ...suspects.slice(0, share),
      ...(paths[0] ?? []),
      ...paths.flat(),
      ...suspects,
      ...wrong,
    ]),
  ];
  const context = [...suspects, ...core].slice(0, MOST_DRAWN).flatMap((net) => namedInputs(circuit, net));
  return [...new Set([...core, ...context])]
    .slice(0, Math.min(MOST_DRAWN, Math.max(core.length, READABLE)))
    .sort(ascending);
}

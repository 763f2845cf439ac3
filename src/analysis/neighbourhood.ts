/** The part of a circuit that a report draws. */
import { type Circuit, inputsOf } from "../circuit/circuit.js";
import { undelayed } from "../circuit/pins.js";
import { ascending } from "../support/collections.js";

/** The layout takes about a second at this size, and a reader takes in no more. */
const MOST_DRAWN = 220;
/** Up to this many nets a circuit is drawn whole, and a neighbourhood is filled up with what feeds it. */
const READABLE = 70;

/** The nodes at which a flip-flop or a latch reads its pins. */
function pinNodesOf({ memory }: Circuit, gate: number): readonly number[] {
  if (memory?.timing) return memory.timing.pins.get(gate) ?? [];
  const index = memory?.gate.indexOf(gate) ?? -1;
  return memory && index >= 0 ? [memory.next[index]] : [];
}

/** The named nets that a node reads, seen through its helpers. A flip-flop reads what it will take. */
export function namedInputs(circuit: Circuit, net: number): number[] {
  const reached = new Set([
    ...pinNodesOf(circuit, net).flatMap((pin) => [...inputsOf(circuit, pin)]),
    ...inputsOf(circuit, net),
  ]);
  for (const node of reached) {
    if (undelayed(circuit, node) !== node) reached.add(undelayed(circuit, node));
    else if (!circuit.netNames[node]) for (const input of inputsOf(circuit, node)) reached.add(input);
  }
  return [...reached].filter((node) => circuit.netNames[node]);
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

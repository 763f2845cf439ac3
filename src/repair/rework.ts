/** From a patch to named gates: the golden design's logic is copied down to the nets that the draft has too. */

import { type Circuit, faninCone, inputsOf, inverts, Op } from "../circuit/circuit.js";
import type { Comparison } from "../diagnosis/golden/comparison.js";
import type { Formula } from "../diagnosis/golden/formulas.js";
import { type Patch, reachOf } from "../diagnosis/golden/patches.js";
import { type Edge, ONE, ZERO } from "../equivalence/graph.js";
import type { NewGate, Rework } from "../formats/netlists/write/rework.js";

/** The gates that were read before, and that nothing reads now. */
function deadGates(circuit: Circuit, changed: ReadonlySet<number>, read: ReadonlySet<number>): number[] {
  const { size, inputCount, fanout, outputs, flipFlops, netNames } = circuit;
  const ends = [
    ...outputs,
    ...flipFlops.flatMap(({ clock, set, reset }) => [clock ?? [], set ?? [], reset ?? []].flat()),
  ];
  const [kept, wasLive, isGone] = [new Set([...ends, ...read]), faninCone(circuit, ends), new Uint8Array(size)];
  for (let net = size - 1; net >= inputCount; net--) {
    const readers = fanout.items.subarray(fanout.start[net], fanout.start[net + 1]);
    isGone[net] = Number(
      wasLive[net] === 1 && !kept.has(net) && readers.every((reader) => isGone[reader] || changed.has(reader)),
    );
  }
  return [...isGone.keys()].filter((net) => isGone[net] && netNames[net] && !changed.has(net));
}

class Reworker {
  readonly gates: NewGate[] = [];
  readonly read = new Set<number>();
  /** By their edges: the draft's nets that the patch leaves as they are, and the copies so far. */
  private readonly shared = new Map<Edge, number | string>();
  private count = 0;

  constructor(
    private readonly comparison: Comparison,
    patch: Patch,
    canRead: (net: number) => boolean,
  ) {
    const { circuit, graph, healthy } = comparison;
    const reach = reachOf(circuit, [...patch.keys()]);
    for (let net = circuit.size - 1; net >= 0; net--)
      if (!reach[net] && canRead(net)) this.shared.set(graph.current(healthy[0][net]), net);
    for (const [net, formula] of patch) this.add(formula, circuit.netNames[net]);
  }

  private add({ op, inputs }: Formula, name = this.newName()): string {
    const before = this.gates.length;
    const names = inputs.map((input) => (typeof input === "number" ? this.nameOf(input) : this.add(input)));
    const last = this.gates.at(-1);
    // A buffer or an inverter of a gate that was just made for it becomes that gate.
    if (names.length === 1 && this.gates.length > before && last?.name === names[0]) {
      this.gates[this.gates.length - 1] = { ...last, name, op: last.op ^ inverts(op) };
      for (const [edge, known] of this.shared) if (known === last.name) this.shared.delete(edge);
    } else this.gates.push({ name, op, inputs: names });
    return name;
  }

  private nameOf(net: number): string {
    const { circuit } = this.comparison;
    if (net >= circuit.size) return this.copied(net - circuit.size);
    this.read.add(net);
    return circuit.netNames[net];
  }

  /** With a stack of our own, since logic is deeper than the call stack. What is unknown there is 0. */
  private copied(root: number): string {
    const { comparison, shared } = this;
    const { circuit } = comparison.spec;
    const edgeOf = (net: number): Edge => comparison.graph.current(comparison.golden[0][net][1]);
    const known = (edge: Edge): string => {
      const net = shared.get(edge) as number | string;
      return typeof net === "string" ? net : this.nameOf(net);
    };
    for (const waiting = [root]; waiting.length > 0; ) {
      const net = waiting[waiting.length - 1];
      const edge = edgeOf(net);
      const isPlain = edge === ZERO || edge === ONE || shared.has(edge ^ 1);
      const open =
        shared.has(edge) || isPlain ? [] : [...inputsOf(circuit, net)].filter((input) => !shared.has(edgeOf(input)));
      if (open.length > 0) {
        waiting.push(...open);
        continue;
      }
      waiting.pop();
      if (shared.has(edge)) continue;
      const [op, inputs] =
        edge <= ONE
          ? [edge ? Op.And : Op.Or, []]
          : isPlain
            ? [Op.Nand, [edge ^ 1]]
            : [circuit.op[net], Array.from(inputsOf(circuit, net), edgeOf)];
      const name = this.newName();
      this.gates.push({ name, op, inputs: inputs.map(known) });
      shared.set(edge, name);
    }
    return known(edgeOf(root));
  }

  private newName(): string {
    const { netByName } = this.comparison.circuit;
    while (netByName.has(`fix${++this.count}`));
    return `fix${this.count}`;
  }
}

export function reworkOf(comparison: Comparison, patch: Patch, canRead: (net: number) => boolean): Rework {
  const { gates, read } = new Reworker(comparison, patch, canRead);
  return { gates, changed: [...patch.keys()], dead: deadGates(comparison.circuit, new Set(patch.keys()), read) };
}

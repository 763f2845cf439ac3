/** From a patch to named gates: the golden design's logic is copied down to the nets that the draft has too. */

import { type Circuit, faninCone, inputsOf, inverts, Op } from "../circuit/circuit.js";
import type { Comparison } from "../diagnosis/golden/comparison.js";
import type { Formula } from "../diagnosis/golden/formulas.js";
import { leavesOf, type Patch, Patched } from "../diagnosis/golden/patched.js";
import { type Edge, ONE } from "../equivalence/graph.js";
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
  /** The further gates, by their type and inputs. */
  private readonly made = new Map<string, string>();
  private count = 0;

  constructor(
    private readonly comparison: Comparison,
    patch: Patch,
    canRead: (net: number) => boolean,
  ) {
    const { circuit, graph } = comparison;
    const copying = [...patch].flatMap(([gate, formula]) =>
      leavesOf(formula).some((net) => net >= circuit.size) ? gate : [],
    );
    if (copying.length > 0) {
      const patched = new Patched(circuit, patch);
      const [reach, edges] = [patched.reach(copying), patched.edgesIn(comparison)];
      for (const net of patched.order.toReversed())
        if (!reach[net] && canRead(net)) this.shared.set(graph.current(edges[net]), net);
    }
    for (const [net, formula] of patch) this.add(formula, circuit.netNames[net]);
  }

  private add({ op, inputs }: Formula, own?: string): string {
    const before = this.gates.length;
    const names = inputs.map((input) => (typeof input === "number" ? this.nameOf(input) : this.add(input)));
    const key = JSON.stringify([op, names]);
    if (!own && this.made.has(key)) return this.made.get(key) as string;
    const name = own ?? this.newName();
    const last = this.gates.at(-1);
    // A buffer or an inverter of a gate that was just made for it becomes that gate.
    if (names.length === 1 && this.gates.length > before && last?.name === names[0]) {
      this.gates[this.gates.length - 1] = { ...last, name, op: last.op ^ inverts(op) };
      for (const map of [this.shared, this.made] as Map<unknown, unknown>[])
        for (const [what, known] of map) if (known === last.name) map.delete(what);
    } else {
      this.gates.push({ name, op, inputs: names });
      if (!own) this.made.set(key, name);
    }
    return name;
  }

  private nameOf(net: number): string {
    const { circuit } = this.comparison;
    if (net >= circuit.size) return this.copied(net - circuit.size);
    this.read.add(net);
    return circuit.netNames[net];
  }

  /**
   * With a stack of our own, since logic is deeper than the call stack. A gate is made inverted, or from inverted inputs,
   * where that saves inverters. What is unknown there is 0.
   */
  private copied(root: number): string {
    const { comparison, shared } = this;
    const { circuit } = comparison.spec;
    const edgeOf = (literal: number): Edge =>
      comparison.graph.current(comparison.golden[0][literal >> 1][1]) ^ (literal & 1);
    const known = (edge: Edge): string => {
      const net = shared.get(edge) as number | string;
      return typeof net === "string" ? net : this.nameOf(net);
    };
    const past = (literal: number): number => {
      const inputs = inputsOf(circuit, literal >> 1);
      return inputs.length === 1 ? past(2 * inputs[0] + ((literal & 1) ^ inverts(circuit.op[literal >> 1]))) : literal;
    };
    const inverters = (literals: readonly number[]): number =>
      literals.filter((literal) => !shared.has(edgeOf(literal)) && shared.has(edgeOf(literal) ^ 1)).length;
    for (const waiting = [past(2 * root)]; waiting.length > 0; ) {
      const literal = waiting[waiting.length - 1];
      const edge = edgeOf(literal);
      const isPlain = edge <= ONE || shared.has(edge) || shared.has(edge ^ 1);
      const own = isPlain ? [] : Array.from(inputsOf(circuit, literal >> 1), (input) => past(2 * input));
      const open = own.filter((input) => !shared.has(edgeOf(input)) && !shared.has(edgeOf(input) ^ 1));
      const op = circuit.op[literal >> 1] ^ (literal & 1);
      const isDual = op < Op.Xor && inverters(own.map((input) => input ^ 1)) < inverters(own);
      const inputs = own.map((input) => input ^ Number(isDual));
      const lacking =
        open.length > 0 ? [open[0] ^ Number(isDual)] : inputs.filter((input) => !shared.has(edgeOf(input)));
      waiting.push(...lacking);
      if (lacking.length > 0) continue;
      waiting.pop();
      if (shared.has(edge)) continue;
      const gate =
        edge <= ONE
          ? { op: edge ? Op.And : Op.Or, inputs: [] }
          : isPlain
            ? { op: Op.Nand, inputs: [edge ^ 1] }
            : { op: isDual ? op ^ Op.Nor : op, inputs: inputs.map(edgeOf) };
      const name = this.newName();
      this.gates.push({ name, op: gate.op, inputs: gate.inputs.map(known) });
      shared.set(edge, name);
    }
    return known(edgeOf(2 * root));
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

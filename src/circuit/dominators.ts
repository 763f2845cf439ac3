/**
 * Dominators (Siddiqi and Huang, 2007). If every path from a gate to an observed net passes through gate d, then d
 * can do all that the gate can. A suspect that no other suspect dominates is a root, and its cone is itself and all
 * the nodes that it dominates.
 *
 * Only the topmost dominator matters, so no dominator tree is needed: a node lies in a cone exactly when all its
 * readers do, which one backward pass decides.
 *
 * A unit of several gates is always a root: a gate may dominate one of its nets, but seldom all that it can do.
 */
import { type Adjacency, adjacency } from "../support/collections.js";
import { Op } from "./circuit.js";
import type { Scope } from "./scope.js";
import { isShared, unitOf } from "./units.js";

const NONE = -1;

export class Cones {
  readonly roots: number[] = [];
  /** The root of the cone that a node lies in, or -1. */
  readonly rootOf: Int32Array;
  private readonly members: Adjacency;

  constructor({ circuit, observed, live, suspect }: Scope) {
    const { size, inputCount, fanout } = circuit;
    const rootOf = new Int32Array(size).fill(NONE);
    for (let net = size - 1; net >= inputCount; net--) {
      if (!live[net]) continue;
      let common: number | undefined = observed[net] ? NONE : undefined;
      for (let i = fanout.start[net]; i < fanout.start[net + 1] && common !== NONE; i++) {
        const reader = fanout.items[i];
        if (live[reader]) common = common === undefined || common === rootOf[reader] ? rootOf[reader] : NONE;
      }
      if (suspect[net] && isShared(circuit, net)) rootOf[net] = unitOf(circuit, net);
      else if (common !== undefined && common !== NONE) rootOf[net] = common;
      else if (suspect[net]) rootOf[net] = net;
    }

    this.rootOf = rootOf;
    this.members = adjacency(size, (link) => {
      for (let net = inputCount; net < size; net++) if (rootOf[net] !== NONE) link(rootOf[net], net);
    });
    for (let net = inputCount; net < size; net++)
      if (this.members.start[net + 1] > this.members.start[net]) this.roots.push(net);
  }

  /** In topological order, so a root that is one gate is last. */
  cone(root: number): Int32Array {
    return this.members.items.subarray(this.members.start[root], this.members.start[root + 1]);
  }
}

/**
 * Classes of suspects that no vector can tell apart, each under its last member. An unobserved gate whose only
 * reader is a buffer, an inverter or an XOR has that reader in its power on every vector.
 */
export function equivalenceClasses({ circuit, observed, live, suspect }: Scope): Map<number, number[]> {
  const { fanin, fanout, op } = circuit;
  const leader = new Int32Array(circuit.size).fill(NONE);
  const classes = new Map<number, number[]>();
  for (let net = circuit.size - 1; net >= circuit.inputCount; net--) {
    if (!live[net]) continue;
    // A unit stands alone, and while it is faulty, nothing acts through its gates.
    if (isShared(circuit, net)) {
      if (suspect[net]) classes.set(unitOf(circuit, net), [unitOf(circuit, net)]);
      continue;
    }
    let readers = observed[net];
    let reader = NONE;
    for (let i = fanout.start[net]; i < fanout.start[net + 1]; i++) {
      if (live[fanout.items[i]]) [readers, reader] = [readers + 1, fanout.items[i]];
    }
    const transparent =
      reader !== NONE && (op[reader] >= Op.Xor || fanin.start[reader + 1] - fanin.start[reader] === 1);
    if (readers === 1 && transparent) leader[net] = leader[reader];
    if (!suspect[net]) continue;
    if (leader[net] === NONE) leader[net] = net;
    if (leader[net] === net) classes.set(net, []);
    classes.get(leader[net])?.push(net);
  }
  return new Map([...classes].sort(([a], [b]) => a - b).map(([last, members]) => [last, members.reverse()]));
}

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

/** The one live node that reads an unobserved net, if there is just one. */
export function onlyReader({ circuit: { fanout }, observed, live }: Scope, net: number): number | undefined {
  let reader: number | undefined;
  for (let i = fanout.start[net]; i < fanout.start[net + 1] && !observed[net]; i++) {
    if (!live[fanout.items[i]]) continue;
    if (reader !== undefined) return undefined;
    reader = fanout.items[i];
  }
  return reader;
}

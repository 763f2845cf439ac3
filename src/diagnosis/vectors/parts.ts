/** Cutting a problem into parts that can be solved apart. */

import { marking } from "../../circuit/circuit.js";
import { Cones } from "../../circuit/dominators.js";
import type { Scope } from "../../circuit/scope.js";
import { DisjointSets, groupBy } from "../../support/collections.js";
import type { VectorProblem } from "./problem.js";

function narrowed(problem: VectorProblem, nodes: readonly number[], suspects: Uint8Array): VectorProblem {
  const { circuit } = problem;
  const live = marking(circuit, nodes);
  const scope: Scope = { ...problem, live, suspect: live.map((isLive, net) => isLive & suspects[net]) };
  return { ...problem, ...scope, nodes, cones: new Cones(scope) };
}

/**
 * The problem with no suspects but those marked, cut into parts whose faults never meet. Those must
 * be enough to explain the device. A net that is measured on every vector carries no fault onwards.
 */
export function* independentParts(problem: VectorProblem, suspects: Uint8Array): Generator<VectorProblem> {
  const { circuit, packed, observed } = problem;
  if (!packed.closed) {
    // An unknown input ties together everything that reads it.
    yield narrowed(problem, problem.nodes, suspects);
    return;
  }
  const alwaysMeasured = observed.slice();
  const measuredNets = problem.nodes.filter((net) => observed[net]);
  for (let word = 0; word < packed.words; word++) {
    const { known, lanes } = packed.frame(word);
    for (const net of measuredNets) if (known[net] !== lanes) alwaysMeasured[net] = 0;
  }
  const reached = suspects.slice();
  const sets = new DisjointSets(circuit.size);
  for (const nets of problem.freed.values()) for (const net of nets) sets.join(net, nets[0]);
  const { start, items } = circuit.fanin;
  for (const net of problem.nodes) {
    for (let i = start[net]; i < start[net + 1]; i++) {
      if (!reached[items[i]] || alwaysMeasured[items[i]]) continue;
      reached[net] = 1;
      sets.join(items[i], net);
    }
  }
  const touched = problem.nodes.filter((net) => reached[net]);
  const parts = groupBy(touched, (net) => sets.find(net));
  for (const nodes of parts.values()) yield narrowed(problem, nodes, suspects);
}

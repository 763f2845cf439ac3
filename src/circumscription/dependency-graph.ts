/** The dependency graph of a positive theory: arcs go from a clause's body to the clause, and on to its head. */
import type { Cnf } from "../sat/cnf.js";
import { type Adjacency, range } from "../support/collections.js";
import { strongComponents } from "../support/components.js";

/**
 * The atoms of each strongly connected component, sources first. `heads` gives, for each atom, the clauses that have it in their head.
 */
export function* componentsInOrder(cnf: Cnf, heads: Adjacency): Generator<number[]> {
  const { literals, start, variables } = cnf;
  const firstClause = variables + 1;
  const size = firstClause + cnf.size;
  const next = new Int32Array(size);
  /** The next predecessor of a node, or -1. */
  const advance = (node: number): number => {
    if (node < firstClause) {
      const at = heads.start[node] + next[node]++;
      return at < heads.start[node + 1] ? firstClause + heads.items[at] : -1;
    }
    const clause = node - firstClause;
    for (let at = start[clause] + next[node]++; at < start[clause + 1]; at = start[clause] + next[node]++) {
      if (literals[at] < 0) return -literals[at];
    }
    return -1;
  };
  for (const members of strongComponents(size, range(1, firstClause), advance)) {
    const atoms = members.filter((member) => member < firstClause);
    if (atoms.length > 0) yield atoms;
  }
}

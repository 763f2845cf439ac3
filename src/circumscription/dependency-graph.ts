/** The dependency graph of a positive theory: arcs go from a clause's body to the clause, and on to its head. */
import type { Cnf } from "../sat/cnf.js";
import type { Adjacency } from "../support/collections.js";

/**
 * The atoms of each strongly connected component, sources first. This is Tarjan's algorithm on the reversed arcs,
 * with a stack of its own. `heads` gives, for each atom, the clauses that have it in their head.
 */
export function* componentsInOrder(cnf: Cnf, heads: Adjacency): Generator<number[]> {
  const { literals, start, variables } = cnf;
  const firstClause = variables + 1;
  const size = firstClause + cnf.size;
  const [low, next] = [new Int32Array(size), new Int32Array(size)];
  const found = new Int32Array(size);
  const done = new Uint8Array(size);
  /** The next predecessor of a node, or 0. */
  const advance = (node: number): number => {
    if (node < firstClause) {
      const at = heads.start[node] + next[node]++;
      return at < heads.start[node + 1] ? firstClause + heads.items[at] : 0;
    }
    const clause = node - firstClause;
    for (let at = start[clause] + next[node]++; at < start[clause + 1]; at = start[clause] + next[node]++) {
      if (literals[at] < 0) return -literals[at];
    }
    return 0;
  };
  const unplaced: number[] = [];
  const path: number[] = [];
  let clock = 0;
  const enter = (node: number): void => {
    found[node] = low[node] = ++clock;
    unplaced.push(node);
    path.push(node);
  };
  for (let atom = 1; atom <= variables; atom++) {
    if (found[atom] === 0) enter(atom);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const other = advance(node);
      if (other !== 0) {
        if (found[other] === 0) enter(other);
        else if (!done[other]) low[node] = Math.min(low[node], found[other]);
        continue;
      }
      path.pop();
      if (low[node] < found[node]) {
        const parent = path[path.length - 1];
        low[parent] = Math.min(low[parent], low[node]);
        continue;
      }
      const members = unplaced.splice(unplaced.lastIndexOf(node));
      for (const member of members) done[member] = 1;
      const atoms = members.filter((member) => member < firstClause);
      if (atoms.length > 0) yield atoms;
    }
  }
}

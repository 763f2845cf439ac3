/**
 * The strongly connected components of a graph that are reached from `roots`, each after all that it reaches. This is
 * Tarjan's algorithm, with a stack of its own. Each call of `advance` gives a node's next neighbour, and at last -1.
 */
export function* strongComponents(
  size: number,
  roots: Iterable<number>,
  advance: (node: number) => number,
): Generator<number[]> {
  const [low, found, done] = [new Int32Array(size), new Int32Array(size), new Uint8Array(size)];
  const unplaced: number[] = [];
  const path: number[] = [];
  let clock = 0;
  const enter = (node: number): void => {
    found[node] = low[node] = ++clock;
    unplaced.push(node);
    path.push(node);
  };
  for (const root of roots) {
    if (found[root] === 0) enter(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const other = advance(node);
      if (other >= 0) {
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
      yield members;
    }
  }
}

import { componentsInOrder } from "../../circumscription/dependency-graph.js";
import { Cnf } from "../../sat/cnf.js";
import { range } from "../../support/collections.js";

type Reads = (node: number) => readonly number[];

/** The strongly connected components among `nodes`, each after those that it reads. */
export function componentsOf(nodes: readonly number[], reads: Reads): number[][] {
  const atoms = new Map(nodes.map((node, i) => [node, i + 1]));
  const rules = nodes.map((node, i) => [i + 1, ...reads(node).flatMap((other) => -(atoms.get(other) ?? 0) || [])]);
  const heads = {
    start: Int32Array.from([0, ...range(0, nodes.length + 1)]),
    items: Int32Array.from(nodes.keys()),
  };
  return [...componentsInOrder(Cnf.of(nodes.length, rules), heads)].map((part) => part.map((atom) => nodes[atom - 1]));
}

/** A small set of nodes that meets every loop, chosen greedily, and the others in an order to evaluate them in. */
export function cutLoops(component: readonly number[], reads: Reads): { cut: number[]; rest: number[] } {
  const isLoop = (part: readonly number[]): boolean => part.length > 1 || reads(part[0]).includes(part[0]);
  const partsWithout = (cut: ReadonlySet<number>): number[][] =>
    componentsOf(
      component.filter((node) => !cut.has(node)),
      reads,
    );
  if (!isLoop(component)) return { cut: [], rest: [...component] };
  const cut = new Set<number>();
  for (let loop: readonly number[] | undefined = component; loop; loop = partsWithout(cut).find(isLoop)) {
    const readers = new Map(loop.map((node) => [node, 0]));
    const inside = loop.map((node) => reads(node).filter((other) => readers.has(other)));
    for (const node of inside.flat()) readers.set(node, (readers.get(node) as number) + 1);
    const scores = loop.map((node, i) => inside[i].length * (readers.get(node) as number));
    cut.add(loop[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))]);
  }
  for (const node of [...cut]) {
    cut.delete(node);
    if (partsWithout(cut).some(isLoop)) cut.add(node);
  }
  return { cut: [...cut], rest: partsWithout(cut).flat() };
}

/**
 * Placing gates and routing wires. ELK's layered algorithm does it well, but takes seconds and cannot be stopped, so
 * it runs on a thread that can be. If time runs out, the gates go in columns by depth, with straight wires.
 */

import type { ElkNode, ElkPoint } from "elkjs";
import type { Threads } from "../../host/host.js";
import { host } from "../../host/index.js";
import type { Watch } from "../../support/watch.js";

const [COLUMN_GAP, ROW_GAP] = [40, 12];

/** The children must be in topological order, and a port's id must be its node's, a dot and more. */
export function inColumns(graph: ElkNode): ElkNode {
  const { children = [], edges = [] } = graph;
  const nodeOf = (port: string): string => port.split(".")[0];
  const depths = new Map(children.map(({ id }) => [id, 0]));
  const depthOf = (id: string): number => depths.get(id) ?? 0;
  for (const { sources, targets } of edges)
    depths.set(nodeOf(targets[0]), Math.max(depthOf(nodeOf(targets[0])), depthOf(nodeOf(sources[0])) + 1));
  const step = Math.max(...children.map(({ width = 0 }) => width)) + COLUMN_GAP;
  const filled: number[] = [];
  const ports = new Map<string, ElkPoint>();
  const placed = children.map((node) => {
    const depth = depthOf(node.id);
    const [x, y] = [depth * step, filled[depth] ?? 0];
    filled[depth] = y + (node.height ?? 0) + ROW_GAP;
    for (const port of node.ports ?? []) ports.set(port.id, { x: x + (port.x ?? 0), y: y + (port.y ?? 0) });
    return { ...node, x, y };
  });
  const wires = edges.map((edge) => {
    const [startPoint, endPoint] = [edge.sources[0], edge.targets[0]].map((port) => ports.get(port) as ElkPoint);
    return { ...edge, sections: [{ id: edge.id, startPoint, endPoint }] };
  });
  return { ...graph, children: placed, edges: wires, width: filled.length * step, height: Math.max(...filled) };
}

export async function layOutHere(graph: ElkNode): Promise<ElkNode> {
  const { default: Elk } = await import("elkjs/lib/elk.bundled.js");
  return new (Elk as unknown as typeof Elk.default)().layout(graph);
}

/** One thread serves all the devices of a page. */
export class LayoutThread implements Disposable {
  private thread?: Threads;

  /** Gives nothing if the watch says stop first. */
  async layOut(graph: ElkNode, watch: Watch): Promise<ElkNode | undefined> {
    if (watch.reason) return undefined;
    if (!host.threads) return layOutHere(graph);
    this.thread ??= await host.threads.start("layout", 1);
    const layout = await this.thread.run<ElkNode>(graph, () => watch.reason !== undefined);
    if (!layout) this[Symbol.dispose]();
    return layout;
  }

  [Symbol.dispose](): void {
    this.thread?.[Symbol.dispose]();
    this.thread = undefined;
  }
}

/**
 * Placing gates and routing wires. ELK's layered algorithm does it well, but takes seconds and cannot be stopped, so
 * it runs on a thread that can be. If time runs out, the gates go in columns by depth, with straight wires.
 */

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { ElkNode, ElkPoint } from "elkjs";
import { requireHere } from "../../host/node/packages.js";
import type { Watch } from "../../support/watch.js";

const THREAD = `
const { parentPort, workerData } = require("node:worker_threads");
const elk = new (require(workerData))();
parentPort.on("message", async (graph) => parentPort.postMessage(await elk.layout(graph)));`;

const POLL_MS = 20;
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

/** One thread serves all the devices of a page. */
export class LayoutThread implements Disposable {
  private worker?: Worker;

  /** Gives nothing if the watch says stop first. */
  async layOut(graph: ElkNode, watch: Watch): Promise<ElkNode | undefined> {
    if (watch.reason) return undefined;
    this.worker ??= new Worker(THREAD, {
      eval: true,
      execArgv: [],
      workerData: requireHere().resolve("elkjs/lib/elk.bundled.js"),
    });
    const stop = new AbortController();
    const poll = setInterval(() => watch.reason && stop.abort(), POLL_MS);
    try {
      this.worker.postMessage(graph);
      return (await once(this.worker, "message", { signal: stop.signal }))[0];
    } catch (error) {
      this[Symbol.dispose]();
      if (stop.signal.aborted) return undefined;
      throw error;
    } finally {
      clearInterval(poll);
    }
  }

  [Symbol.dispose](): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

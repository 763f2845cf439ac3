/** The page's side of the worker. */

import type { Calls, Reply, View } from "../messages.js";
import { asset, assetNames } from "./assets.js";

interface Waiting {
  resolve(result: unknown): void;
  reject(error: Error): void;
  onView?(view: View): void;
}

/** Reading one large file, a layout and Yosys cannot be asked to stop. If a stop takes this long, the worker is replaced. */
const PATIENCE_MS = 3000;

export class Engine {
  private worker?: Promise<Worker>;
  private readonly waiting = new Map<number, Waiting>();
  private count = 0;

  async call<Method extends keyof Calls>(
    method: Method,
    args: Parameters<Calls[Method]>,
    onView?: Waiting["onView"],
  ): Promise<Awaited<ReturnType<Calls[Method]>>> {
    this.worker ??= this.start();
    const [id, started] = [++this.count, this.worker];
    const reply = new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject, onView }));
    (await started).postMessage({ id, method, args });
    return reply as ReturnType<Calls[Method]> as Promise<Awaited<ReturnType<Calls[Method]>>>;
  }

  stop(): void {
    const running = [...this.waiting.keys()];
    this.call("stop", []).catch(() => {});
    setTimeout(() => running.some((id) => this.waiting.has(id)) && this.abandon({ wasStopped: true }), PATIENCE_MS);
  }

  private abandon(view: View): void {
    void this.worker?.then((worker) => worker.terminate());
    this.worker = undefined;
    for (const { onView, resolve, reject } of this.waiting.values()) {
      onView?.({ ...view, progress: undefined });
      if (onView) resolve(undefined);
      else reject(new Error(view.error ?? "It was stopped."));
    }
    this.waiting.clear();
  }

  private async start(): Promise<Worker> {
    const worker = new Worker(URL.createObjectURL(await asset("worker.js")));
    worker.onerror = ({ message }) =>
      this.abandon({ error: `The work could not go on: ${message ?? "the browser ended it"}` });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const waiting = this.waiting.get(data.id);
      if ("view" in data) return waiting?.onView?.(data.view);
      this.waiting.delete(data.id);
      return "error" in data ? waiting?.reject(new Error(data.error)) : waiting?.resolve(data.result);
    };
    const modules = assetNames().filter((name) => name.endsWith(".wasm"));
    const assets = Object.fromEntries(await Promise.all(modules.map(async (name) => [name, await asset(name)])));
    worker.postMessage({ id: 0, method: "start", args: [assets] });
    return worker;
  }
}

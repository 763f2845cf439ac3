import type { Watch } from "../support/watch.js";
import type { Backend, Context } from "./solver.js";

/** Loads on first use: many devices are diagnosed by simulation alone. */
const embedded: Backend = {
  create: async (watch, tuning) => (await import("./embedded.js")).createEmbeddedSolver(watch, tuning),
};

/** `solver` is `embedded`, or the name or path of a program. */
export async function openContext(solver: string | undefined, watch: Watch): Promise<Context> {
  if (watch.due) await watch.breathe();
  if (solver === undefined || solver === "embedded") return { backend: embedded, watch };
  const { externalBackend } = await import("./external.js");
  return { backend: await externalBackend(solver, watch), watch };
}

/** Goes through an experiment's jobs, leaving out those that are stored already. */
import { Random } from "../support/random.js";
import { inShard, type Shard } from "../support/shard.js";
import type { Case, Experiment, Instance } from "./experiment.js";
import { random3Cnf, randomSplit } from "./instances.js";
import { measure } from "./measure.js";
import type { Setup } from "./setup.js";
import type { Store } from "./store.js";

export interface Job {
  /** From 1, over all shards. */
  readonly id: number;
  readonly of: Case;
  readonly method: string;
  readonly run: number;
}

export interface Progress {
  readonly done: number;
  readonly total: number;
  readonly job: Job;
  readonly secondsLeft?: number;
}

/** A shard takes whole cases, so that the methods of one instance are timed on one machine. */
export function planJobs(
  experiment: Experiment,
  { settings, files }: Setup,
  shard?: Shard,
): { own: Job[]; total: number } {
  const own: Job[] = [];
  let total = 0;
  for (const [position, of] of [...experiment.cases(settings, files)].entries()) {
    of.methods.forEach((method, i) => {
      total++;
      if (inShard(position, shard)) own.push({ id: total, of, method, run: i - of.methods.indexOf(method) + 1 });
    });
  }
  return { own, total };
}

/** Lets the compilers do their work before the first row is timed. */
async function warmUp(signal: AbortSignal): Promise<void> {
  const random = new Random(0);
  for (let round = 0; round < 4; round++) {
    const theory = randomSplit(random3Cnf(150, 4.2, random), 0.3, 0.3, random);
    for (const method of ["circ", "circ-reduct", "core"])
      await measure({ instance: { theory }, task: { kind: "one" }, method, timeout: 0.05, signal, onPause() {} });
  }
}

export async function runJobs(
  jobs: readonly Job[],
  { settings, programs }: Setup,
  store: Store,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<void> {
  const left = jobs.filter(({ id }) => !store.rows.has(id));
  if (left.length > 0) await warmUp(signal);
  const started = performance.now();
  let loaded: { of: Case; instance: Instance } | undefined;
  for (const [position, job] of left.entries()) {
    const { id, of, method, run } = job;
    const secondsLeft =
      position === 0 ? undefined : (((performance.now() - started) / 1000) * (left.length - position)) / position;
    const onPause = (): void =>
      onProgress({ done: jobs.length - left.length + position, total: jobs.length, job, secondsLeft });
    onPause();
    if (loaded?.of !== of) loaded = { of, instance: await of.load() };
    const trial = {
      instance: loaded.instance,
      task: of.task,
      method,
      timeout: settings.timeout,
      program: programs.get(method),
      signal,
      onPause,
    };
    store.add({ id, ...of.labels, method, run, ...(await measure(trial)) });
    // Runs too short to pause would leave Ctrl-C unheard.
    await new Promise((resolve) => setImmediate(resolve));
  }
}

import { join } from "node:path";
import { EXPERIMENTS } from "../../experiments/catalog.js";
import { shardFolder } from "../../experiments/merge.js";
import { type Progress, planJobs, runJobs } from "../../experiments/runner.js";
import { environment, setUp } from "../../experiments/setup.js";
import { FORMAT_VERSION, Store } from "../../experiments/store.js";
import { InputError } from "../../support/errors.js";
import { checkChoice } from "../../support/option-kinds.js";
import { parseShard } from "../../support/shard.js";
import { stopReason } from "../../support/watch.js";
import { plural, printable } from "../../support/words.js";
import type { Command } from "../command.js";
import { exitCodeOf } from "../exit.js";
import { presentRun } from "../experiment-output.js";
import { flag, number, seconds, text } from "../spec.js";
import { notify, showProgress } from "../terminal.js";

/** Without a terminal, as in a batch job's log, progress is a line now and then. */
const LOG_EVERY_MS = 30_000;

function progressText({ done, total, job, secondsLeft }: Progress): string {
  const left =
    secondsLeft === undefined
      ? ""
      : `, about ${secondsLeft > 120 ? `${Math.round(secondsLeft / 60)} min` : `${Math.ceil(secondsLeft)} s`} left`;
  return `${done} of ${total} runs${left}: ${job.method} on ${printable(`${job.of.labels.family} ${job.of.labels.instance}`)}`;
}

export const command: Command = {
  operands: "<experiment> [folder]",
  describe: "Run a paper's experiment: table1, random, pruning, industrial, enumeration, interventions, mcs or closure",
  options: {
    quick: flag("A size that takes under a minute"),
    full: flag("The paper's full protocol; the default is sized for a laptop"),
    circuits: text("The folder of the ISCAS85 files, if they are not fetched"),
    instances: text("A folder of CNF files or networks; the same as [folder]"),
    out: text("Results go to OUT/EXPERIMENT (default: results/quick, results/default or results/full)"),
    seed: number("Of the instances (default 1)"),
    timeout: seconds("Seconds for each run"),
    peers: text("NAME or NAME=PATH, separated by commas, or none (default: those on PATH)"),
    shard: text("K/N: run the K-th of N parts"),
    restart: flag("Discard what the folder holds, where the default is to resume it"),
  },
  examples: ["reproduce pruning --quick", "reproduce table1 --full --timeout 60 --shard 1/4"],
  async run(args, interruption) {
    const name = checkChoice("reproduce", args.operands[0], Object.keys(EXPERIMENTS));
    if (args.flag("quick") && args.flag("full")) throw new InputError("--quick and --full exclude each other");
    const timeout = args.number("timeout");
    if (timeout !== undefined && timeout <= 0) throw new InputError("--timeout takes a number of seconds above 0");
    const scale = args.flag("quick") ? "quick" : args.flag("full") ? "full" : "default";
    const shard = parseShard(args.text("shard"));
    const seed = args.number("seed") ?? 1;
    const instances = args.text("instances") ?? args.operands[1];
    const setup = setUp(EXPERIMENTS[name], {
      name,
      scale,
      seed,
      timeout,
      instances,
      circuits: args.text("circuits"),
      peers: args.text("peers"),
    });
    const { own, total } = planJobs(EXPERIMENTS[name], setup, shard);
    const home = join(args.text("out") ?? join("results", scale), name);
    const manifest = {
      version: FORMAT_VERSION,
      settings: setup.settings,
      jobs: total,
      shard,
      ownJobs: shard && own.length,
      environments: [environment()],
    };
    const signal = interruption();
    using store = new Store(shard ? join(home, shardFolder(shard)) : home, manifest, args.flag("restart"));
    if (store.rows.size > 0)
      notify(`Resuming ${store.folder}: ${store.rows.size} of ${plural(own.length, "run")} are there.`);
    let nextLog = performance.now() + LOG_EVERY_MS;
    try {
      await runJobs(own, setup, store, signal, (progress) => {
        showProgress(() => progressText(progress));
        if (process.stderr.isTTY || performance.now() < nextLog) return;
        nextLog = performance.now() + LOG_EVERY_MS;
        notify(progressText(progress));
      });
    } catch (error) {
      const reason = stopReason(error);
      notify(`Interrupted after ${store.rows.size} of ${plural(own.length, "run")}. The same command resumes.`);
      return exitCodeOf(reason);
    }
    if (!shard) return await presentRun(store);
    process.stdout.write(`Shard ${shard.index}/${shard.of} is done. When all are, run: circdiag merge ${home}\n`);
    return undefined;
  },
};

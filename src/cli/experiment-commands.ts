import { type CommandSpec, FORMAT, flag, number, text } from "./spec.js";

export const EXPERIMENT_COMMANDS: Readonly<Record<string, CommandSpec>> = {
  reproduce: {
    operands: "<experiment> [folder]",
    describe: "Run a paper's experiment: table1, random, pruning, industrial, enumeration, mcs or closure",
    options: {
      quick: flag("A size that takes under a minute"),
      full: flag("The paper's full protocol; the default is sized for a laptop"),
      circuits: text("The folder of the ISCAS85 files, if they are not fetched"),
      instances: text("A folder of CNF files; the same as [folder]"),
      out: text("Results go to OUT/EXPERIMENT (default: results/quick, results/default or results/full)"),
      seed: number("Of the instances (default 1)"),
      timeout: number("Seconds for each run"),
      peers: text("NAME or NAME=PATH, separated by commas, or none (default: those on PATH)"),
      shard: text("K/N: run the K-th of N parts"),
      restart: flag("Discard what the folder holds, where the default is to resume it"),
    },
    examples: ["reproduce pruning --quick", "reproduce table1 --full --timeout 60 --shard 1/4"],
    load: () => import("./commands/reproduce.js"),
  },
  merge: {
    operands: "<shards..>",
    describe: "Join the shards of an experiment (folders) or of diagnose (JSON files)",
    options: { out: text("For an experiment: write to OUT/EXPERIMENT, not beside the shards"), ...FORMAT },
    examples: ["merge results/full/table1", "merge part-*.json -o diagnoses.csv"],
    load: () => import("./commands/merge.js"),
  },
};

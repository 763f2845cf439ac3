import { FAULTS, OBSERVATIONS } from "./circuit-commands.js";
import { type CommandSpec, FORMAT, flag, number, type OptionSpecs, OUTPUT, SOLVER, text } from "./spec.js";

const COMMON: OptionSpecs = {
  ...FAULTS,
  ...OBSERVATIONS,
  device: text("Only this device"),
  ...SOLVER,
  timeout: number("Seconds for each device"),
};

const WEIGHING: OptionSpecs = {
  all: flag("Weigh every minimal diagnosis, not only the smallest"),
  "any-order": flag("With --all: take them as found, which is faster but biases a cut list"),
  "max-size": number("Leave out diagnoses with more gates"),
  priors: text("A file of failure rates, by gate or by gate type"),
  limit: number("Rest on at most this many groups; 0 is no limit (default 10000)"),
  jobs: number("Threads for many devices (default 1)"),
  ...COMMON,
};

const operands = "<circuit> [observations..]";

export const ANALYSIS_COMMANDS: Readonly<Record<string, CommandSpec>> = {
  suspects: {
    operands,
    describe: "Rank gates by their probability of being faulty",
    options: {
      cleared: flag("Also list the gates that are in no minimal diagnosis; on large circuits, give a --timeout"),
      ...WEIGHING,
      ...FORMAT,
    },
    examples: ["suspects adder4 observations/adder4.csv --all --cleared"],
    load: () => import("./commands/suspects.js"),
  },
  explain: {
    operands,
    describe: "Say whether some gates are a diagnosis, and what each must have done",
    options: {
      diagnosis: text("The gates, as G1,G2, or the faults, as G1/0,G2/1"),
      limit: number("Give values for at most this many vectors; 0 is no limit (default 1000)"),
      ...COMMON,
      ...FORMAT,
    },
    examples: ["explain c17 observations/c17.csv --diagnosis 16"],
    load: () => import("./commands/explain.js"),
  },
  next: {
    operands,
    describe: "Say which net to measure next, or which vector to apply",
    options: { probes: number("How many to list; 0 is all (default 10)"), ...WEIGHING, ...FORMAT },
    examples: ["next c17 observations/c17.csv --fault-model stuck-at"],
    load: () => import("./commands/next.js"),
  },
  report: {
    operands,
    describe: "Write one HTML page with the suspects, the groups and a schematic",
    options: { ...WEIGHING, ...OUTPUT },
    examples: ["report alu8 observations/alu8-batch.csv -o report.html"],
    load: () => import("./commands/report.js"),
  },
};

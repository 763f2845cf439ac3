import { DEFAULT_MODEL, FAULT_MODELS, faultModelNames } from "../diagnosis/fault-models/table.js";
import { type CommandSpec, choice, FORMAT, flag, number, type OptionSpecs, OUTPUT, SOLVER, text } from "./spec.js";

const CIRCUIT: OptionSpecs = {
  "mux-order": text("The arguments of a .bench MUX: s,d0,d1 or s,d1,d0 or d0,d1,s"),
  top: text("The Verilog module to read"),
};

const VECTORS: OptionSpecs = {
  observe: { ...text("A vector without a file, as 1=0,2=1,22=0; repeat it for more"), repeats: true },
  ...CIRCUIT,
};

export const OBSERVATIONS: OptionSpecs = { each: flag("Every row is a device of its own"), ...VECTORS };

export const FAULTS: OptionSpecs = {
  "fault-model": choice(
    faultModelNames()
      .map((name) => `${name}${name === DEFAULT_MODEL ? " (default)" : ""}: ${FAULT_MODELS[name].summary}`)
      .join("; "),
    ...faultModelNames(),
  ),
  healthy: text("Gates that are known to be good: names, or @file"),
};

export const CIRCUIT_COMMANDS: Readonly<Record<string, CommandSpec>> = {
  diagnose: {
    operands: "<circuit> [observations..]",
    describe: "List the sets of gates that can be to blame: by default, every smallest one",
    options: {
      all: flag("Every minimal diagnosis, smallest first"),
      "any-order": flag("With --all: as they are found"),
      first: flag("One minimal diagnosis, of any size"),
      "max-size": number("Leave out diagnoses with more gates"),
      ...FAULTS,
      engine: choice(
        "auto (default) uses the circuit's structure; the others are the papers'",
        "auto",
        "circ",
        "circ-reduct",
        "enum",
        "core",
      ),
      ...SOLVER,
      ...OBSERVATIONS,
      groups: flag("Write groups, not single diagnoses; in the table, leave nothing out"),
      limit: number("Stop after this many rows a device; 0 is no limit (default 1000)"),
      timeout: number("Seconds for each device"),
      shard: text("K/N: every N-th device from the K-th; circdiag merge joins the JSON outputs"),
      jobs: number("Threads for many devices (default: one for each core, where that pays)"),
      ...FORMAT,
    },
    examples: ["diagnose c17 observations/c17.csv", "diagnose board.bench log.csv --all --limit 0 -o diagnoses.csv"],
    load: () => import("./commands/diagnose.js"),
  },
  info: {
    operands: "<circuit>",
    describe: "Show what was read: inputs, outputs, gates by type, depth, warnings",
    options: {
      ...CIRCUIT,
      format: choice("By default from the ending of --output, else table", "table", "json"),
      ...OUTPUT,
    },
    examples: ["info board.v"],
    load: () => import("./commands/info.js"),
  },
  simulate: {
    operands: "<circuit> [vectors..]",
    describe: "Print the healthy response to vectors, as a CSV to fill in with measurements",
    options: {
      random: number("This many random vectors"),
      seed: number("With --random (default 1)"),
      "all-nets": flag("Internal nets too"),
      ...VECTORS,
      ...OUTPUT,
    },
    examples: ["simulate c17 --observe 1=1,2=0,3=0,6=0,7=1", "simulate board.v patterns.vec -o expected.csv"],
    load: () => import("./commands/simulate.js"),
  },
  observe: {
    operands: "<circuit>",
    describe: "Make observations: random ones, or those of devices with injected faults",
    options: {
      random: number("This many devices with random inputs and outputs, as in Xie et al."),
      inject: number("This many faulty gates on a device, each inverting its output"),
      "stuck-at": flag("With --inject: the gates are stuck at 0 or 1"),
      vectors: number("With --inject: failing vectors for each device (default 1)"),
      "keep-passing": flag("With --inject: keep passing vectors too"),
      devices: number("With --inject: how many devices (default 1)"),
      seed: number("The same seed gives the same file (default 1)"),
      ...CIRCUIT,
      ...OUTPUT,
    },
    examples: ["observe mult8 --inject 2 --vectors 50 --seed 7 -o board.csv"],
    load: () => import("./commands/observe.js"),
  },
  encode: {
    operands: "<circuit> [observations..]",
    describe: "Write one device's diagnosis problem for other solvers",
    options: {
      to: choice("By default from the ending of --output, else dimacs", "dimacs", "wcnf", "circ"),
      device: text("The device to encode, if there are several"),
      ...OBSERVATIONS,
      ...OUTPUT,
    },
    examples: ["encode c17 observations/c17.csv --to wcnf"],
    load: () => import("./commands/encode.js"),
  },
  circuits: {
    operands: "[action]",
    describe: "list the circuits known by name, or fetch the ISCAS85 suite",
    options: {
      from: text("With fetch: import the files from this folder"),
      url: text("With fetch: download from this mirror"),
    },
    examples: ["circuits list", "circuits fetch"],
    load: () => import("./commands/circuits.js"),
  },
};

import type { Command } from "./command.js";

/** Only the command that runs is loaded. */
type Load = () => Promise<{ command: Command }>;

/** By what the user wants to do, in the order of the help. */
export const COMMAND_GROUPS: Readonly<Record<string, Readonly<Record<string, Load>>>> = {
  "Diagnose a failing device": {
    locate: () => import("./commands/locate.js"),
    diagnose: () => import("./commands/diagnose.js"),
    suspects: () => import("./commands/suspects.js"),
    explain: () => import("./commands/explain.js"),
    next: () => import("./commands/next.js"),
    report: () => import("./commands/report.js"),
    workbench: () => import("./commands/workbench.js"),
    repair: () => import("./commands/repair.js"),
  },
  "Make tests, and judge them": {
    patterns: () => import("./commands/patterns.js"),
    grade: () => import("./commands/grade.js"),
  },
  "Prepare circuits and observations": {
    info: () => import("./commands/info.js"),
    simulate: () => import("./commands/simulate.js"),
    observe: () => import("./commands/observe.js"),
    encode: () => import("./commands/encode.js"),
    circuits: () => import("./commands/circuits.js"),
  },
  "Reason about propositional theories": {
    models: () => import("./commands/models.js"),
    entails: () => import("./commands/entails.js"),
    closure: () => import("./commands/closure.js"),
    check: () => import("./commands/check.js"),
    mcs: () => import("./commands/mcs.js"),
  },
  "Rerun the papers' experiments, and join shards": {
    reproduce: () => import("./commands/reproduce.js"),
    merge: () => import("./commands/merge.js"),
  },
};

export const COMMANDS: ReadonlyMap<string, Load> = new Map(Object.values(COMMAND_GROUPS).flatMap(Object.entries));

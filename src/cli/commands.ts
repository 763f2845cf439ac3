import { ANALYSIS_COMMANDS } from "./analysis-commands.js";
import { CIRCUIT_COMMANDS } from "./circuit-commands.js";
import { EXPERIMENT_COMMANDS } from "./experiment-commands.js";
import type { CommandSpec } from "./spec.js";
import { THEORY_COMMANDS } from "./theory-commands.js";

export const COMMANDS: ReadonlyMap<string, CommandSpec> = new Map(
  Object.entries({ ...CIRCUIT_COMMANDS, ...ANALYSIS_COMMANDS, ...THEORY_COMMANDS, ...EXPERIMENT_COMMANDS }),
);

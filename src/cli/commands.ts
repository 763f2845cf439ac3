import { CIRCUIT_COMMANDS } from "./circuit-commands.js";
import type { CommandSpec } from "./spec.js";

export const COMMANDS: ReadonlyMap<string, CommandSpec> = new Map(Object.entries({ ...CIRCUIT_COMMANDS }));

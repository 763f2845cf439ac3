import { circEngine, circReductEngine } from "./circ-enum.js";
import { coreEngine } from "./core.js";

/** The papers' enumerating algorithms, by the names that `--engine` takes. */
export const ENGINES = { circ: circEngine, "circ-reduct": circReductEngine, core: coreEngine };

export type PaperEngine = keyof typeof ENGINES;

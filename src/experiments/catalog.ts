import type { Experiment } from "./experiment.js";
import { closure } from "./papers/closure.js";
import { interventions } from "./papers/interventions.js";
import { enumeration, mcs } from "./papers/many-models.js";
import { industrial, pruning, random } from "./papers/one-model.js";
import { table1 } from "./papers/table1.js";

export const EXPERIMENTS: Readonly<Record<string, Experiment>> = {
  table1,
  random,
  pruning,
  industrial,
  enumeration,
  interventions,
  mcs,
  closure,
};

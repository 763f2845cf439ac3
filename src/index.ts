/** The public API. Every name here and in `core.ts` is a promise to keep, so the lists stay short. */

export * from "./core.js";
export { readCircuit } from "./files/circuits.js";
export { readDevices } from "./files/devices.js";
export { type GradeOptions, grade } from "./files/grade.js";
export { readLayout } from "./files/layouts.js";
export { type RepairOptions, repair } from "./files/repair.js";
export { readTheory } from "./files/theories.js";
export { type WorkbenchOptions, workbench } from "./files/workbench.js";
export { parseTheory } from "./formats/theories/read.js";
export type { Theory } from "./formats/theories/theory.js";
export type { Layout } from "./layout/layout.js";
export type { RepairResult } from "./repair/result.js";
export type { Listing } from "./theories/listing.js";
export { correctionSets, models } from "./theories/lists.js";
export type { ModelsOptions, TheoryOptions } from "./theories/options.js";
export {
  type CheckResult,
  type ClosureResult,
  check,
  closure,
  type EntailsResult,
  entails,
} from "./theories/questions.js";

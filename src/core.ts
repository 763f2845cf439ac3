/** The part of the public API that needs no file, process or thread, and so runs in a browser too. */

export { explain } from "./analysis/explain.js";
export type { Explanation } from "./analysis/explanation.js";
export { type NextResult, nextMeasurements } from "./analysis/next.js";
export type { AnalysisOptions } from "./analysis/options.js";
export { report } from "./analysis/report.js";
export { type SuspectsResult, suspects } from "./analysis/suspects.js";
export type { GradeResult } from "./atpg/coverage.js";
export { type PatternsOptions, type PatternsResult, patterns } from "./atpg/generate.js";
export type { Circuit } from "./circuit/circuit.js";
export { type CircuitSummary, describeCircuit } from "./circuit/describe.js";
export type { Group } from "./diagnosis/answer/group.js";
export { type DiagnosisResult, diagnose } from "./diagnosis/diagnose.js";
export type { DiagnoseOptions } from "./diagnosis/question/options.js";
export { parseCircuit } from "./formats/netlists/read.js";
export { parseDevices } from "./formats/observations/read.js";
export { type LocateOptions, locate } from "./locate/locate.js";
export { recurringSuspects } from "./locate/recurring.js";
export type { LocateResult } from "./locate/result.js";
export { InputError, SolverError } from "./support/errors.js";
export type { Status } from "./support/watch.js";
export { createDevice, type Device, type Observation } from "./tester/device.js";

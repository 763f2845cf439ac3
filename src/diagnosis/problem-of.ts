/** The one place that picks a device's provider of evidence. */

import { type Circuit, isSequential } from "../circuit/circuit.js";
import { openContext } from "../sat/backend.js";
import type { Context } from "../sat/solver.js";
import { findSymptoms } from "../simulation/symptoms.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { modelOf } from "./fault-models/table.js";
import type { Settings } from "./question/options.js";
import type { Problem, ProblemSource } from "./question/problem.js";
import { traceProblem } from "./traces/provider.js";
import { vectorProblem } from "./vectors/provider.js";

export const problemOf = (source: ProblemSource, context: Context): Problem =>
  isSequential(source.circuit) ? traceProblem(source.circuit, source, context) : vectorProblem(source, context);

/** The same from the start, on a solver of its own. */
export async function openProblem(
  circuit: Circuit,
  device: Device,
  settings: Pick<Settings, "faultModel" | "healthy" | "solver">,
  watch: Watch,
  more: Pick<ProblemSource, "rows" | "watched"> = {},
): Promise<Problem> {
  const symptoms = await findSymptoms(circuit, device, watch);
  const source = { circuit, device, symptoms, model: modelOf(settings), healthy: settings.healthy, ...more };
  return problemOf(source, await openContext(settings.solver, watch));
}

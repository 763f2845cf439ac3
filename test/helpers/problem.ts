import { countOf, diagnosesOf } from "../../src/diagnosis/answer/group.js";
import { noKnowledge } from "../../src/diagnosis/answer/knowledge.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { bySolver, vectorProblem } from "../../src/diagnosis/vectors/provider.js";
import { searchSmallest } from "../../src/diagnosis/vectors/search.js";
import { findSymptoms } from "../../src/simulation/symptoms.js";
import { collect } from "./environment.js";
import { contextFor } from "./theory.js";

/** With every vector, passing or not. */
export async function problemOf(circuit, device, { healthy = [], solver }) {
  const context = await contextFor(solver);
  const symptoms = await findSymptoms(circuit, device, context.watch);
  const rows = Array.from({ length: device.vectors }, (_, row) => row);
  return vectorProblem({ circuit, device, rows, symptoms, healthy, model: FAULT_MODELS.any }, context);
}

export const namedDiagnoses = async (circuit, groups) =>
  (await collect(groups))
    .flatMap((group) => [...diagnosesOf(group)])
    .map((gates) => gates.map((gate) => circuit.gateNames[gate]));

export async function smallestBySolver(circuit, device, solver) {
  const goal = { mode: "smallest", maxSize: Infinity, limit: Infinity, rowsOf: countOf };
  const problem = await problemOf(circuit, device, { solver });
  return namedDiagnoses(circuit, searchSmallest(problem, problem.cones.roots, goal, noKnowledge(), bySolver));
}

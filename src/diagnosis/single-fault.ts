import { ascending } from "../support/collections.js";
import { Expansion } from "./expansion.js";
import type { GateSet } from "./group.js";
import { traceSingleFaults } from "./path-trace.js";
import type { Problem } from "./problem.js";
import { Refuter } from "./refute.js";

/** A trace passes over the whole circuit, which stops paying once this few roots are left. */
const FEW_ROOTS = 3;
const MOST_TRACED_WORDS = 4;

/** Every gate that explains the device alone, by simulation only. All inputs must be known. */
export async function singleFaults(problem: Problem): Promise<GateSet> {
  const { evidence } = problem;
  let roots = problem.cones.roots;
  for (let pass = 0; pass < 2 * Math.min(evidence.words, MOST_TRACED_WORDS) && roots.length > FEW_ROOTS; pass++) {
    roots = traceSingleFaults(problem, evidence.frame(pass >> 1), roots, pass % 2 === 1);
  }
  if (roots.length === 0) return [];
  const refuter = new Refuter(problem);
  const expansion = new Expansion(problem);
  const sets: GateSet[] = [];
  for (const root of roots) {
    if ((await refuter.refute([root])) !== undefined) continue;
    for (const [set] of await expansion.groups([root])) sets.push(set);
  }
  return sets.flat().sort(ascending);
}

/** The fault tree, one size after another, as work that can be done a little at a time. */

import type { Knowledge } from "../../answer/knowledge.js";
import { VectorEvidence } from "../evidence.js";
import type { VectorProblem } from "../problem.js";
import { DEEPEST, FaultTree } from "./fault-tree.js";
import { sampleOf } from "./sample.js";

const STEPS_PER_TURN = 50_000;
/** With more sets than this, independent parts are faster and their answer is shorter. */
const MOST_FOUND = 5000;

export interface Turn {
  readonly steps: number;
  /** A smallest diagnosis that was found in it. */
  readonly found?: number[];
}

/** Returns true when every smallest diagnosis of at most `maxSize` was given, and false if it gives up. */
export async function* deepen(
  problem: VectorProblem,
  members: readonly number[],
  maxSize: number,
  known: Knowledge,
): AsyncGenerator<Turn, boolean> {
  const { packed, context } = problem;
  // With unknown inputs the empty set may be a diagnosis, which is for the solver to tell.
  if (!packed.closed && maxSize === 0) return false;
  const refuting = new Set<number>();
  let [refuter, count]: [VectorEvidence | undefined, number] = [undefined, 0];
  for (let size = 1; size <= maxSize && count === 0; size++) {
    if (size > DEEPEST) return false;
    // A smaller set that only the sample allowed would hide its supersets, so what refuted it joins the sample.
    const vectors = sampleOf(problem, [...refuting]);
    if (vectors.length < packed.count || !packed.closed) refuter ??= new VectorEvidence(problem);
    using tree = new FaultTree(problem, members, vectors);
    if (!packed.closed && tree.isIdle) return false;
    let [reported, hidesSupersets] = [0, false];
    for (const candidate of tree.search(size)) {
      const refutation = candidate && (await refuter?.refutationOf(candidate));
      if (refutation) refuting.add(refutation.vector);
      // Three values cannot see that two unknowns are one, so with them no sample may ever refute the set.
      hidesSupersets ||= refutation !== undefined && !packed.closed;
      const found = refutation ? undefined : candidate;
      if (!found && tree.steps < reported + STEPS_PER_TURN) continue;
      if (found && ++count > MOST_FOUND) return false;
      if (found) known.size = size;
      if (context.watch.due) await context.watch.pause();
      yield { steps: tree.steps - reported, found };
      reported = tree.steps;
    }
    if (count === 0) known.lowerBound = Math.max(known.lowerBound, size + 1);
    yield { steps: tree.steps - reported };
    if (count === 0 && hidesSupersets && size < maxSize) return false;
  }
  return true;
}

/** The smallest diagnoses of one vector with known inputs: by SAT, and by the sweep once SAT has cost as much. */

import type { Group } from "./answer/group.js";
import type { Knowledge } from "./answer/knowledge.js";
import type { PartialList } from "./answer/partial-list.js";
import { Expansion } from "./by-simulation/expansion.js";
import { factorRoots } from "./by-solver/products.js";
import { Proposer } from "./by-solver/proposer.js";
import { planSweep, type SweepPlan } from "./by-sweep/plan.js";
import { Sweep } from "./by-sweep/sweep.js";
import type { Goal } from "./question/goal.js";
import type { Problem } from "./question/problem.js";

/** Most devices are done before this effort, and never pay for a plan. */
const EFFORT_BEFORE_PLANNING = 1_000_000;
const STATES_PER_EFFORT = 50;
const COUNTED_STATES_PER_ROW = 5000;

class SweepIsCheaper extends Error {
  constructor(readonly plan: SweepPlan) {
    super();
  }
}

/** Throws `SweepIsCheaper` once a solver has spent what a sweep would take. */
function sweepAlarm(problem: Problem): (effort: number) => void {
  let plan: SweepPlan | undefined | null = null;
  return (effort) => {
    if (effort < EFFORT_BEFORE_PLANNING) return;
    if (plan === null) plan = planSweep(problem);
    if (plan && effort * STATES_PER_EFFORT > plan.states) throw new SweepIsCheaper(plan);
  };
}

async function bySat(
  problem: Problem,
  goal: Goal,
  known: Knowledge,
  partial: PartialList,
  mayGiveUp: boolean,
): Promise<Group[]> {
  using roots = await Proposer.create(problem, problem.cones.roots);
  if (mayGiveUp) roots.solver.onEffort = sweepAlarm(problem);
  const first = await roots.proveSmallest(goal, known);
  if (!first) return [];
  await partial.add(first, 0, async () => [await new Expansion(problem).sets(first)]);
  return [await factorRoots(problem, roots, partial)];
}

export async function smallestForOneVector(
  problem: Problem,
  goal: Goal,
  known: Knowledge,
  partial: PartialList,
): Promise<Group[] | AsyncIterable<Group>> {
  let plan: SweepPlan;
  try {
    return await bySat(problem, goal, known, partial, true);
  } catch (error) {
    if (!(error instanceof SweepIsCheaper)) throw error;
    plan = error.plan;
  }
  const sweep = await Sweep.run(problem, plan);
  if (!sweep) return bySat(problem, goal, known, partial, false);
  if (sweep.size > goal.maxSize) return [];
  known.size = sweep.size;
  if (goal.mode === "smallest") {
    // So that a stop during the count leaves something to show.
    const { value: first } = await sweep.groups().next();
    partial.ensureSome(first);
    known.count = await sweep.count(goal.limit * COUNTED_STATES_PER_ROW);
  }
  return sweep.groups();
}

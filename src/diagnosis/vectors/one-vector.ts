/** The smallest diagnoses of one vector with known inputs: by a tree if they are small, else by SAT, or by the sweep once SAT has cost as much. */

import { metered } from "../../sat/solver.js";
import { type FlatGroup, type Group, tidied, withSharedSetsOnce } from "../answer/group.js";
import { Proposer } from "../by-solver/proposer.js";
import { Expansion } from "./by-simulation/expansion.js";
import { OneVectorTree } from "./by-simulation/one-vector-tree.js";
import { planSweep, type SweepPlan } from "./by-sweep/plan.js";
import { Sweep } from "./by-sweep/sweep.js";
import type { VectorProblem } from "./problem.js";
import { factorRoots } from "./products.js";
import { type Answer, boundsOf, type Search } from "./search.js";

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
function sweepAlarm(problem: VectorProblem): (added: number) => void {
  let plan: SweepPlan | undefined | null = null;
  let effort = 0;
  return (added) => {
    effort += added;
    if (effort < EFFORT_BEFORE_PLANNING) return;
    if (plan === null) plan = planSweep(problem);
    if (plan && effort * STATES_PER_EFFORT > plan.states) throw new SweepIsCheaper(plan);
  };
}

async function bySat(search: Search, mayGiveUp: boolean): Promise<Group[]> {
  const { problem, partial } = search;
  const context = mayGiveUp ? metered(problem.context, sweepAlarm(problem)) : problem.context;
  using roots = await Proposer.create({ ...problem, context }, problem.cones.roots);
  const first = await roots.proveSmallest(boundsOf(search));
  if (!first) return [];
  partial.add(first, async () => [await new Expansion(problem).sets(first)]);
  await partial.spend(1);
  return [await factorRoots(problem, roots, partial)];
}

export async function smallestForOneVector(search: Search): Promise<Answer> {
  const { problem, goal, known, partial } = search;
  let plan: SweepPlan;
  try {
    return await bySat(search, true);
  } catch (error) {
    if (!(error instanceof SweepIsCheaper)) throw error;
    plan = error.plan;
  }
  const sweep = await Sweep.run(problem, plan);
  if (!sweep) return bySat(search, false);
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

export async function oneVectorByTree({ problem, goal, known, partial }: Search): Promise<Group[] | undefined> {
  const expansion = new Expansion(problem);
  const all: FlatGroup[] = [];
  const tree = new OneVectorTree(problem, async (roots) => {
    const group = await expansion.sets(roots);
    all.push(group);
    known.size = roots.length;
    partial.add(roots, () => [group]);
  });
  if (!(await tree.run(goal))) return undefined;
  return all.length > 0 ? [withSharedSetsOnce(tidied(all))] : [];
}

/** What the exact searches add when one defect is not enough: sets that greed has missed, and a lower bound. */

import { noKnowledge } from "../diagnosis/answer/knowledge.js";
import { FAULT_MODELS } from "../diagnosis/fault-models/table.js";
import type { ProblemSource } from "../diagnosis/question/problem.js";
import { deepen } from "../diagnosis/vectors/by-simulation/deepening.js";
import { LocalSearch } from "../diagnosis/vectors/by-simulation/local-search.js";
import { sampleOf } from "../diagnosis/vectors/by-simulation/sample.js";
import type { VectorProblem } from "../diagnosis/vectors/problem.js";
import { vectorProblem } from "../diagnosis/vectors/provider.js";
import type { Context } from "../sat/solver.js";
import { type Defect, defectOf } from "./defect.js";

/** For each search, in nodes simulated: a few tenths of a second. */
const STEPS = 8_000_000;
const VECTORS_FOR_A_BOUND = 8;

interface Found {
  readonly members?: number[];
  /** No diagnosis has fewer members. */
  readonly lowerBound: number;
}

const membersOf = (problem: VectorProblem): number[] =>
  problem.model.fixed ? [...problem.model.classes(problem).keys()] : [...problem.cones.roots];

async function byTree(problem: VectorProblem, most: number, steps: number): Promise<Found> {
  const known = noKnowledge();
  let left = steps;
  for await (const { found, steps: spent } of deepen(problem, membersOf(problem), most, known)) {
    if (found) return { members: found, lowerBound: found.length };
    left -= spent;
    if (left < 0) break;
  }
  return { lowerBound: Math.max(1, known.lowerBound) };
}

async function byLocalSearch(problem: VectorProblem, most: number, lowerBound: number): Promise<number[] | undefined> {
  if (!problem.packed.closed) return undefined;
  using search = new LocalSearch(problem, membersOf(problem), sampleOf(problem));
  let best: number[] | undefined;
  for (let size = most, moves = 0; size >= lowerBound && search.steps + 1000 * moves < STEPS; moves++) {
    best = (await search.move(size, problem.context.watch)) ?? best;
    if (best) size = best.length - 1;
  }
  return best;
}

/** At most so many stuck pins that reproduce the log. */
export async function stuckPins(source: ProblemSource, context: Context, most: number): Promise<Defect[] | undefined> {
  const problem = vectorProblem({ ...source, model: FAULT_MODELS["stuck-at"] }, context);
  const { members, lowerBound } = await byTree(problem, most, STEPS);
  return (members ?? (await byLocalSearch(problem, most, lowerBound)))?.map((member) =>
    defectOf(problem.model, member),
  );
}

/** Fewer than `count` sites that can reproduce the log, and how many defects it takes at least. */
export async function fewerSites(
  source: ProblemSource,
  context: Context,
  count: number,
): Promise<{ defects?: Defect[]; lowerBound: number }> {
  const problem = vectorProblem(source, context);
  const { members, lowerBound: sites } = await byTree(problem, count - 1, STEPS);
  // A wired bridge has two sites, but changes only one of them on any vector.
  let lowerBound = Math.ceil(sites / 2);
  for (const vector of problem.packed.worstFirst().slice(0, VECTORS_FOR_A_BOUND)) {
    if (lowerBound >= sites) break;
    const alone = vectorProblem({ ...source, rows: [problem.rows[vector]] }, context);
    lowerBound = Math.max(lowerBound, (await byTree(alone, sites - 1, STEPS / VECTORS_FOR_A_BOUND)).lowerBound);
  }
  return { defects: members?.map((site) => ({ kind: "gate", site })), lowerBound };
}

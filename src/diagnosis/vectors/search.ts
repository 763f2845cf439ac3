/** What the methods for the smallest diagnoses share. */

import { metered } from "../../sat/solver.js";
import { Stopped } from "../../support/watch.js";
import { type Group, totalCount } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import { Enough, PartialList } from "../answer/partial-list.js";
import type { Bounds } from "../by-solver/proposer.js";
import type { Goal } from "../question/goal.js";
import type { VectorProblem } from "./problem.js";
import { UpperBound } from "./upper-bound.js";

export interface Search {
  /** Its solvers report their effort to `partial` and `upper`. */
  readonly problem: VectorProblem;
  readonly goal: Goal;
  readonly known: Knowledge;
  readonly partial: PartialList;
  readonly upper: UpperBound;
}

/** The whole answer, or if it is too large to hold, its groups as they come. */
export type Answer = Group[] | AsyncIterable<Group>;

export const boundsOf = ({ goal, known, upper }: Search): Bounds => ({ maxSize: goal.maxSize, known, upper });

/** Runs a method over these members. If it is cut short, what it had found comes out before the throw. */
export async function* searchSmallest(
  given: VectorProblem,
  members: readonly number[],
  goal: Goal,
  known: Knowledge,
  method: (search: Search) => Promise<Answer>,
): AsyncGenerator<Group> {
  const partial = new PartialList(goal);
  using upper = new UpperBound(given, members, known, goal);
  let isSearching = true;
  const context = metered(given.context, async (effort) => {
    if (!isSearching) return;
    await partial.spend(effort);
    await upper.keepUp(effort);
  });
  let whole: Answer;
  try {
    whole = await method({ problem: { ...given, context }, goal, known, partial, upper });
  } catch (error) {
    if (error instanceof Stopped) await upper.conclude();
    // After `Enough` the partial list holds more rows than the limit, so the caller stops before the throw.
    if (error instanceof Stopped || error instanceof Enough) yield* partial.groups();
    throw error;
  }
  isSearching = false;
  if (goal.mode === "smallest" && Array.isArray(whole)) known.count = totalCount(whole);
  yield* whole;
}

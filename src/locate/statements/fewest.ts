/** What the exact search adds where no single statement will do: how many it takes, and which of them go together. */

import type { FlatGroup } from "../../diagnosis/answer/group.js";
import { noKnowledge } from "../../diagnosis/answer/knowledge.js";
import type { TraceProblem } from "../../diagnosis/traces/problem.js";
import { smallestOnTrace } from "../../diagnosis/traces/provider.js";
import { metered } from "../../sat/solver.js";

/** Of the solver: about a second. */
const MOST_EFFORT = 5_000_000;
const MOST_GROUPS = 200;

class Spent extends Error {}

export interface Fewest {
  readonly lowerBound: number;
  /** Whether these members are all in one of the smallest diagnoses that were found. */
  goTogether(members: readonly number[]): boolean;
}

export async function fewestStatements(problem: TraceProblem, maxSize: number): Promise<Fewest> {
  const [known, groups]: [ReturnType<typeof noKnowledge>, FlatGroup[]] = [noKnowledge(), []];
  let effort = 0;
  const context = metered(problem.context, (added) => {
    effort += added;
    if (effort > MOST_EFFORT) throw new Spent();
  });
  const goal = { mode: "smallest", maxSize, limit: MOST_GROUPS, rowsOf: () => 1n } as const;
  try {
    for await (const group of smallestOnTrace({ ...problem, context }, goal, known))
      if (groups.push(group) === MOST_GROUPS) break;
  } catch (error) {
    if (!(error instanceof Spent)) throw error;
  }
  const holds = (group: FlatGroup, members: readonly number[]): boolean =>
    group.filter((set) => set.some((member) => members.includes(member))).length === members.length;
  return {
    lowerBound: known.size ?? Math.max(1, known.lowerBound),
    goTogether: (members) => groups.some((group) => holds(group, members)),
  };
}

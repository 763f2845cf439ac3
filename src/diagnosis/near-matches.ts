import { ascending } from "../support/collections.js";
import type { NearMatch } from "./answer/knowledge.js";
import { membersIn, type Problem } from "./question/problem.js";

const NEAR_MATCHES = 10;

/** The single faults that explain a failing row and miss the fewest. */
export async function nearMatches(problem: Problem): Promise<NearMatch[]> {
  using evidence = problem.evidence();
  const sets = [[], ...(await evidence.conflict(membersIn(problem))).map((fault) => [fault])];
  let best: { fault: number; missed: Set<number> }[] = [];
  const bound = (): number => best[NEAR_MATCHES - 1]?.missed.size ?? Infinity;
  let [index, failing]: [number, number[]] = [0, []];
  for await (const rows of evidence.simulate(sets, bound)) {
    const [[fault], missed] = [sets[index++], new Set(rows)];
    // Among unknown values, simulation may show no row on which it fails.
    const refuting = fault !== undefined && rows.length === 0 ? await evidence.refute([fault]) : undefined;
    if (refuting !== undefined) missed.add(refuting);
    if (fault === undefined) failing = rows;
    else if (missed.size < bound() && failing.some((row) => !missed.has(row)))
      best = [...best, { fault, missed }].sort((a, b) => a.missed.size - b.missed.size).slice(0, NEAR_MATCHES);
  }
  const numbered = (rows: Iterable<number>): number[] =>
    [...new Set(Array.from(rows, problem.numberOf))].sort(ascending);
  return best.map(({ fault, missed }) => {
    const misses = new Set(numbered(missed));
    return { fault, explains: numbered(problem.rows).filter((number) => !misses.has(number)), misses: [...misses] };
  });
}

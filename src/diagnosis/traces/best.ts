/** For a search that was stopped: a last try at a minimal diagnosis, with a little time of its own. */

import { inputsOf } from "../../circuit/circuit.js";
import { unitOf } from "../../circuit/units.js";
import { openContext } from "../../sat/backend.js";
import { ascending } from "../../support/collections.js";
import { stopReason, Watch } from "../../support/watch.js";
import { type Knowledge, LAST_CHANCE_SECONDS } from "../answer/knowledge.js";
import { Proposer } from "../by-solver/proposer.js";
import type { Goal } from "../question/goal.js";
import { membersIn } from "../question/problem.js";
import type { TraceProblem } from "./problem.js";

/** The members next to the measured nets. Free, they explain nearly any trace, and leave the solver little but constants. */
function outermost(problem: TraceProblem): number[] {
  const { circuit, suspect, trace } = problem;
  const reached = new Set(trace.measured);
  for (const net of reached) if (!suspect[net]) for (const input of inputsOf(circuit, net)) reached.add(input);
  return [...new Set([...reached].flatMap((net) => (suspect[net] ? unitOf(circuit, net) : [])))].sort(ascending);
}

export async function concludeTrace(stopped: TraceProblem, { maxSize }: Goal, known: Knowledge): Promise<void> {
  const watch = new Watch({ timeout: LAST_CHANCE_SECONDS });
  const problem = { ...stopped, context: await openContext(undefined, watch) };
  try {
    for (const members of [...(problem.model.fixed ? [] : [outermost(problem)]), membersIn(problem)]) {
      using proposer = await Proposer.create(problem, members);
      const found = await proposer.minimal();
      if (!found || found.length === 0 || found.length >= (known.upperBound ?? Infinity)) continue;
      known.upperBound = found.length;
      if (found.length <= maxSize) known.best = found;
    }
  } catch (error) {
    stopReason(error);
  }
}

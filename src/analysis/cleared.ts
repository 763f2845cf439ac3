/**
 * The gates that are in no minimal diagnosis: the closure of the closed-world assumption on the Ab atoms.
 *
 * Listing diagnoses shows cheaply that most gates are not cleared, and often runs to its end, which settles the rest.
 * Otherwise Janota's closure decides what the list has left open.
 */

import { gatesOf } from "../circuit/circuit.js";
import { unitOf } from "../circuit/units.js";
import { closureOf } from "../circumscription/closure.js";
import { countOf, type Group, renamed } from "../diagnosis/answer/group.js";
import { noKnowledge } from "../diagnosis/answer/knowledge.js";
import { autoSearch } from "../diagnosis/auto.js";
import { Proposer } from "../diagnosis/by-solver/proposer.js";
import { openProblem } from "../diagnosis/problem-of.js";
import type { Goal } from "../diagnosis/question/goal.js";
import type { Problem } from "../diagnosis/question/problem.js";
import { type Status, stopReason } from "../support/watch.js";
import type { Survey } from "./survey.js";

const LISTED_GROUPS = 2000;
/** Nodes times vectors, beyond which the closure's encoding is too large and the list must run to its end. */
const MOST_ENCODED = 300_000;

const EVERY_DIAGNOSIS: Goal = { mode: "any-order", maxSize: Infinity, limit: Infinity, rowsOf: countOf };

/** Adds to `blamed`, and takes from `open` what it decides either way. */
async function byClosure(problem: Problem, open: Set<number>, blamed: Set<number>): Promise<Status> {
  const classes = problem.model.classes(problem);
  using encoding = await Proposer.create(problem, [...classes.keys()], true);
  const { atoms, structure } = encoding;
  const notFree = [...atoms].filter(([leader]) => blamed.has(leader)).map(([, atom]) => atom);
  const theory = { cnf: structure, minimized: [...atoms.values()], varying: [], fixed: [] };
  const closure = await closureOf(theory, problem.context, { notFree });
  const [free, undecided] = [new Set(closure.free), new Set(closure.undecided)];
  for (const [leader, members] of classes) {
    const atom = atoms.get(leader) ?? 0;
    for (const member of undecided.has(atom) ? [] : members) {
      open.delete(member);
      if (atom !== 0 && !free.has(atom)) blamed.add(member);
    }
  }
  return closure.status;
}

export async function clearedGates(
  survey: Survey,
  listedGroups = LISTED_GROUPS,
): Promise<{ status: Status; cleared: number[]; undecided: number[] }> {
  const { circuit, device, settings, watch } = survey;
  const blamed = new Set<number>();
  const blame = (group: Group): void => void renamed(group, (member) => blamed.add(member));
  survey.groups.forEach(blame);
  let open: Set<number> | undefined;
  let status: Status = "complete";
  try {
    const problem = await openProblem(circuit, device, settings, watch);
    open = new Set([...problem.model.classes(problem).values()].flat());
    const nodes = problem.live.subarray(circuit.inputCount).reduce((count, isLive) => count + isLive, 0);
    let left = nodes * problem.rows.length > MOST_ENCODED ? Infinity : listedGroups;
    for await (const group of autoSearch(problem, EVERY_DIAGNOSIS, noKnowledge())) {
      blame(group);
      if (problem.rows.length > 0 && --left < 0) break;
    }
    if (left < 0) status = await byClosure(problem, open, blamed);
    else open.clear();
  } catch (error) {
    status = stopReason(error);
  }
  const gates = (members: Iterable<number>): Set<number> =>
    new Set([...members].map((member) => survey.model.gateOf(member)));
  const [guilty, unsure] = [gates(blamed), open && gates(open)];
  const rest = gatesOf(circuit).filter((gate) => unitOf(circuit, gate) === gate && !guilty.has(gate));
  return {
    status,
    cleared: rest.filter((gate) => unsure && !unsure.has(gate)),
    undecided: rest.filter((gate) => !unsure || unsure.has(gate)),
  };
}

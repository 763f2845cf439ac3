import { ascending } from "../../support/collections.js";
import { onTheWay } from "./conflict.js";
import type { TraceEvidence } from "./evidence.js";
import { survivingFaults } from "./fault-lanes.js";
import { laneFaultsOf } from "./problem.js";

/** None of the `members` may be a diagnosis alone.  */
export async function* faultPairs(evidence: TraceEvidence, members: readonly number[]): AsyncGenerator<number[]> {
  const { problem } = evidence;
  const { model } = problem;
  const open = new Set(members);
  const suspects = (await evidence.conflict(members, problem.symptoms.failing[0])).map((member) => [member]);
  const firsts: number[][] = [];
  for await (const [row] of evidence.simulate(suspects, () => 1)) firsts.push([...suspects[firsts.length], row]);
  // A fault that holds out longer is likelier to be one of the two, which matters if a stop comes.
  for (const [first, row] of firsts.sort((a, b) => b[1] - a[1])) {
    open.delete(first);
    const beside = laneFaultsOf(problem, [first]);
    const others = [...open].filter((member) => model.gateOf(member) !== model.gateOf(first));
    const seconds = await onTheWay(problem, others, row, beside);
    const copies = seconds.map((member) => laneFaultsOf(problem, [first, member]));
    for (const [index] of await survivingFaults(problem, copies, row)) yield [first, seconds[index]].sort(ascending);
  }
}

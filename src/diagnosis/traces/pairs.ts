import { ascending } from "../../support/collections.js";
import { onTheWay } from "./conflict.js";
import { failingRows, survivingFaults } from "./fault-lanes.js";
import { laneFaultsOf, type TraceProblem } from "./problem.js";

/** None of the `members` may be a diagnosis alone. `failing` is the first row that fails without a fault. */
export async function* faultPairs(
  problem: TraceProblem,
  members: readonly number[],
  failing: number,
): AsyncGenerator<number[]> {
  const { model } = problem;
  const open = new Set(members);
  const [suspects, firsts]: [number[], [member: number, row: number][]] = [
    await onTheWay(problem, members, failing),
    [],
  ];
  for await (const [row] of failingRows(
    problem,
    suspects.map((member) => [member]),
    () => 1,
  ))
    firsts.push([suspects[firsts.length], row]);
  // A fault that holds out longer is likelier to be one of the two, which matters if a stop comes.
  for (const [first, row] of firsts.sort((a, b) => b[1] - a[1])) {
    open.delete(first);
    const beside = laneFaultsOf(problem, [first]);
    const others = [...open].filter((member) => model.gateOf(member) !== model.gateOf(first));
    const seconds = await onTheWay(problem, others, row, beside);
    const copies = seconds.map((member) => laneFaultsOf(problem, [first, member]));
    for (const { index } of await survivingFaults(problem, copies, row)) yield [first, seconds[index]].sort(ascending);
  }
}

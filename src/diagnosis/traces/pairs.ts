/**
 * The diagnoses of two faults of a fixed model, by simulation alone: one fault lies on the way to the first failure,
 * and the other on the way to the first that is left beside it. The trace must have no unknown values.
 */
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { ascending } from "../../support/collections.js";
import { onTheWay } from "./conflict.js";
import { survivingFaults } from "./fault-lanes.js";
import { laneFaultOf, type TraceProblem } from "./problem.js";

/** For each member, the first row that fails under it. None may explain the whole trace. */
async function firstFailures(
  { trace, model, context }: TraceProblem,
  members: readonly number[],
): Promise<Map<number, number>> {
  const LANES = 128;
  const rows = new Map<number, number>();
  using simulator = new TraceSimulator(trace, LANES);
  for (let first = 0; first < members.length; first += LANES) {
    const batch = members.slice(first, first + LANES);
    simulator.inject(batch.map((member) => [laneFaultOf(model, member)]));
    const wrong = new Int32Array(simulator.words);
    for (const row of simulator.cycles()) {
      if (context.watch.due) await context.watch.pause();
      simulator.compare(row, wrong);
      for (const [lane, member] of batch.entries())
        if ((wrong[lane >> 5] >>> lane) & 1 && !rows.has(member)) rows.set(member, row);
      if (rows.size === first + batch.length) break;
    }
  }
  return rows;
}

/** None of the `members` may be a diagnosis alone. `failing` is the first row that fails without a fault. */
export async function* faultPairs(
  problem: TraceProblem,
  members: readonly number[],
  failing: number,
): AsyncGenerator<number[]> {
  const { model } = problem;
  const open = new Set(members);
  // A fault that holds out longer is likelier to be one of the two, which matters if a stop comes.
  const firsts = [...(await firstFailures(problem, await onTheWay(problem, members, failing)))].sort(
    (a, b) => b[1] - a[1],
  );
  for (const [first, row] of firsts) {
    open.delete(first);
    const beside = [laneFaultOf(model, first)];
    const others = [...open].filter((member) => model.gateOf(member) !== model.gateOf(first));
    const seconds = await onTheWay(problem, others, row, beside);
    const copies = seconds.map((member) => [...beside, laneFaultOf(model, member)]);
    for (const { index } of await survivingFaults(problem, copies, row)) yield [first, seconds[index]].sort(ascending);
  }
}

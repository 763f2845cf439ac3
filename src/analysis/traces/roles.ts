/** `explain` on a trace of cycles. */

import { inputsOf, UNKNOWN } from "../../circuit/circuit.js";
import { refutingRow, TraceProposer } from "../../diagnosis/traces/evidence.js";
import { laneFaultOf, type TraceProblem, type World } from "../../diagnosis/traces/problem.js";
import { StateSets } from "../../diagnosis/traces/state-sets.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { certainLanes, evaluate } from "../../simulation/simulate.js";
import type { Draft, GateExplanation } from "../explanation.js";
import { errorPathOf } from "./error-paths.js";

/** The measured nets that are certainly wrong on the row, or else all that were measured there. */
function refutingNets({ trace, model }: TraceProblem, members: readonly number[], last: number): number[] {
  using simulator = new TraceSimulator(trace, 1, true);
  simulator.inject([members.map((member) => laneFaultOf(model, member))]);
  for (const row of simulator.cycles()) if (row === last) break;
  const measured = trace.measured.filter((net) => trace.at(last, net) !== UNKNOWN);
  const wrong = measured.filter((net) => simulator.valueOf(net) === (trace.at(last, net) ^ 1));
  return wrong.length > 0 ? wrong : measured;
}

/** A world in which a free gate behaves well for as long as it can. */
async function latestWorld(
  problem: TraceProblem,
  sets: StateSets,
  members: readonly number[],
  gate: number,
  any: World,
): Promise<World> {
  let [latest, possible, impossible] = [any, 0, problem.trace.rows + 1];
  while (possible + 1 < impossible) {
    const [until, world] = [(possible + impossible) >> 1, []];
    if ((await refutingRow(problem, sets, { members, quiet: { gate, until } }, world)) !== undefined)
      impossible = until;
    else [latest, possible] = [world, until];
  }
  return latest;
}

/** The first row on which a fixed fault certainly changes its gate's output, or else the one by which it is needed. */
async function certainAct(
  problem: TraceProblem,
  sets: StateSets,
  members: readonly number[],
  member: number,
): Promise<number | undefined> {
  const { circuit, model, trace } = problem;
  const gate = model.gateOf(member);
  const needed = await refutingRow(problem, sets, { members: members.filter((other) => other !== member) });
  using simulator = new TraceSimulator(trace, 1, true);
  simulator.inject([members.map((other) => laneFaultOf(model, other))]);
  const [values, known] = [new Int32Array(circuit.size), new Int32Array(circuit.size)];
  for (const row of simulator.cycles()) {
    if (problem.context.watch.due) await problem.context.watch.pause();
    for (const input of inputsOf(circuit, gate))
      [values[input], known[input]] = [simulator.valueOf(input) & 1, Number(simulator.valueOf(input) !== UNKNOWN)];
    const differs = evaluate(circuit, gate, values) ^ simulator.valueOf(gate);
    if (row === needed || (trace.live[gate] && differs & certainLanes(circuit, gate, values, known) & 1)) return row;
  }
  return undefined;
}

async function roleOf(
  problem: TraceProblem,
  sets: StateSets,
  members: readonly number[],
  member: number,
  world: World,
): Promise<Omit<GateExplanation, "gate">> {
  const { circuit, model } = problem;
  const gate = model.gateOf(member);
  const { stops, reached, ...path } = await errorPathOf(problem, members, world, gate);
  const firstAct = model.fixed ? await certainAct(problem, sets, members, member) : path.firstAct;
  const flipFlops = new Set(circuit.memory.gate);
  const shown = stops.filter(({ net }, i) => i === 0 || i === stops.length - 1 || flipFlops.has(net));
  const nameAt = (net: number, i: number): string =>
    i > 0 && i === shown.length - 1 ? circuit.netNames[net] : circuit.gateNames[net];
  const value = model.fixed ? (laneFaultOf(model, member).gives[0] as 0 | 1) : null;
  return {
    accountsFor: Array.from(reached, (net) => circuit.netNames[net]),
    values: firstAct === undefined ? [] : [{ vector: firstAct + 1, value }],
    firstCycle: firstAct === undefined ? null : firstAct + 1,
    path: shown.map(({ row, net }, i) => ({ cycle: row + 1, name: nameAt(net, i) })),
  };
}

export async function explainTrace(draft: Draft, problem: TraceProblem, members: readonly number[]): Promise<void> {
  const { circuit, model } = problem;
  const names = model.names(circuit);
  using sets = new StateSets(problem);
  const world: World = [];
  const row = await refutingRow(problem, sets, { members }, world);
  draft.diagnosis = row === undefined;
  if (row !== undefined) {
    draft.minimal = false;
    draft.refutation = {
      vector: row + 1,
      outputs: refutingNets(problem, members, row).map((net) => circuit.netNames[net]),
    };
    return;
  }
  using subsets = await TraceProposer.create(problem, sets, members);
  const smaller = members.length > 0 ? await subsets.next(members.length - 1) : undefined;
  draft.smaller = smaller?.map((member) => names[member]) ?? null;
  draft.minimal = !smaller;
  for (const member of members) {
    const own = model.fixed ? world : await latestWorld(problem, sets, members, member, world);
    draft.gates.push({ gate: names[member], ...(await roleOf(problem, sets, members, member, own)) });
  }
}

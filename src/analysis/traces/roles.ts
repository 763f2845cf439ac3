/** `explain` on a trace of cycles. */

import { inputsOf, UNKNOWN } from "../../circuit/circuit.js";
import { occurrenceAt } from "../../circuit/statements.js";
import { TraceEvidence } from "../../diagnosis/traces/evidence.js";
import { laneFaultsOf, type TraceProblem, type World } from "../../diagnosis/traces/problem.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { certainLanes, evaluate } from "../../simulation/simulate.js";
import type { GateExplanation } from "../explanation.js";
import { errorPathOf } from "./error-paths.js";

/** The measured nets that are certainly wrong on the row, or else all that were measured there. */
export async function traceRefutingNets(
  problem: TraceProblem,
  members: readonly number[],
  last: number,
): Promise<number[]> {
  const { trace } = problem;
  using simulator = new TraceSimulator(trace, 1, true);
  simulator.inject([laneFaultsOf(problem, members)]);
  for (const row of simulator.cycles()) if (row === last) break;
  const measured = trace.measured.filter((net) => trace.at(last, net) !== UNKNOWN);
  const wrong = measured.filter((net) => simulator.valueOf(net) === (trace.at(last, net) ^ 1));
  return wrong.length > 0 ? wrong : measured;
}

/** A world in which a free gate behaves well for as long as it can. */
async function latestWorld(
  evidence: TraceEvidence,
  members: readonly number[],
  member: number,
  any: World,
): Promise<World> {
  let [latest, possible, impossible] = [any, 0, evidence.problem.trace.rows + 1];
  while (possible + 1 < impossible) {
    const [until, world] = [(possible + impossible) >> 1, []];
    if ((await evidence.refute(members, world, { member, until })) !== undefined) impossible = until;
    else [latest, possible] = [world, until];
  }
  return latest;
}

/** The first row on which a fixed fault certainly changes its gate's output, or else the one by which it is needed. */
async function certainAct(
  evidence: TraceEvidence,
  members: readonly number[],
  member: number,
): Promise<number | undefined> {
  const { circuit, model, trace, context } = evidence.problem;
  const gate = model.gateOf(member);
  const needed = await evidence.refute(members.filter((other) => other !== member));
  using simulator = new TraceSimulator(trace, 1, true);
  simulator.inject([laneFaultsOf(evidence.problem, members)]);
  const [values, known] = [new Int32Array(circuit.size), new Int32Array(circuit.size)];
  for (const row of simulator.cycles()) {
    if (context.watch.due) await context.watch.pause();
    for (const input of inputsOf(circuit, gate))
      [values[input], known[input]] = [simulator.valueOf(input) & 1, Number(simulator.valueOf(input) !== UNKNOWN)];
    const differs = evaluate(circuit, gate, values) ^ simulator.valueOf(gate);
    if (row === needed || (trace.live[gate] && differs & certainLanes(circuit, gate, values, known) & 1)) return row;
  }
  return undefined;
}

async function roleOf(
  evidence: TraceEvidence,
  members: readonly number[],
  member: number,
  world: World,
): Promise<Omit<GateExplanation, "gate">> {
  const { problem } = evidence;
  const { circuit, model } = problem;
  const { stops, reached, ...found } = await errorPathOf(problem, members, world, member);
  const firstAct = model.fixed ? await certainAct(evidence, members, member) : found.firstAct;
  const flipFlops = new Set(circuit.memory.gate.filter((net) => circuit.gateNames[net]));
  const shown = stops.filter(({ net }, i) => i === 0 || i === stops.length - 1 || flipFlops.has(net));
  const nameAt = (net: number, i: number): string =>
    i > 0 && i === shown.length - 1
      ? circuit.netNames[net]
      : (occurrenceAt(circuit, net)?.name ?? circuit.gateNames[net]);
  const path = shown.map(({ row, net }, i) => ({ cycle: problem.numberOf(row), name: nameAt(net, i) }));
  const value = model.fixed ? (laneFaultsOf(problem, [member])[0].gives[0] as 0 | 1) : null;
  return {
    accountsFor: Array.from(reached, (net) => circuit.netNames[net]),
    values: firstAct === undefined ? [] : [{ vector: problem.numberOf(firstAct), value }],
    firstCycle: firstAct === undefined ? null : problem.numberOf(firstAct),
    // A flip-flop that holds the error through several steps of a row is named once.
    path:
      circuit.memory.timing || circuit.design
        ? path.filter((stop, i) => stop.cycle !== path[i - 1]?.cycle || stop.name !== path[i - 1].name)
        : path,
  };
}

export async function traceRoles(
  problem: TraceProblem,
  members: readonly number[],
  roles: GateExplanation[],
): Promise<boolean> {
  const names = problem.model.names(problem.circuit);
  using evidence = new TraceEvidence(problem);
  const world: World = [];
  await evidence.refute(members, world);
  for (const member of members) {
    const own = problem.model.fixed ? world : await latestWorld(evidence, members, member, world);
    roles.push({ gate: names[member], ...(await roleOf(evidence, members, member, own)) });
  }
  return false;
}

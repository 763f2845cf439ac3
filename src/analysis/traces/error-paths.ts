/** The path that a gate's error takes through the cycles, in one world that explains the trace. */

import { inputsOf, UNKNOWN } from "../../circuit/circuit.js";
import { netsOf } from "../../diagnosis/question/problem.js";
import { TraceEvidence } from "../../diagnosis/traces/evidence.js";
import { laneFaultsOf, type TraceProblem, type World } from "../../diagnosis/traces/problem.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { evaluate } from "../../simulation/simulate.js";

export interface Stop {
  readonly row: number;
  readonly net: number;
  readonly from?: Stop;
}

export interface ErrorPath {
  /** The first row on which the gate gives something else than its inputs call for. */
  firstAct?: number;
  /** From the gate to the first measured net that its error reaches. */
  stops: Stop[];
  /** Every measured net that it reaches. */
  readonly reached: Set<number>;
}

const [HEALTHY, FAULTY] = [0, 1];

/** Runs a healthy copy and a faulty one through the world, and yields each row once it has settled. */
function* bothCopies(
  problem: TraceProblem,
  simulator: TraceSimulator,
  members: readonly number[],
  world: World,
): Generator<number> {
  const { trace, model, circuit } = problem;
  if (model.fixed) simulator.inject([[], laneFaultsOf(problem, members)]);
  for (const run of trace.runs) {
    simulator.setState(trace.startOf(run));
    for (let row = run.first; row < run.end; row++) {
      const free = world[row].map((entry) => ({ gate: entry >> 1, gives: [entry & 1, entry & 1] as const }));
      if (!model.fixed) simulator.inject([[], free.filter(({ gate }) => gate >= circuit.inputCount)]);
      simulator.loadInputs(row);
      for (const { gate, gives } of free) if (gate < circuit.inputCount) simulator.hold(gate, gives[0]);
      simulator.wide.kernel.simulate();
      yield row;
      simulator.tick();
    }
  }
}

/** With `untilFirst` it ends at the first measured net. */
export async function errorPathOf(
  problem: TraceProblem,
  members: readonly number[],
  world: World,
  member: number,
  untilFirst = false,
): Promise<ErrorPath> {
  const { circuit, trace, live, context } = problem;
  const { state, next } = circuit.memory;
  using simulator = new TraceSimulator(trace, 2, false);
  const path: ErrorPath = { stops: [], reached: new Set() };
  const [values, gates] = [new Int32Array(circuit.size), netsOf(problem, [member])];
  let held = new Map<number, Stop>();
  for (const row of bothCopies(problem, simulator, members, world)) {
    if (context.watch.due) await context.watch.pause();
    const stops = row === trace.runOf(row).first ? new Map<number, Stop>() : held;
    const acting = gates.filter((gate) => {
      for (const input of inputsOf(circuit, gate)) values[input] = simulator.valueOf(input, FAULTY);
      return (evaluate(circuit, gate, values) & 1) !== simulator.valueOf(gate, FAULTY);
    });
    if (acting.length > 0) path.firstAct ??= row;
    for (let net = circuit.inputCount; net < circuit.size && acting.length + stops.size > 0; net++) {
      if (!live[net] || simulator.valueOf(net, HEALTHY) === simulator.valueOf(net, FAULTY)) continue;
      const acts = acting.includes(net);
      const from = acts ? undefined : stops.get(inputsOf(circuit, net).find((input) => stops.has(input)) ?? -1);
      if (!from && !acts) continue;
      // Once the path is known, a chain of stops would only hold memory.
      const stop = { row, net, from: path.reached.size > 0 ? undefined : from };
      stops.set(net, stop);
      if (trace.at(row, net) === UNKNOWN) continue;
      for (let at: Stop | undefined = stop; at && path.reached.size === 0; at = at.from) path.stops.unshift(at);
      path.reached.add(net);
    }
    if (untilFirst && path.reached.size > 0) break;
    held = new Map(
      trace.flipFlops.flatMap((i) => (stops.has(next[i]) ? [[state[i], stops.get(next[i]) as Stop]] : [])),
    );
  }
  return path;
}

/** Of each member, the path to the first measured net. */
export async function* traceErrorPaths(
  problem: TraceProblem,
  diagnoses: readonly (readonly number[])[],
): AsyncGenerator<number[]> {
  using evidence = new TraceEvidence(problem);
  for (const members of diagnoses) {
    const world: World = [];
    await evidence.refute(members, world);
    const nodes = [...netsOf(problem, members)];
    for (const member of members)
      nodes.push(...(await errorPathOf(problem, members, world, member, true)).stops.map(({ net }) => net));
    yield nodes;
  }
}

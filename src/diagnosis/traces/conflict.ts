/** Path tracing back through time, from the first measured net that is certainly wrong. */

import { UNKNOWN } from "../../circuit/circuit.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import type { LaneFault } from "../../simulation/fault.js";
import { controllingValue } from "../../simulation/simulate.js";
import { laneFaultsOf, type TraceProblem } from "./problem.js";

/** For the states on the way to the failure. */
const MOST_BYTES = 256 << 20;

/** Follows the marks of one cycle from `waiting` to the inputs. */
function traceCycle(
  { circuit }: TraceProblem,
  simulator: TraceSimulator,
  waiting: number[],
  seen: Int32Array,
  stamp: number,
  carried: Uint8Array,
): void {
  const { fanin, op, inputCount } = circuit;
  while (waiting.length > 0) {
    const net = waiting.pop() as number;
    if (seen[net] === stamp) continue;
    seen[net] = stamp;
    carried[net] |= 1 << simulator.valueOf(net);
    if (net < inputCount) continue;
    const control = controllingValue(op[net]);
    let decider = -1;
    for (let pin = fanin.start[net]; control !== undefined && pin < fanin.start[net + 1]; pin++) {
      const input = fanin.items[pin];
      // One that is on the trace already adds nothing to it.
      if (simulator.valueOf(input) === (control & 1) && (decider < 0 || seen[input] === stamp || input < inputCount))
        decider = input;
    }
    if (decider >= 0) waiting.push(decider);
    else for (let pin = fanin.start[net]; pin < fanin.start[net + 1]; pin++) waiting.push(fanin.items[pin]);
  }
}

/**
 * For each net, the values that it carries on the way to the failure on `failing`: bit 0 for a 0, and bit 1 for
 * a 1. Nothing means that the way is too long to keep.
 */
async function valuesOnTheWay(
  problem: TraceProblem,
  failing: number,
  faults: readonly LaneFault[],
): Promise<Uint8Array | undefined> {
  const { circuit, trace, context } = problem;
  const { first } = trace.runOf(failing);
  if ((failing - first) * (trace.flipFlops.length + 100) > MOST_BYTES) return undefined;
  using simulator = new TraceSimulator(trace, 1);
  simulator.inject([faults]);
  const states = [trace.startOf(trace.runOf(failing))];
  simulator.setState(states[0]);
  for (let row = first; row < failing; row++) {
    if (context.watch.due) await context.watch.pause();
    simulator.apply(row);
    simulator.tick();
    states.push(simulator.state);
  }
  const [carried, seen] = [new Uint8Array(circuit.size), new Int32Array(circuit.size)];
  const { state, next } = circuit.memory;
  let waiting: number[] | undefined;
  for (let row = failing; row >= first && waiting?.length !== 0; row--) {
    if (context.watch.due) await context.watch.pause();
    simulator.setState(states[row - first]);
    simulator.apply(row);
    const isWrong = (net: number): boolean =>
      trace.at(row, net) !== UNKNOWN && simulator.valueOf(net) === (trace.at(row, net) ^ 1);
    traceCycle(problem, simulator, waiting ?? trace.measured.filter(isWrong).slice(0, 1), seen, row + 1, carried);
    waiting = trace.flipFlops.flatMap((i) => (seen[state[i]] === row + 1 ? next[i] : []));
  }
  return carried;
}

/** Those of the members that change a value on the way to the failure that `faults` leave on the row `failing`. One is needed. */
export async function onTheWay(
  problem: TraceProblem,
  members: readonly number[],
  failing: number,
  faults: readonly LaneFault[] = [],
): Promise<number[]> {
  const carried = await valuesOnTheWay(problem, failing, faults);
  const changes = ({ gate, gives: [onZero, onOne] }: LaneFault): number =>
    (carried?.[gate] ?? 3) & (Number(onZero !== 0) + 2 * Number(onOne !== 1));
  return members.filter((member) => laneFaultsOf(problem, [member]).some(changes));
}

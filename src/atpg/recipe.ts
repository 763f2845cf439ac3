/** From one pattern that shows a fault to the few values that it takes, so that other faults can share a pattern with it. */

import { inputsOf } from "../circuit/circuit.js";
import { spread } from "../circuit/slice.js";
import { controllingValue } from "../simulation/simulate.js";
import type { FaultSimulator } from "./fault-simulator.js";
import type { Mode, Pattern } from "./mode.js";

export interface Recipe {
  readonly mode: Mode;
  /** Values of the healthy circuit under which the fault is sure to show. */
  readonly values: Int32Array;
  /** Values of inputs that give those. */
  readonly inputs: Int32Array;
}

const [HEALTHY, FAULTY] = [0, 1];

/** Goes back from the nodes through the inputs that give them their values in a lane, and lists those where it `ends`. */
function traceBack(
  simulator: FaultSimulator,
  lane: number,
  nodes: Iterable<number>,
  ends: (node: number) => boolean,
): number[] {
  const { logic } = simulator.faults;
  const reached = new Set(nodes);
  for (const node of reached) {
    if (ends(node)) continue;
    const [inputs, controlling] = [inputsOf(logic, node), controllingValue(logic.op[node])];
    const deciding = inputs.filter(
      (input) => controlling !== undefined && simulator.valueOf(input, lane) === (controlling & 1),
    );
    if (deciding.length === 0) for (const input of inputs) reached.add(input);
    else reached.add(deciding.find((input) => reached.has(input)) ?? deciding.find(ends) ?? deciding[0]);
  }
  return [...reached].filter(ends);
}

/** The nodes under whose values in the simulator the fault is sure to show. */
function nodesFor(simulator: FaultSimulator, fault: number): number[] {
  const { faults } = simulator;
  const [{ logic }, stem] = [faults, faults.stems[fault]];
  if (simulator.flip(stem, 1 << FAULTY) === 0)
    throw new Error("a pattern does not show the fault that it was made for");
  const [output, isAhead] = [simulator.wrong.data[0], new Uint8Array(logic.size)];
  spread(logic.fanout, [stem], isAhead);
  const sides = traceBack(simulator, FAULTY, [output], (node) => node === stem || !isAhead[node]);
  simulator.restore();
  return [...faults.needsOf(fault).map((need) => need >> 1), stem, ...sides, output];
}

/** The pattern must show all these faults, however its `FREE` inputs are set. */
export function recipeFor(simulator: FaultSimulator, faults: readonly number[], pattern: Pattern): Recipe {
  simulator.fill(pattern, () => 0);
  const nodes = new Set(faults.flatMap((fault) => nodesFor(simulator, fault)));
  const inputs = traceBack(simulator, HEALTHY, nodes, (node) => node < pattern.inputs.length);
  const assigned = (some: Iterable<number>): Int32Array =>
    Int32Array.from(some, (node) => 2 * node + simulator.valueOf(node, HEALTHY));
  return { mode: pattern.mode, values: assigned(nodes), inputs: assigned(inputs) };
}

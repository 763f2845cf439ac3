import { groupBy, sum } from "../support/collections.js";
import { type Circuit, inputPorts, isScanNotice } from "./circuit.js";
import { portMarks } from "./clocking/clocks.js";
import { type ClockSummary, describeClocks, describeLoops } from "./clocking/summary.js";
import { withStatements } from "./statements.js";

export interface CircuitSummary {
  readonly name: string;
  /** In port order, which is the order of bit strings. */
  readonly inputs: string[];
  readonly outputs: string[];
  readonly gates: number;
  /** For source: its statements, which `gates` and `types` then count too. */
  readonly statements?: number;
  /** The number of gates of each type, the commonest first. */
  readonly types: Record<string, number>;
  /** The most gates on a path. */
  readonly depth: number;
  /** With the latches. */
  readonly flipFlops: number;
  /** These are there only if the netlist has any. A `.bench` file's one implied clock is not listed. */
  readonly latches?: number;
  readonly clocks?: ClockSummary[];
  /** The nets of each loop of gates, which only `sequential` can follow. */
  readonly loops?: string[][];
  /** The nets that have several three-state drivers. */
  readonly buses?: string[];
  readonly warnings: string[];
}

/** Source is told by its own ports, and by its statements where a netlist has gates. */
function describeSource(circuit: Circuit, summary: CircuitSummary): CircuitSummary {
  const isPort = portMarks(circuit);
  const ports = {
    inputs: inputPorts(circuit).flatMap((net) => (isPort[net] ? circuit.netNames[net] : [])),
    outputs: summary.outputs.slice(0, circuit.portCount),
  };
  const warnings = summary.warnings.filter((text) => !isScanNotice(text));
  if (!circuit.design?.isMarked) return { ...summary, ...ports, warnings };
  const kinds = groupBy(new Set(withStatements(circuit, false).units?.values()), ({ type }) => type);
  const types = Array.from(kinds, ([kind, { length }]) => [kind, length] as const).sort((a, b) => b[1] - a[1]);
  const isOwn = (name: string): boolean => !name.startsWith("$first");
  const clocks = summary.clocks?.map((clock) => ({
    ...clock,
    rising: clock.rising.filter(isOwn),
    falling: clock.falling.filter(isOwn),
  }));
  const statements = sum(types.map(([, count]) => count));
  const flipFlops = circuit.flipFlops.filter(({ output }) => isOwn(circuit.netNames[output])).length;
  return {
    ...summary,
    ...ports,
    warnings,
    statements,
    gates: statements,
    types: Object.fromEntries(types),
    flipFlops,
    ...(clocks && { clocks }),
  };
}

export function describeCircuit(circuit: Circuit): CircuitSummary {
  const summary = describeNetlist(circuit);
  return circuit.design ? describeSource(circuit, summary) : summary;
}

function describeNetlist(circuit: Circuit): CircuitSummary {
  const { name, fanin, isGate, netNames, inputCount, flipFlops } = circuit;
  const types = new Map<string, number>();
  const depths = new Int32Array(circuit.size);
  let [gates, depth] = [0, 0];
  for (let net = inputCount; net < circuit.size; net++) {
    for (let i = fanin.start[net]; i < fanin.start[net + 1]; i++)
      depths[net] = Math.max(depths[net], depths[fanin.items[i]]);
    if (!isGate[net]) continue;
    gates++;
    depth = Math.max(depth, ++depths[net]);
    types.set(circuit.gateTypes[net], (types.get(circuit.gateTypes[net]) ?? 0) + 1);
  }
  const [clocks, latches] = [describeClocks(circuit), flipFlops.filter(({ isLatch }) => isLatch).length];
  return {
    name,
    inputs: inputPorts(circuit).map((net) => netNames[net]),
    outputs: Array.from(circuit.outputs, (net) => netNames[net]),
    gates,
    types: Object.fromEntries([...types].sort((a, b) => b[1] - a[1])),
    depth,
    flipFlops: flipFlops.length,
    ...(latches > 0 && { latches }),
    ...(clocks.some(({ kind }) => kind !== "implied") && { clocks }),
    ...(circuit.loops && { loops: describeLoops(circuit) }),
    ...(circuit.buses && { buses: circuit.buses.map((net) => netNames[net]) }),
    warnings: [...circuit.warnings],
  };
}

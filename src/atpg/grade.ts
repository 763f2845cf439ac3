/** The coverage of patterns that others have made, and of traces. */

import { type Circuit, isSequential, type SequentialCircuit, UNKNOWN } from "../circuit/circuit.js";
import { overTime } from "../circuit/memory.js";
import { type PinCircuit, withPins } from "../circuit/pins.js";
import type { Context } from "../sat/solver.js";
import { TraceSimulator } from "../simulation/cycles/simulator.js";
import { Trace } from "../simulation/cycles/trace.js";
import type { LaneFault } from "../simulation/fault.js";
import { setBit } from "../simulation/simulate.js";
import { vectorsToPass } from "../simulation/wide/simulator.js";
import { sum } from "../support/collections.js";
import { InputError, type Warn } from "../support/errors.js";
import type { Watch } from "../support/watch.js";
import { plural } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import type { Patterns } from "../tester/patterns.js";
import { type GradeResult, gradeResult } from "./coverage.js";
import { Faults } from "./faults.js";
import { Grader } from "./grader.js";
import { Logs } from "./logs.js";

/** The circuit with its flip-flops cut, as faults on gates and pins need it. */
export function scanned(circuit: Circuit): Circuit {
  refuseStatements(circuit);
  if (isSequential(overTime(circuit.pins?.plain ?? circuit, false)))
    throw new InputError(
      `${circuit.name} has flip-flops that a tester cannot set. Synthesise it to a netlist with scan chains first`,
    );
  return circuit.pins?.plain ?? circuit;
}

export function refuseStatements({ design, name }: Circuit): void {
  if (design?.isMarked)
    throw new InputError(
      `stuck-at faults lie on gates, and ${name} was read as statements. Give readCircuit the option sites: "gates"`,
    );
}

type OnShare = (share: number) => void;

export async function gradePatterns(patterns: Patterns, context: Context, onShare?: OnShare): Promise<GradeResult> {
  const { circuit, points, protocol, expected } = patterns;
  const grader = new Grader(
    circuit,
    points.map(({ net }) => net),
    protocol,
  );
  const { logs } = await grader.grade(patterns, context, (row) => onShare?.(row / expected.vectors));
  return gradeResult(grader.faults, logs, expected.vectors);
}

const MOST_COPIES = 1024;

/** The outputs that a trace never gives are compared as a healthy circuit has them. */
function comparedNets(trace: Trace): { net: number; isGiven: boolean }[] {
  const given = new Set(trace.measured);
  const nets = new Set([...trace.circuit.outputs, ...given]);
  return [...nets].filter((net) => net >= trace.circuit.inputCount).map((net) => ({ net, isGiven: given.has(net) }));
}

/** Each copy of the circuit has one fault, but for the first. A value counts where both it and the healthy one are certain. */
export async function gradeTraces(
  netlist: SequentialCircuit,
  devices: readonly Device[],
  watch: Watch,
  warn: Warn,
  onShare?: OnShare,
): Promise<GradeResult> {
  const circuit = withPins(netlist) as PinCircuit & SequentialCircuit;
  const traces = devicesFor(circuit, devices).map((device) => new Trace(circuit, device, circuit.outputs));
  const faults = new Faults(circuit, [
    ...circuit.outputs,
    ...circuit.memory.next,
    ...traces.flatMap(({ measured }) => measured),
  ]);
  const [logs, copies, contradicted] = [
    new Logs(faults.count),
    Math.min(MOST_COPIES, vectorsToPass(circuit)),
    new Set<number>(),
  ];
  for (let first = 0; first < faults.count; first += copies - 1) {
    const stuck = faults.sites
      .slice(first, first + copies - 1)
      .map((site): LaneFault[] => [{ gate: site >> 1, gives: [site & 1, site & 1] }]);
    let time = 0;
    for (const trace of traces) {
      using simulator = new TraceSimulator(trace, stuck.length + 1);
      simulator.inject([[], ...stuck]);
      const [nets, open, faultIn] = [comparedNets(trace), new Int32Array(simulator.words), new Map<number, number>()];
      for (const i of stuck.keys()) faultIn.set(simulator.wide.laneOf(i + 1), first + i);
      for (const lane of faultIn.keys()) setBit(open, lane);
      for (const step of simulator.cycles()) {
        onShare?.(first / faults.count);
        if (watch.due) await watch.pause();
        time++;
        for (const { net, isGiven } of trace.isSampled(step) ? nets : []) {
          const healthy = simulator.valueOf(net);
          if (isGiven && healthy !== UNKNOWN && trace.at(step, net) === 1 - healthy)
            contradicted.add(time * circuit.size + net);
          if (isGiven && trace.at(step, net) !== healthy) continue;
          for (const lane of simulator.lanesOff(net, healthy, false, open))
            logs.add(faultIn.get(lane) as number, time, net, 1);
        }
      }
    }
  }
  if (contradicted.size > 0)
    warn(`left out ${plural(contradicted.size, "expected value")} that the simulation of ${circuit.name} contradicts`);
  return gradeResult(faults, logs, sum(devices.map(({ vectors }) => vectors)));
}

/** A race excuses either value. Where that is all that lets a device pass, its verdict must say so. */

import { type Circuit, isSequential } from "../../circuit/circuit.js";
import { plural, printable } from "../../support/words.js";
import { type Device, withDropped } from "../../tester/device.js";
import { TraceSimulator } from "./simulator.js";
import { Trace } from "./trace.js";

/** Each measured value that the healthy circuit contradicts, as `row * size + net` by the user's row. With `isOrderly` nothing comes late. */
function contradicted(trace: Trace, isOrderly: boolean): Set<number> {
  const { size, memory } = trace.circuit;
  using simulator = new TraceSimulator(trace, 1);
  const found = new Set<number>();
  for (const row of simulator.cycles(isOrderly ? memory.timing?.choices : []))
    for (const net of trace.measured)
      if ((simulator.valueOf(net) ^ trace.at(row, net)) === 1) found.add(trace.givenRow(row) * size + net);
  return found;
}

export function withRaces(circuit: Circuit, device: Device): Device {
  if (!isSequential(circuit) || !circuit.memory.timing?.choices.length) return device;
  const trace = new Trace(circuit, device);
  const orderly = [...contradicted(trace, true)];
  const certain = orderly.length > 0 ? contradicted(trace, false) : undefined;
  const [first, ...others] = orderly.filter((place) => !certain?.has(place));
  if (first === undefined) return device;
  const where = `${printable(circuit.netNames[first % circuit.size])} in row ${Math.floor(first / circuit.size) + 1}`;
  return withDropped(device, [
    { kind: "values", what: `${plural(others.length + 1, "value")} that a race may have decided, first ${where}` },
  ]);
}

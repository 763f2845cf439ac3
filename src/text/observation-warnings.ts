/** What makes an answer vaguer or wrong without making it look so. */

import { type Circuit, faninCone, inputPorts, UNKNOWN } from "../circuit/circuit.js";
import { hasCycles } from "../circuit/memory.js";
import { listed, plural, printable } from "../support/words.js";
import { type Device, isEverKnown, levelsOf } from "../tester/device.js";
import { logOf } from "../tester/fail-log.js";

function missingInputs(circuit: Circuit, layouts: readonly Device[]): string[] {
  const { fanout, netNames, memory } = circuit;
  // A clock that reaches nothing but flip-flops needs no column.
  const matters = memory && faninCone(circuit, [...circuit.outputs, ...memory.next]);
  const isRead = (net: number): boolean => fanout.start[net + 1] > fanout.start[net] && matters?.[net] !== 0;
  for (const { nets, clock } of layouts) {
    const given = new Set([...nets, memory?.timing && (circuit.netByName.get(clock ?? "") ?? memory.clock?.net)]);
    const missing = inputPorts(circuit).filter((net) => !given.has(net) && isRead(net));
    if (missing.length === 0) continue;
    const names = listed(missing.map((net) => printable(netNames[net])));
    return [`no values are given for ${plural(missing.length, "input")}, taken as unknown: ${names}`];
  }
  return [];
}

export function unseenFlipFlops(circuit: Circuit, layouts: readonly Device[]): string[] {
  const { flipFlops, outputs, portCount } = circuit.pins?.plain ?? circuit;
  // One that is a port says nothing of whether the others could be loaded.
  const ports = new Set(outputs.subarray(0, portCount));
  const states = new Set(flipFlops.map(({ output }) => output));
  const hidden = [...states].some((net) => !ports.has(net));
  const isGiven = (device: Device): boolean =>
    device.nets.some((net, column) => states.has(net) && !(hidden && ports.has(net)) && isEverKnown(device, column));
  if (states.size === 0 || layouts.some(isGiven)) return [];
  return ["the observations give no flip-flop's value. If their rows are consecutive clock cycles, use --sequential"];
}

/** A circuit that is followed step by step takes such rows as moments. */
function runningClock({ memory, netNames }: Circuit, layouts: readonly Device[]): string[] {
  const clock = memory?.clock?.net ?? -1;
  if (memory?.timing || !layouts.some((device) => levelsOf(device, clock).length > 1)) return [];
  return [
    `the clock ${printable(netNames[clock])} is 0 on some rows and 1 on others, but each row is taken as a whole cycle. Keep only the rows just before its edges`,
  ];
}

function stillClock({ memory, netNames }: Circuit, layouts: readonly Device[]): string[] {
  const isStill = (net: number): boolean =>
    layouts.some((device) => !device.clock && device.vectors > 1 && levelsOf(device, net).length === 1);
  const still = memory?.clock ? undefined : memory?.timing?.clocks.find(isStill);
  if (still === undefined) return [];
  return [
    `the clock ${printable(netNames[still])} never changes, and with several clocks a row is a moment. If the rows are its cycles, name it with --clock`,
  ];
}

function emptyCycles(devices: readonly Device[]): string[] {
  for (const { name, nets, values, vectors } of devices) {
    for (let row = 0; row < vectors; row++)
      if (values.subarray(row * nets.length, (row + 1) * nets.length).every((value) => value === UNKNOWN))
        return [
          `row ${row + 1} of ${printable(name)} holds no value, and counts as a clock cycle. If it is none, remove it`,
        ];
  }
  return [];
}

/** Only `locate` models shifting. To the others, a device that fails in nothing else looks healthy. */
function shiftFailures(devices: readonly Device[]): string[] {
  const names = devices.filter(({ scan }) => scan?.shiftFailures.length).map(({ name }) => printable(name));
  if (names.length === 0) return [];
  return [
    `${listed(names)} ${names.length > 1 ? "fail" : "fails"} in shifting alone, so a scan chain is likely broken. This command leaves those failures out and blames only logic: use circdiag locate`,
  ];
}

export function observationWarnings(circuit: Circuit, devices: readonly Device[], blamesLogicOnly: boolean): string[] {
  // The devices of one file share their columns.
  const layouts = [...new Map(devices.map((device) => [device.nets, logOf(device)?.expected ?? device])).values()];
  return [
    ...missingInputs(circuit, layouts),
    ...unseenFlipFlops(circuit, layouts),
    ...runningClock(circuit, layouts),
    ...stillClock(circuit, layouts),
    ...(hasCycles(circuit) ? emptyCycles(devices) : []),
    ...(blamesLogicOnly ? shiftFailures(devices) : []),
  ];
}

/** Instances of library cells in a Verilog module. */

import { plural, printable } from "../../../support/words.js";
import { isStandard, portsOf } from "../cells/library.js";
import { GROUND, isSupply, POWER, type StandardCell } from "../cells/standard.js";
import type { Cell } from "../cells/table.js";
import type { Scope } from "./scope.js";
import { emptyModule, type Instance, type Module } from "./syntax.js";

/** A module that has only a cell's ports. */
export function shellOf(cell: Cell | StandardCell): Module {
  const shell = emptyModule(cell.name, 0);
  const outputs = isStandard(cell) ? cell.outputs.map(({ pin }) => pin) : Object.keys(cell.outputs);
  for (const pin of portsOf(cell)) {
    shell.ports.push(pin);
    shell.declarations.set(pin, { direction: outputs.includes(pin) ? "output" : "input", line: 0 });
  }
  return shell;
}

/** Libraries often leave out their fillers and taps, which touch nothing but the supplies. */
export function fillerOf({ type, ports, connections }: Instance): StandardCell | undefined {
  const isIdle = connections.every((net, i) => !net || POWER.test(ports?.[i] ?? "") || GROUND.test(ports?.[i] ?? ""));
  if (!isIdle || !/fill|tap|decap|endcap/i.test(type)) return undefined;
  return { name: type, inputs: [], states: [], outputs: [] };
}

/** The instance with its pins by name, less the power pins, whose nets are noted as supplies. */
export function withoutSupplies(scope: Scope, instance: Instance, cell: StandardCell): Instance {
  const { connections } = instance;
  const pins = instance.ports ?? (connections.some(Boolean) ? cell.order : []);
  if (!pins) throw scope.error(byNameOnly(cell.name));
  if (pins.length > 0 && pins.length !== connections.length)
    throw scope.error(
      `${printable(cell.name)} has ${plural(pins.length, "port")}, but ${connections.length} are given`,
    );
  const isKept = pins.map((pin) => !isSupply(cell, pin));
  connections.forEach((connection, i) => {
    if (!isKept[i] && connection?.kind === "name")
      for (const net of scope.targets(connection)) scope.builder.supply(net);
  });
  return { ...instance, ports: pins.filter((_, i) => isKept[i]), connections: connections.filter((_, i) => isKept[i]) };
}

export const byNameOnly = (type: string): string =>
  `libraries order the pins of ${printable(type)} differently, so connect them by name, or add its definition`;

/** A primitive is a gate, and so is each bit of an `assign` that computes. */

import { Op } from "../../../circuit/circuit.js";
import { ONE, type Term, Terms } from "../../../circuit/functions.js";
import { arityFault, type GateType, gateType } from "../../../circuit/gate-types.js";
import { plural } from "../../../support/words.js";
import { addRegisters } from "./registers.js";
import type { Scope } from "./scope.js";
import { type Assignment, type Expression, type Instance, type Module, widthOf } from "./syntax.js";
import { PRIMITIVES } from "./top.js";

/** Only an instance of a module or a cell means something else in a netlist than in a cell's model. */
export function addItem(scope: Scope, item: Module["items"][number], instantiate: (instance: Instance) => void): void {
  scope.at = { file: scope.module.file, line: item.line };
  if (item.kind === "register") addRegisters(scope, item);
  else if (item.kind !== "instance") addAssignment(scope, item);
  else if (PRIMITIVES.has(item.type)) addPrimitive(scope, item);
  else instantiate(item);
}

function addAssignment(scope: Scope, { kind, target, value }: Assignment): void {
  const { builder } = scope;
  const nets = scope.targets(target);
  const bits = scope.bits(value, nets.length);
  const terms = new Terms(builder, scope.at);
  nets.forEach((net, i) => {
    if (kind === "pull") builder.pulls.set(net, bits[0] === ONE ? 1 : 0);
    else if (kind === "supply") builder.ideal(net, bits[0] === ONE ? Op.And : Op.Or, [], scope.at);
    else if (typeof bits[i] === "number" && value.kind !== "operator") builder.ideal(net, Op.And, [bits[i]], scope.at);
    else terms.gate(net, bits[i], "EXPRESSION", true);
  });
}

function addPrimitive(scope: Scope, instance: Instance): void {
  const { builder } = scope;
  const { type: name, connections, ports } = instance;
  const type = gateType(name) as GateType;
  if (ports || connections.includes(undefined))
    throw scope.error(`${name} takes its output and then its inputs, by position`);
  const terminals = connections as Expression[];
  const copies = widthOf(instance);
  const bits = terminals.map((terminal): Term[] => {
    const found = scope.width(terminal);
    if (found !== 1 && found !== copies && (terminal.kind !== "constant" || terminal.sized))
      throw scope.error(`a terminal of ${name} has ${plural(copies, "bit")}, but is given ${found}`);
    return scope.bits(terminal, found === copies ? copies : 1);
  });
  // A buffer or an inverter may drive several nets.
  const outputs = type.mostInputs === 1 ? Math.max(1, bits.length - 1) : 1;
  const fault = arityFault(type, bits.length - outputs);
  if (fault) throw scope.error(fault);
  const terms = new Terms(builder, scope.at);
  const targets = terminals.slice(0, outputs).map((terminal) => scope.targets(terminal));
  for (let copy = 0; copy < copies; copy++) {
    const inputs = bits.slice(outputs).map((given) => terms.net(given[copy] ?? given[0]));
    for (const nets of targets) builder.gate(nets[copy] ?? nets[0], type, inputs, scope.at);
  }
}

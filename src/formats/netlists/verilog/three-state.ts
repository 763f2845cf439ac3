/** Verilog's own three-state drivers: `bufif1` and its kin, and an `assign` of `z`. Each is placed as a cell. */

import type { CircuitBuilder } from "../../../circuit/builder.js";
import type { Position } from "../../../circuit/draft.js";
import { inverse, someOf, type Term, Terms } from "../../../circuit/functions.js";
import { addTo } from "../../../support/collections.js";
import type { Placer } from "../cells/place.js";
import type { StandardCell } from "../cells/standard.js";
import type { Scope } from "./scope.js";
import type { Expression, Module } from "./syntax.js";

const [DATA, ENABLE] = [0, 1];

export function threeStateCell(name: string): StandardCell | undefined {
  const [, kind, level] = /^(buf|not)if([01])$/.exec(name) ?? [];
  if (!kind) return undefined;
  const output = {
    pin: "Y",
    logic: kind === "buf" ? DATA : inverse(DATA),
    off: level === "1" ? inverse(ENABLE) : ENABLE,
  };
  return { name, inputs: ["A", "EN"], states: [], outputs: [output], order: ["Y", "A", "EN"] };
}

interface Driver {
  readonly on: Term;
  readonly value: Term;
  readonly at: Position;
  /** The whole expression, with `z` as unknown. */
  readonly alone: Term;
}

export class FloatingAssignments {
  private readonly drivers = new Map<number, Driver[]>();

  /** Returns whether the item is one: `assign y = on ? value : 'bz`, or the other way round. */
  take(scope: Scope, item: Module["items"][number]): boolean {
    if (item.kind !== "assign" || item.value.kind !== "operator" || item.value.operator !== "?") return false;
    const [condition, ...arms] = item.value.of;
    const off = arms.findIndex(floats);
    if (off < 0) return false;
    const at = { file: scope.module.file, line: item.line };
    scope.at = at;
    const nets = scope.targets(item.target);
    // A short z that has a size is extended with 0.
    if (scope.width(arms[off]) < nets.length && (arms[off].kind !== "constant" || arms[off].sized)) return false;
    const [select, values] = [someOf(scope.bits(condition)), scope.bits(arms[1 - off], nets.length)];
    const whole = scope.bits(item.value, nets.length);
    for (const [i, net] of nets.entries())
      addTo(this.drivers, net, { on: off ? select : inverse(select), value: values[i], at, alone: whole[i] });
    return true;
  }

  /** To be called when every other driver is known. The only driver of a net is a gate like any other `assign`. */
  place(builder: CircuitBuilder, placer: Placer): void {
    const cell = threeStateCell("bufif1") as StandardCell;
    for (const [net, drivers] of this.drivers)
      for (const { on, value, at, alone } of drivers) {
        const terms = new Terms(builder, at);
        if (drivers.length === 1 && !placer.drives(net) && !builder.pulls.has(net))
          terms.gate(net, alone, "EXPRESSION", true);
        else {
          const nets: Record<string, number> = { Y: net, A: terms.net(value), EN: terms.net(on) };
          placer.place({
            cell,
            name: `${builder.nameOf(net)}@${at.line}`,
            isAnonymous: true,
            netOf: (pin) => nets[pin],
            at,
          });
        }
      }
  }
}

const floats = (expression: Expression): boolean =>
  expression.kind === "constant"
    ? expression.floats === true
    : expression.kind === "concatenation" && expression.of.every(floats);

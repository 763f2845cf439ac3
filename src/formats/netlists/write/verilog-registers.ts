/**
 * What a register takes has no gate of its own that could be changed. So for a repair it is led through a wire, and
 * afterwards the wires that are not needed go again.
 */

import type { Circuit } from "../../../circuit/circuit.js";
import { assignmentsIn, type Span } from "../../rtl/outline.js";
import { unescaped } from "../verilog/tokens.js";
import { type Splice, spliced } from "./rework.js";
import type { Instance } from "./verilog-instances.js";

export interface Exposed {
  readonly text: string;
  /** What users call the place of such a wire. */
  nameOf(net: string): string;
  restored(text: string): string;
}

const WIRE = /\bfix_in\d+\b/g;
const PLAIN = /^(\\\S+ |[\w$']+)(\[\d+\])?$/;

export function exposed(circuit: Circuit, text: string, instances: readonly Instance[]): Exposed | undefined {
  const { flipFlops, netByName, gateNames } = circuit;
  const cells = new Map(flipFlops.map((one) => [one.name, one]));
  const [splices, places]: [Splice[], Map<string, { label: string; text: string; isPin: boolean }>] = [[], new Map()];
  for (const home of text.includes("fix_in") ? [] : new Map(instances.map((one) => [one.module, one])).values()) {
    const { cursor, module, prefix } = home;
    const expose = (item: Span, value: Span, width: number, label: string, isPin: boolean): void => {
      const [name, at] = [`fix_in${places.size + 1}`, cursor.tokens[item.from].start];
      const [{ start }, last] = [cursor.tokens[value.from], cursor.tokens[value.to - 1]];
      const end = last.end + Number(last.text[0] === "\\");
      places.set(name, { label, text: text.slice(start, end), isPin });
      const wire = `wire ${width > 1 ? `[${width - 1}:0] ` : ""}${name}; assign ${name} = ${text.slice(start, end)}; `;
      splices.push({ start: at, end: at, text: wire }, { start, end, text: name });
    };
    for (const block of module.processes.filter(({ events }) => /edge$/.test(cursor.textAt(events[0]?.from))))
      for (const { target, value } of assignmentsIn(block.body))
        if (!/^[\d']/.test(cursor.textAt(value.from)))
          expose(block, value, home.bitsOf(target).length, unescaped(cursor.texts(target).join("")), false);
    for (const one of module.instantiations) {
      const cell = cells.get(prefix + one.names[0]);
      for (const { port, value } of cell ? one.connections : []) {
        const net = netByName.get(home.whole(unescaped(cursor.texts(value).join(""))));
        if (net !== undefined && net !== cell?.output && net !== cell?.clock && gateNames[net] !== cell?.name)
          expose(one, value, 1, `${one.names[0]}/${port}`, true);
      }
    }
  }
  const restored = (edited: string): string => {
    const values = new Map<string, string>();
    const bare = edited.replace(/wire (?:\[\d+:0\] )?(fix_in\d+); assign \1 = ([^;]*); /g, (all, name, value) => {
      const place = places.get(name);
      if (place?.isPin && value !== place.text && !PLAIN.test(value)) return all;
      values.set(name, value);
      return "";
    });
    return bare.replace(WIRE, (name) => values.get(name) ?? name);
  };
  const nameOf = (net: string): string => net.replace(WIRE, (name) => places.get(name)?.label ?? name);
  return places.size > 0 ? { text: spliced(text, splices), nameOf, restored } : undefined;
}

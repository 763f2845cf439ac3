/** A change to a netlist, and its gates as each format writes them. */

import { type Circuit, faninCone, inverts, Op, withoutInversion } from "../../../circuit/circuit.js";
import { range } from "../../../support/collections.js";

export interface NewGate {
  /** Of its net. */
  readonly name: string;
  readonly op: number;
  readonly inputs: readonly string[];
}

export interface Rework {
  /** Those for the changed nets, and further ones. */
  readonly gates: readonly NewGate[];
  /** Nets of the netlist whose gates go: those that get a new one, and those that nothing reads any more. */
  readonly changed: readonly number[];
  readonly dead: readonly number[];
}

/** Changes the text of a netlist in place, so that all else stays as the user wrote it. */
export interface Editor {
  /** Whether the net has a name in the text, and whether one statement of its own drives it. */
  canRead(net: number): boolean;
  canChange(net: number): boolean;
  /** Ways to write it, the nicest first. Each must be checked, since a module may stand for several instances. */
  versions(rework: Rework): Iterable<Version>;
}

/** A netlist's text, with what has been done to it. */
export interface Version extends Rework {
  readonly text: string;
  /** The text that was edited, if that is not the draft's own. */
  readonly base?: string;
  readonly note?: string;
}

/** What concerns the nets that can be edited. A dead one that must stay keeps all that it reads. */
export function partOf(
  circuit: Circuit,
  { gates, changed, dead }: Rework,
  canEdit: (net: number) => boolean,
  canRemove = canEdit,
): Rework {
  const [own, byName] = [changed.filter(canEdit), new Map(gates.map((gate) => [gate.name, gate]))];
  const needed = new Set(own.map((net) => circuit.netNames[net]));
  for (const name of needed)
    for (const input of byName.get(name)?.inputs ?? []) if (!circuit.netByName.has(input)) needed.add(input);
  const kept = faninCone(
    circuit,
    dead.filter((net) => !canEdit(net) || !canRemove(net)),
  );
  return { gates: gates.filter(({ name }) => needed.has(name)), changed: own, dead: dead.filter((net) => !kept[net]) };
}

export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function spliced(text: string, splices: readonly Splice[]): string {
  const sorted = splices.toSorted((a, b) => a.start - b.start);
  const pieces = sorted.flatMap((splice, i) => [text.slice(sorted[i - 1]?.end ?? 0, splice.start), splice.text]);
  return pieces.join("") + text.slice(sorted.at(-1)?.end ?? 0);
}

/** Each changed net's statement gives way to its gate, the first with all further gates before it. A dead one goes with its line. */
export function splicesOf(
  text: string,
  { gates, changed, dead }: Rework,
  placeOf: (net: number) => (Omit<Splice, "text"> & { readonly name: string }) | undefined,
  written: (gate: NewGate, net?: number) => string,
): Splice[] {
  const places = changed.flatMap((net) => ({ net, ...(placeOf(net) as NonNullable<ReturnType<typeof placeOf>>) }));
  const own = new Map(gates.map((gate) => [gate.name, gate]));
  const further = gates.filter(({ name }) => !places.some((place) => place.name === name));
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const indentAt = (start: number): string => /[ \t]*$/.exec(text.slice(Math.max(0, start - 80), start))?.[0] ?? "";
  const replaced = places.map(({ net, name, start, end }, i) => {
    const lines = [...(i === 0 ? further.map((gate) => written(gate)) : []), written(own.get(name) as NewGate, net)];
    return { start, end, text: lines.join("\n").replaceAll("\n", newline + indentAt(start)) };
  });
  const removed = dead.flatMap((net) => {
    const { start = 0, end = 0 } = placeOf(net) ?? {};
    const [from, rest] = [start - indentAt(start).length, /^[ \t]*\r?\n/.exec(text.slice(end, end + 80))];
    const isLine = rest !== null && text[from - 1] === "\n";
    return end === 0 ? [] : { start: isLine ? from : start, end: end + (isLine ? rest[0].length : 0), text: "" };
  });
  return [...replaced, ...removed];
}

/** The value of a gate without inputs. */
export const constantOf = ({ op }: NewGate): number => Number(withoutInversion(op) === Op.And) ^ inverts(op);

export const typeOf = ({ op, inputs }: NewGate): string =>
  inputs.length === 1 ? ["buf", "not"][inverts(op)] : ["and", "nand", "or", "nor", "xor", "xnor"][op];

export const benchGate = (gate: NewGate): string =>
  gate.inputs.length === 0
    ? `${gate.name} = ${constantOf(gate) ? "vdd" : "gnd"}`
    : `${gate.name} = ${typeOf(gate).toUpperCase().replace("BUF", "BUFF")}(${gate.inputs.join(", ")})`;

export function blifGate(gate: NewGate): string {
  const { name, op, inputs } = gate;
  if (inputs.length === 0) return `.names ${name}${constantOf(gate) ? "\n1" : ""}`;
  const kind = withoutInversion(op);
  const parities = (): string[] =>
    range(0, 2 ** inputs.length)
      .map((row) => row.toString(2).padStart(inputs.length, "0"))
      .filter((row) => row.replaceAll("0", "").length % 2 === 1);
  const rows = kind === Op.Xor ? parities() : [(kind === Op.And ? "1" : "0").repeat(inputs.length)];
  const value = Number(kind !== Op.Or) ^ inverts(op);
  return [`.names ${inputs.join(" ")} ${name}`, ...rows.map((row) => `${row} ${value}`)].join("\n");
}

export const verilogName = (name: string): string =>
  /^[A-Za-z_][\w$]*$/.test(name) && !KEYWORD.test(name) ? name : `\\${name} `;

const KEYWORD =
  /^(n?and|n?or|xn?or|not|buf|input|output|inout|wire|reg|assign|module|endmodule|always|begin|end|if|else|case|for|integer|signed)$/;

/** `refer` gives a net as Verilog names it. */
export const verilogGate = (gate: NewGate, refer: (name: string) => string, instance = ""): string =>
  gate.inputs.length === 0
    ? `assign ${refer(gate.name)} = 1'b${constantOf(gate)};`
    : `${typeOf(gate)} ${instance && `${instance} `}(${[gate.name, ...gate.inputs].map(refer).join(", ")});`;

export function verilogExpression(gate: NewGate, refer: (name: string) => string): string {
  const { op, inputs } = gate;
  if (inputs.length === 0) return `1'b${constantOf(gate)}`;
  const terms = inputs.map(refer).join(` ${"&|^"[op >> 1]} `);
  return !inverts(op) ? terms : inputs.length > 1 ? `~(${terms})` : `~${terms}`;
}

/** AIGER, in ASCII (`aag`) and binary (`aig`). Each AND is a gate; the inversions on its edges cannot fail. */

import { CircuitBuilder, MOST_NODES } from "../../circuit/builder.js";
import { type Circuit, Op } from "../../circuit/circuit.js";
import { GATE } from "../../circuit/gate-types.js";
import type { Buffer } from "../../host/index.js";
import { formatNumber, quoted } from "../../support/words.js";
import { type Source, stemOf } from "../source.js";

/** A binary file's inputs take no bytes, so nothing else would bound them. */
const MOST_UNREAD_INPUTS = 1_000_000;

export const looksLikeAiger = (bytes: Buffer): boolean => /^a[ai]g +\d/.test(bytes.toString("latin1", 0, 20));

interface Entry {
  readonly literals: readonly number[];
  readonly line: number;
}

class Cursor {
  line = 0;
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly builder: CircuitBuilder,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  text(): string {
    const end = this.bytes.indexOf(10, this.at) + 1 || this.bytes.length;
    const text = this.bytes.toString("utf8", this.at, Math.min(end, this.at + 10_000)).trim();
    this.at = end;
    this.line++;
    return text;
  }

  /** A line of at least `fewest` numbers, none above `largest`. */
  entry(what: string, fewest: number, most: number, largest: number): Entry {
    const text = this.done ? undefined : this.text();
    const literals = /^\d+(\s+\d+)*$/.test(text ?? "") ? (text as string).split(/\s+/).map(Number) : [];
    if (literals.length < fewest || literals.length > most) {
      throw this.builder.error(
        `expected ${what}, found ${text === undefined ? "the end of the file" : quoted(text)}`,
        this,
      );
    }
    if (literals.some((literal) => literal > largest))
      throw this.builder.error(`a literal here is above ${largest}, the largest that the header allows`, this);
    return { literals, line: this.line };
  }

  /** A binary gate's input, as its distance below `from`. */
  below(from: number): number {
    let distance = 0;
    for (let scale = 1; !this.done && scale < 2 ** 35; scale *= 128) {
      const byte = this.bytes[this.at++];
      distance += (byte & 127) * scale;
      if (byte < 128 && distance <= from) return from - distance;
      if (byte < 128) break;
    }
    throw this.builder.error("the binary AND gates are damaged or cut short", { line: this.line + 1 });
  }
}

function readSections(
  cursor: Cursor,
  builder: CircuitBuilder,
  size: number,
): Record<"i" | "l" | "o" | "b" | "a", Entry[]> {
  const [magic, ...fields] = cursor.text().split(/\s+/);
  const [most, inputs, latches, outputs, ands, bad = 0, ...liveness] = fields.map(Number);
  const fail = (cause: string): never => {
    throw builder.error(cause, cursor);
  };
  if (fields.length < 5 || !fields.every((field) => /^\d+$/.test(field)))
    fail(`expected the header "${magic} M I L O A"`);
  if (liveness.some((count) => count > 0)) fail("invariant, justice and fairness constraints are not supported");
  if (most > MOST_NODES)
    fail(`the header counts ${fields[0]} variables, more than the limit of ${formatNumber(MOST_NODES)}`);
  const binary = magic === "aig";
  if (latches + outputs + bad + ands > size || inputs > size + (binary ? MOST_UNREAD_INPUTS : 0))
    fail("the header counts more than the file can hold");
  if (binary && most !== inputs + latches + ands) fail("in a binary file, M must be I + L + A");
  const largest = 2 * most + 1;
  const section = (count: number, read: (i: number) => Entry): Entry[] =>
    Array.from({ length: count }, (_, i) => read(i));
  const literal = (what: string) => (): Entry => cursor.entry(what, 1, 1, largest);
  const i = section(
    inputs,
    binary ? (index) => ({ literals: [2 * (index + 1)], line: 1 }) : literal("an input's literal"),
  );
  const l = section(latches, (index) => {
    const { literals, line } = cursor.entry("a latch", binary ? 1 : 2, binary ? 2 : 3, largest);
    return { literals: binary ? [2 * (inputs + index + 1), ...literals] : literals, line };
  });
  const [o, b] = [section(outputs, literal("an output's literal")), section(bad, literal("a bad state's literal"))];
  const a = section(ands, (index) => {
    if (!binary) return cursor.entry("an AND gate's three literals", 3, 3, largest);
    const output = 2 * (inputs + latches + index + 1);
    const first = cursor.below(output);
    return { literals: [output, first, cursor.below(first)], line: cursor.line + 1 };
  });
  return { i, l, o, b, a };
}

function readSymbols(cursor: Cursor, builder: CircuitBuilder): Map<string, string> {
  const symbols = new Map<string, string>();
  while (!cursor.done) {
    const text = cursor.text();
    const symbol = /^([ilob]\d+) +(.+)$/.exec(text);
    if (symbol) symbols.set(symbol[1], symbol[2]);
    else if (text.startsWith("c")) break;
    else if (text !== "")
      throw builder.error(
        `expected a symbol such as "i0 name", or "c", found ${quoted(text)}. Does the header miscount?`,
        cursor,
      );
  }
  return symbols;
}

export function parseAiger({ file, bytes }: Source): Circuit {
  const builder = new CircuitBuilder(file);
  const cursor = new Cursor(bytes, builder);
  const sections = readSections(cursor, builder, bytes.length);
  const symbols = readSymbols(cursor, builder);
  const nameOf = (kind: string, index: number): string => symbols.get(kind + index) ?? kind + index;
  const nets = new Map<number, number>();
  const define = (entry: Entry, name: string): number => {
    const [literal] = entry.literals;
    if (literal < 2 || literal % 2 === 1 || nets.has(literal))
      throw builder.error(`literal ${literal} cannot be defined: it is constant, negated or defined already`, entry);
    nets.set(literal, builder.newNet(name, entry));
    return nets.get(literal) as number;
  };
  const netOf = (literal: number, at: Entry): number => {
    if (!nets.has(literal) && literal > 0 && literal % 2 === 0)
      throw builder.error(`literal ${literal} is used, but nothing defines it`, at);
    if (!nets.has(literal))
      nets.set(literal, literal === 0 ? builder.helper(Op.Or, [], at) : builder.not(netOf(literal - 1, at), at));
    return nets.get(literal) as number;
  };
  for (const [index, entry] of sections.i.entries()) builder.input(define(entry, nameOf("i", index)), entry);
  const states = sections.l.map((entry, index) => define(entry, nameOf("l", index)));
  // Ports take their names before the gates do, so that a clash renames a gate. An output may be an input, by name too.
  const ports = (["o", "b"] as const).flatMap((kind) =>
    sections[kind].map((entry, index) => {
      const name = nameOf(kind, index);
      const same = builder.find(name);
      const isSame = same !== undefined && same === nets.get(entry.literals[0]);
      return { entry, net: isSame ? same : builder.newNet(name, entry) };
    }),
  );
  const gates = sections.a.map((entry) => define(entry, `n${entry.literals[0]}`));
  for (const [index, entry] of sections.a.entries())
    builder.gate(gates[index], GATE.AND, [netOf(entry.literals[1], entry), netOf(entry.literals[2], entry)], entry);
  for (const { entry, net } of ports) {
    if (net !== nets.get(entry.literals[0])) builder.ideal(net, Op.And, [netOf(entry.literals[0], entry)], entry);
    builder.output(net);
  }
  for (const [index, entry] of sections.l.entries()) {
    const next = builder.newNet(`${nameOf("l", index)}_next`, entry);
    builder.ideal(next, Op.And, [netOf(entry.literals[1], entry)], entry);
    const start = entry.literals[2] ?? 0;
    builder.flipFlop(states[index], next, entry, { start: start === 0 || start === 1 ? start : undefined });
  }
  return builder.build(stemOf(file));
}

/** Buses: the nets that a name such as `y` or `y[3:0]` stands for, and the bits of a value such as `0xD`. */
import type { Circuit } from "../../circuit/circuit.js";
import { InputError, type Place } from "../../support/errors.js";
import { plural, printable, quoted } from "../../support/words.js";

export interface Bus {
  /** With its range, as in `y[3:0]`. */
  readonly name: string;
  /** The leftmost bit first. */
  readonly nets: readonly number[];
}

type Range = readonly [left: number, right: number];

const BIT = /^(.+)\[(-?\d+)\]$/;
const SLICE = /^(.+?)\s*[[<(]\s*(-?\d+)\s*(?::|\.\.)\s*(-?\d+)\s*[\]>)]$/;

/** `y` and 3 for `y[3]`. */
export function bitOf(name: string): { bus: string; index: number } | undefined {
  const match = name.endsWith("]") ? BIT.exec(name) : null;
  return match ? { bus: match[1], index: Number(match[2]) } : undefined;
}

/** `y`, with 3 and 0, for `y[3:0]`. Any other text is all name. */
export function sliceOf(text: string): { bus: string; range?: Range } {
  const match = text.length < 1000 ? SLICE.exec(text) : null;
  return match ? { bus: match[1], range: [Number(match[2]), Number(match[3])] } : { bus: text };
}

/** Every bus with its range: as declared, or else from its highest index down. */
export function busRanges({ netByName, declaredBuses }: Circuit): Map<string, Range> {
  const ranges = new Map<string, Range>();
  for (const name of netByName.keys()) {
    const bit = bitOf(name);
    if (!bit) continue;
    const [high, low] = ranges.get(bit.bus) ?? [bit.index, bit.index];
    ranges.set(bit.bus, [Math.max(high, bit.index), Math.min(low, bit.index)]);
  }
  for (const [bus, range] of declaredBuses ?? []) if (ranges.has(bus)) ranges.set(bus, range);
  return ranges;
}

/** The bus, or the name of the first bit that the circuit lacks. */
export function busOver({ netByName }: Circuit, bus: string, [left, right]: Range): Bus | string {
  const nets: number[] = [];
  for (let i = 0; i <= Math.abs(left - right); i++) {
    const name = `${bus}[${left > right ? left - i : left + i}]`;
    const net = nets.length < netByName.size ? netByName.get(name) : undefined;
    if (net === undefined) return name;
    nets.push(net);
  }
  return { name: `${bus}[${left}:${right}]`, nets };
}

const PREFIXED = /^(?:0([xbo])|(\d*)\s*'s?([hbod])\s*)([\da-fx?][\da-fx?_]*)$/i;
const DIGITS = { b: /^[01x]+$/, o: /^[0-7x]+$/, h: /^[\da-fx]+$/, d: /^(\d+|x)$/ };
const BITS_A_DIGIT = { b: 1, o: 3, h: 4 };

/** Whether the text states its base, as `0xD` and `4'd13` do. */
export const hasBase = (text: string): boolean => PREFIXED.test(text);

/** Whether the text could be the value of some bus. */
export const isWord = (text: string): boolean => hasBase(text) || /^[\dx]*$/i.test(text.replace(/(?<=.)_/g, "") || "-");

/** Exactly `width` of 0, 1 and x, or nothing if the digits need more. As in Verilog, a leading x extends. */
function bitsOf(digits: string, base: keyof typeof DIGITS, width: number): string | undefined {
  if (digits === "x") return "x".repeat(width);
  const each = base === "d" ? 1 : BITS_A_DIGIT[base];
  const bits =
    base === "d"
      ? BigInt(digits).toString(2)
      : digits.replace(/./g, (digit) =>
          digit === "x" ? "x".repeat(each) : Number.parseInt(digit, 16).toString(2).padStart(each, "0"),
        );
  if (bits.length <= width) return bits.padStart(width, bits[0] === "x" ? "x" : "0");
  const excess = bits.slice(0, -width).replace(/^0+/, "");
  // The top digit may be unknown though the bus has only some of its bits.
  return excess.length < each && !excess.includes("1") ? bits.slice(-width) : undefined;
}

/** The bits of a value that states its base, the leftmost first. Nothing if it is malformed or too wide. */
export function prefixedBits(text: string, width: number): string | undefined {
  const match = PREFIXED.exec(text.toLowerCase());
  if (!match) return undefined;
  const base = (match[1] === "x" ? "h" : (match[1] ?? match[3])) as keyof typeof DIGITS;
  const digits = match[4].replaceAll("_", "").replaceAll("?", "x");
  const size = match[2] ? Math.min(Number(match[2]), width) : width;
  return size > 0 && DIGITS[base].test(digits) ? bitsOf(digits, base, size)?.padStart(width, "0") : undefined;
}

/**
 * The bits of every cell in one bus's column. What plain digits mean depends on all of them: binary if each has the
 * bus's width, and decimal if one has a digit above 1. 0 and 1 are the same in every base.
 */
export function* columnBits(
  { name, nets: { length: width } }: Bus,
  texts: readonly string[],
  placeOf: (cell: number) => Place,
): Generator<string> {
  const refusal = (cell: number, cause: string): InputError =>
    new InputError(`bus ${printable(name)} has the value ${quoted(texts[cell])}${cause}`, placeOf(cell));
  const bare = (text: string): string => text.toLowerCase().replaceAll("_", "").replace(/[?-]/g, "x");
  const isBinary = (text: string): boolean =>
    !/^-\d+$/.test(text) && bare(text).length === width && DIGITS.b.test(bare(text));
  const plain = texts.filter((text) => !hasBase(text));
  const decimal = plain.some((text) => /^[\d_]+$/.test(text) && /[2-9]/.test(text));
  // 0x1 is also three bits with an unknown one in the middle. The rest of the column tells which is meant.
  const amongBits = !decimal && plain.some(isBinary);
  const amongPrefixed = texts.some((text) => hasBase(text) && !isBinary(text));
  for (const [cell, text] of texts.entries()) {
    let bits: string | undefined;
    if (hasBase(text)) {
      bits = prefixedBits(text, width);
      if (isBinary(text) && !amongPrefixed && (amongBits || !bits)) bits = bare(text);
      else if (isBinary(text) && (amongBits || (!amongPrefixed && text[1] === "X")))
        throw refusal(cell, ", which could be hexadecimal or bits with an unknown one. Write it with 0b or 'h");
      if (!bits && !prefixedBits(text.replace(/^\d+\s*'/, "'"), 4 * text.length))
        throw refusal(cell, ", which has a digit that its base lacks");
    } else if (!decimal && isBinary(text)) bits = bare(text);
    else if (decimal && /^\d[\d_]*$/.test(text)) bits = bitsOf(bare(text), "d", width);
    else if (/^[0_]*[01]$/.test(text) && text[0] !== "_") bits = text.slice(-1).padStart(width, "0");
    else if (/^x+$/i.test(text)) bits = "x".repeat(width);
    else if (!/^[01x][01x_]*$/i.test(text))
      throw refusal(cell, ": expected a value such as 0xD, 0b11x1, 4'd13 or plain digits, or X for unknown");
    else if (decimal) throw refusal(cell, ", but its other values are decimal. Write 0b before binary digits");
    else {
      throw refusal(
        cell,
        `, which is ambiguous: it is not ${plural(width, "binary digit")}, so it may be decimal, or binary whose leading zeros a spreadsheet dropped. Write 0b, 0x or 'd before the digits`,
      );
    }
    if (!bits) {
      const size = /^(\d+)\s*'/.exec(text)?.[1];
      const reading = hasBase(text) ? "" : " as a decimal number";
      throw refusal(cell, `, which${reading} is too wide for ${plural(Math.min(width, Number(size ?? width)), "bit")}`);
    }
    yield bits;
  }
}

/** A form that no spreadsheet takes for a number: hexadecimal, or binary if a bit is unknown. */
export function busText(bits: string): string {
  if (/x/i.test(bits)) return `0b${bits.toLowerCase()}`;
  const digits = BigInt(`0b${bits}`).toString(16).toUpperCase();
  return `0x${digits.padStart(Math.ceil(bits.length / 4), "0")}`;
}

/** Lists of atoms as text. They may hold millions of numbers, on which `join` and `JSON.stringify` take seconds. */
import { Buffer } from "../../host/index.js";
import { joinNames } from "../name-lists.js";
import type { Atom } from "./theory.js";

const FEW = 1000;
const MOST_DIGITS = 10;
const ZERO = 48;

export function joinNumbers(numbers: readonly Atom[], separator: string): string {
  if (numbers.length < FEW) return numbers.join(separator);
  const bytes = Buffer.allocUnsafe(numbers.length * (MOST_DIGITS + separator.length));
  let at = bytes.length;
  for (let i = numbers.length - 1; i >= 0; i--) {
    for (let rest = numbers[i] as number; rest > 0; rest = (rest / 10) | 0) bytes[--at] = ZERO + (rest % 10);
    for (let j = separator.length - 1; j >= 0; j--) bytes[--at] = separator.charCodeAt(j);
  }
  return bytes.toString("latin1", at + separator.length);
}

export const atomsCell = (atoms: readonly Atom[]): string =>
  typeof atoms[0] === "number" ? joinNumbers(atoms, " ") : joinNames(atoms);

export const atomsJson = (value: unknown): string =>
  Array.isArray(value) && typeof value[0] === "number" ? `[${joinNumbers(value, ",")}]` : JSON.stringify(value);

/** An object whose values are atoms, lists of them, or constants. */
export const answerJson = (answer: object): string =>
  `{${Object.entries(answer)
    .map(([key, value]) => `"${key}":${atomsJson(value)}`)
    .join(",")}}`;

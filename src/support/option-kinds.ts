/** The library's door: options from untyped callers are checked, and named as the caller wrote them. */
import { InputError } from "./errors.js";
import { didYouMean } from "./suggest.js";
import { quoted } from "./words.js";

/** Throws if `value` will not do for the option `name`. */
export type Kind = (name: string, value: unknown) => void;

const shown = (value: unknown): string =>
  typeof value === "string"
    ? quoted(value)
    : Array.isArray(value)
      ? "this array"
      : typeof value === "object"
        ? "this object"
        : String(value);

const kind =
  (wanted: string, fits: (value: unknown) => boolean): Kind =>
  (name, value) => {
    if (!fits(value)) throw new InputError(`${name} takes ${wanted}, not ${shown(value)}`);
  };

const isText = (value: unknown): boolean => typeof value === "string";
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !(Symbol.iterator in value);
const count = (least: number): Kind =>
  kind(`a whole number, ${least} or more`, (value) => Number.isSafeInteger(value) && (value as number) >= least);

export const KIND = {
  flag: kind("true or false", (value) => typeof value === "boolean"),
  bit: kind('0, 1 or "X"', (value) => value === 0 || value === 1 || value === "X"),
  text: kind("a string", isText),
  texts: kind("an array of strings", (value) => Array.isArray(value) && value.every(isText)),
  contents: kind(
    "an array of strings or byte arrays",
    (value) => Array.isArray(value) && value.every((item) => isText(item) || item instanceof Uint8Array),
  ),
  pairs: kind(
    "an array of pairs of strings",
    (value) =>
      Array.isArray(value) && value.every((pair) => Array.isArray(pair) && pair.length === 2 && pair.every(isText)),
  ),
  atoms: kind("a string or an array of atoms", (value) => isText(value) || Array.isArray(value)),
  count: count(0),
  positive: count(1),
  seconds: kind("a number of seconds, 0 or more", (value) => typeof value === "number" && value >= 0),
  rates: kind(
    "an object of numbers",
    (value) => isRecord(value) && Object.values(value).every((rate) => typeof rate === "number"),
  ),
  lists: kind(
    "an object of arrays of strings",
    (value) => isRecord(value) && Object.values(value).every((list) => Array.isArray(list) && list.every(isText)),
  ),
  values: kind(
    "an object of strings and numbers",
    (value) => isRecord(value) && Object.values(value).every((item) => isText(item) || typeof item === "number"),
  ),
  layout: kind("what readLayout gives", (value) => isRecord(value) && ("die" in value || "neighbours" in value)),

  circuit: kind("what readCircuit or parseCircuit gives", (value) => isRecord(value) && value.op instanceof Uint8Array),
  signal: kind("an AbortSignal", (value) => isRecord(value) && typeof value.aborted === "boolean"),
  callback: kind("a function", (value) => typeof value === "function"),
  oneOf:
    (choices: () => readonly string[]): Kind =>
    (name, value) =>
      void checkChoice(name, value as string, choices()),
};

/** An option that is null or undefined is not given. */
export function checkOptions(options: unknown, kinds: Readonly<Record<string, Kind>>): void {
  if (!isRecord(options)) throw new InputError(`the options must be an object, not ${shown(options)}`);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name))
      throw new InputError(`there is no option ${quoted(name)}.${didYouMean(name, Object.keys(kinds))}`);
    if (value !== undefined && value !== null) kinds[name](name, value);
  }
}

export function checkChoice<T extends string>(option: string, value: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const text = String(value);
  throw new InputError(
    `${option} takes one of ${choices.join(", ")}, not ${quoted(text)}.${didYouMean(text, choices)}`,
  );
}

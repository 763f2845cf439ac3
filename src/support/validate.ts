/** Checks on options, which name them as the caller does. */
import { InputError } from "./errors.js";
import { didYouMean } from "./suggest.js";
import { quoted } from "./words.js";

export function checkChoice<T extends string>(option: string, value: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const text = String(value);
  throw new InputError(
    `${option} takes one of ${choices.join(", ")}, not ${quoted(text)}.${didYouMean(text, choices)}`,
  );
}

export function checkCount<T extends number | undefined>(option: string, value: T, least = 0): T {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least)) return value;
  throw new InputError(`${option} takes a whole number, ${least} or more, not ${value}`);
}

export function checkSeconds(option: string, value: number): number {
  if (value >= 0) return value;
  throw new InputError(`${option} takes a number of seconds, 0 or more, not ${value}`);
}

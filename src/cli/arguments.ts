/** Reading a command line against its description. Node's parser does it, since loading yargs doubles a small run. */

import { parseArgs } from "node:util";
import type { Unreadable } from "../formats/results/writer.js";
import { InputError } from "../support/errors.js";
import { checkChoice, KIND } from "../support/option-kinds.js";
import { didYouMean } from "../support/suggest.js";
import { quoted } from "../support/words.js";
import type { OptionSpec, Syntax } from "./spec.js";

type Value = boolean | string | number | string[];

export class Arguments {
  /** The files among the operands that could not be read, and that the command has gone on without. */
  readonly unreadable: Unreadable[] = [];
  constructor(
    readonly operands: readonly string[],
    private readonly values: ReadonlyMap<string, Value>,
  ) {}

  has(name: string): boolean {
    return this.values.has(name);
  }

  flag(name: string): boolean {
    return this.values.get(name) === true;
  }

  text<T extends string = string>(name: string): T | undefined {
    return this.values.get(name) as T | undefined;
  }

  texts(name: string): string[] {
    return (this.values.get(name) as string[] | undefined) ?? [];
  }

  number(name: string): number | undefined {
    return this.values.get(name) as number | undefined;
  }
}

function convert(
  option: string,
  { type, choices, least }: OptionSpec,
  value: string | undefined,
  inline: boolean,
): Value {
  if (type === "boolean") return value === undefined || checkChoice(option, value, ["true", "false"]) === "true";
  if (value === undefined || (!inline && /^(--|-o$)/.test(value))) throw new InputError(`${option} needs a value`);
  if (type === "string") return choices ? checkChoice(option, value, choices) : value;
  const number = Number(value);
  if (value.trim() === "" || !Number.isFinite(number))
    throw new InputError(`${option} takes a number, not ${quoted(value)}`);
  (least === undefined ? KIND.seconds : least > 0 ? KIND.positive : KIND.count)(option, number);
  return number;
}

function checkOperands(name: string, { operands }: Syntax, given: readonly string[]): void {
  const wanted = operands.split(" ");
  const missing = wanted.slice(given.length).find((operand) => operand.startsWith("<"));
  const usage = `Usage: circdiag ${name} ${operands}`;
  if (missing) throw new InputError(`${missing.replace("..", "")} is missing. ${usage}`);
  if (given.length > wanted.length && !operands.includes("..")) {
    throw new InputError(`${quoted(given[wanted.length])} is one argument too many. ${usage}`);
  }
  if (given.filter((operand) => operand === "-").length > 1)
    throw new InputError("standard input (-) can be read only once");
}

function withoutAlias(word: string, { options }: Syntax): string {
  const [flag] = word.split("=", 1);
  const name = Object.keys(options).find((key) => options[key].alias && `--${options[key].alias}` === flag);
  return name ? `--${name}${word.slice(flag.length)}` : word;
}

export function parseArguments(name: string, command: Syntax, argv: readonly string[]): Arguments {
  const options = Object.fromEntries(
    Object.entries(command.options).map(([key, { type, short }]) => [
      key,
      { type: type === "boolean" ? ("boolean" as const) : ("string" as const), ...(short && { short }) },
    ]),
  );
  const { tokens, positionals } = parseArgs({
    args: argv.map((word) => withoutAlias(word, command)),
    options,
    strict: false,
    tokens: true,
  });
  const values = new Map<string, Value>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(command.options, token.name)) {
      const known = Object.keys(options).map((key) => `--${key}`);
      const advice = didYouMean(token.rawName, known) || ` See "circdiag ${name} --help".`;
      throw new InputError(`${name} has no option ${token.rawName}.${advice}`);
    }
    const value = convert(`--${token.name}`, command.options[token.name], token.value, token.inlineValue ?? false);
    if (command.options[token.name].repeats) {
      values.set(token.name, [...((values.get(token.name) as string[] | undefined) ?? []), String(value)]);
      continue;
    }
    if ((values.get(token.name) ?? value) !== value)
      throw new InputError(`--${token.name} is given twice, with different values`);
    values.set(token.name, value);
  }
  checkOperands(name, command, positionals);
  return new Arguments(positionals, values);
}

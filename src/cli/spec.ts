/** Commands described as data, which serves both the parser and the help. */
import type { Arguments } from "./arguments.js";

export interface OptionSpec {
  readonly type: "boolean" | "string" | "number";
  readonly describe: string;
  readonly short?: string;
  /** Another long name. */
  readonly alias?: string;
  /** May be given several times. */
  readonly repeats?: boolean;
  readonly choices?: readonly string[];
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/**
 * Takes over Ctrl-C and returns the signal that it aborts. Until a command calls this, Ctrl-C ends the process at
 * once, which is right while files are being read and there is nothing to keep or to clean up.
 */
export type Interruption = () => AbortSignal;

/** A command's code. It returns the exit code, or nothing for 0. */
export type Run = (args: Arguments, interruption: Interruption) => Promise<number | undefined>;

export interface CommandSpec {
  /** `<required>`, `[optional]`, and `..` for several. */
  readonly operands: string;
  readonly describe: string;
  readonly options: OptionSpecs;
  readonly examples: readonly string[];
  /** Only the command that runs is loaded. */
  load(): Promise<{ run: Run }>;
}

export const flag = (describe: string): OptionSpec => ({ type: "boolean", describe });
export const number = (describe: string, short?: string): OptionSpec => ({ type: "number", describe, short });
export const text = (describe: string, short?: string): OptionSpec => ({ type: "string", describe, short });
export const choice = (describe: string, ...choices: string[]): OptionSpec => ({ type: "string", describe, choices });

export const OUTPUT: OptionSpecs = { output: text("Write to this file, not to standard output", "o") };

export const FORMAT: OptionSpecs = {
  format: choice("By default from the ending of --output, else table", "table", "csv", "json", "jsonl"),
  ...OUTPUT,
};

export const SOLVER: OptionSpecs = { solver: text("embedded (default), kissat, cadical, minisat, or a path") };

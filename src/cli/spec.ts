export interface OptionSpec {
  readonly type: "boolean" | "string" | "number";
  /** For a whole number, the least that it may be. Any other number is in seconds. */
  readonly least?: number;
  readonly describe: string;
  readonly short?: string;
  /** Another long name. */
  readonly alias?: string;
  /** May be given several times. */
  readonly repeats?: boolean;
  readonly choices?: readonly string[];
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

export interface Syntax {
  /** `<required>`, `[optional]`, and `..` for several. */
  readonly operands: string;
  readonly options: OptionSpecs;
}

export const flag = (describe: string): OptionSpec => ({ type: "boolean", describe });
export const number = (describe: string, short?: string): OptionSpec => ({ type: "number", describe, short, least: 0 });
export const positive = (describe: string): OptionSpec => ({ type: "number", describe, least: 1 });
export const seconds = (describe: string): OptionSpec => ({ type: "number", describe });
export const text = (describe: string, short?: string): OptionSpec => ({ type: "string", describe, short });
export const choice = (describe: string, ...choices: string[]): OptionSpec => ({ type: "string", describe, choices });

export const SOLVER: OptionSpecs = { solver: text("embedded (default), kissat, cadical, minisat, or a path") };

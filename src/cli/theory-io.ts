/** What the commands on theories share: their input, their options, and their two kinds of output. */

import { type Cell, csvRows } from "../formats/csv.js";
import { joinNames } from "../formats/name-lists.js";
import { readTheory } from "../formats/theories/read.js";
import type { Atom, Theory } from "../formats/theories/theory.js";
import { InputError } from "../support/errors.js";
import type { Status } from "../support/watch.js";
import { isStop } from "../support/watch.js";
import { plural, printable } from "../support/words.js";
import type { Listing } from "../toolbox/listing.js";
import type { ListOptions, TheoryOptions } from "../toolbox/options.js";
import type { Arguments } from "./arguments.js";
import type { Interruption } from "./command.js";
import { exitCodeOf } from "./exit.js";
import { FORMAT, type Format, formatOf, Output } from "./output.js";
import type { OptionSpecs } from "./spec.js";
import { number, SOLVER, seconds, text } from "./spec.js";
import { notify, showProgress, warn } from "./terminal.js";

/** The aliases are circ_solver's. */
export const ROLES: OptionSpecs = {
  minimize: { ...text("Atoms to minimise: 1,4,7-9, names, @file or rest (default: all)", "m"), alias: "minimal" },
  vary: { ...text("Atoms that may vary; those in neither list are fixed", "v"), alias: "varied" },
  fix: { ...text("Atoms that are fixed; the others go to the list that is not given", "f"), alias: "fixed" },
};
export const SOLVING: OptionSpecs = { ...SOLVER, timeout: seconds("Seconds"), ...FORMAT };
export const LIST: OptionSpecs = {
  limit: number("Stop after this many rows; 0 is no limit (default 1000)"),
  number: number("Short for --all --limit N", "n"),
  "max-size": number("Leave out larger ones"),
};

export interface ListShape {
  /** The singular, which is also the first CSV column: `model`. */
  readonly noun: string;
  /** The last CSV column. */
  readonly members: string;
  /** What to say of a complete list of this length. */
  closing(rows: number): string;
  /** A row in the table. */
  text(row: readonly Atom[]): string;
  /** More keys for the JSON, asked for at the end. */
  extra?(): object;
}

export interface Answer {
  readonly status: Status;
  readonly lines: readonly string[];
  readonly csv: readonly (readonly Cell[])[];
}

export function listOptions(args: Arguments): ListOptions {
  if (args.has("number") && args.has("limit")) throw new InputError("-n and --limit say the same thing: give one");
  return { limit: args.number("number") ?? args.number("limit"), maxSize: args.number("max-size") };
}

/** "Complete" must not hide the options that left rows out. */
export function completeWords(args: Arguments): string {
  const bounds = ["max-size", "witnesses"]
    .filter((name) => args.has(name) && (name === "max-size" || args.number(name) !== 0))
    .map((name) => `--${name} ${args.number(name)}`);
  return bounds.length > 0 ? `The list is complete only within ${bounds.join(" and ")}.` : "The list is complete.";
}

export const stopWords = (status: Status): string => (status === "timeout" ? "it timed out" : "it was interrupted");

export class TheoryRun {
  readonly options: TheoryOptions;
  private readonly output: Output;
  private readonly format: Format;
  private rows = 0;

  private constructor(
    readonly theory: Theory,
    args: Arguments,
    signal: AbortSignal,
  ) {
    this.output = Output.for(args);
    this.format = formatOf(args);
    const started = performance.now();
    const onPause = (): void => {
      if (this.format !== "json") this.output.push();
      showProgress(
        () => `${((performance.now() - started) / 1000).toFixed(0)} s${this.rows > 0 ? `, ${this.rows} found` : ""}`,
      );
    };
    const [minimize, vary, fix, solver] = ["minimize", "vary", "fix", "solver"].map((name) => args.text(name));
    this.options = { minimize, vary, fix, solver, timeout: args.number("timeout"), signal, onPause };
  }

  static async open(args: Arguments, interruption: Interruption): Promise<TheoryRun> {
    const theory = await readTheory(args.operands[0]);
    for (const warning of theory.warnings) warn(warning);
    if (args.has("vary") && !args.has("minimize") && !args.has("fix"))
      warn("with --vary alone nothing is minimised. To minimise the other atoms, add --minimize rest");
    return new TheoryRun(theory, args, interruption());
  }

  /** For people: a DIMACS atom by its name, if it has one. */
  readonly label = (atom: Atom): string =>
    printable(typeof atom === "number" ? (this.theory.names.get(atom) ?? String(atom)) : atom);

  set(atoms: readonly Atom[]): string {
    return `{${atoms.map(this.label).join(", ")}}`;
  }

  /** A model by its true atoms, and by the names that the file gives to false ones. */
  model(atoms: readonly Atom[]): string {
    const { falseNames } = this.theory;
    if (!falseNames?.size) return this.set(atoms);
    const shown = new Map([...falseNames].map(([atom, name]) => [atom, printable(name)]));
    for (const atom of atoms) shown.set(Number(atom), this.label(atom));
    const names = [...shown].sort(([a], [b]) => a - b).map(([, name]) => name);
    return `{${names.join(", ")}}`;
  }

  async writeList(list: Listing<Atom[]>, shape: ListShape): Promise<number> {
    const { output, format } = this;
    const opening = { table: "", jsonl: "", json: `{"${shape.noun}s":[`, csv: `${shape.noun},size,${shape.members}\n` }[
      format
    ];
    for await (const row of list) {
      if (this.rows++ === 0) output.write(opening);
      if (format === "table") output.write(`${String(this.rows).padStart(5)}  ${shape.text(row)}\n`);
      else if (format === "csv") output.write(csvRows([[this.rows, row.length, joinNames(row)]]));
      else if (format === "jsonl") output.write(`${JSON.stringify({ [shape.noun]: row })}\n`);
      else output.write(`${this.rows > 1 ? "," : ""}\n${JSON.stringify(row)}`);
      if (output.full) await output.flush();
    }
    if (this.rows === 0) output.write(opening);
    const status = list.status as Status;
    const summary = JSON.stringify({ status, ...shape.extra?.() });
    if (format === "json") output.write(`\n],${summary.slice(1)}\n`);
    if (format === "jsonl") output.write(`${summary}\n`);
    const cause = status === "limit" ? "it stops at the limit. Use --limit 0 for all" : stopWords(status);
    const closing =
      status === "complete"
        ? shape.closing(this.rows)
        : `${plural(this.rows, shape.noun)}. The list is partial: ${cause}.`;
    if (format === "table") output.write(`${closing}\n`);
    await (format === "csv" ? output.closeTable(this.rows, isStop(status)) : output.close());
    return this.end(status, status !== "complete" || this.rows === 0 ? closing : undefined);
  }

  async writeAnswer(result: object, { status, lines, csv }: Answer): Promise<number> {
    const { output, format } = this;
    if (format === "table") output.write(`${lines.join("\n")}\n`);
    else output.write(format === "csv" ? csvRows(csv) : `${JSON.stringify(result)}\n`);
    await output.close();
    return this.end(status, status === "complete" ? undefined : `The answer is partial: ${stopWords(status)}.`);
  }

  private end(status: Status, notice: string | undefined): number {
    if (notice && (this.format !== "table" || this.output.isFile)) notify(notice);
    return exitCodeOf(status);
  }
}

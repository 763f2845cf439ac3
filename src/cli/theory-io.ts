/** What the commands on theories share: their input, their options, and their two kinds of output. */

import { readTheoryWithin } from "../files/theories.js";
import { type Cell, csvRows } from "../formats/csv.js";
import { answerJson, atomsCell, atomsJson, joinNumbers } from "../formats/theories/atoms-text.js";
import type { Atom, Theory } from "../formats/theories/theory.js";
import { InputError } from "../support/errors.js";
import { isStop, type Status, Watch } from "../support/watch.js";
import { plural, printable } from "../support/words.js";
import type { Listing } from "../theories/listing.js";
import type { ListOptions, TheoryOptions } from "../theories/options.js";
import type { Arguments } from "./arguments.js";
import type { Interruption } from "./command.js";
import { exitCodeOf } from "./exit.js";
import { FORMAT, type Format, formatOf, Output } from "./output.js";
import { number, type OptionSpecs, SOLVER, seconds, text } from "./spec.js";
import { notify, progressClock, warn } from "./terminal.js";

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
  lines(): readonly string[];
  /** A last line for the table, which goes to standard error beside a CSV. */
  readonly remark?: string;
  readonly csv: Iterable<readonly Cell[]>;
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
  private readonly watch: Watch;
  private rows = 0;

  private constructor(
    readonly theory: Theory,
    args: Arguments,
    signal: AbortSignal,
    spent: number,
  ) {
    this.output = Output.for(args);
    this.format = formatOf(args);
    const show = progressClock();
    const onPause = (): void => {
      if (this.format !== "json") this.output.push();
      show(() => (this.rows > 0 ? `, ${this.rows} found` : ""));
    };
    const [minimize, vary, fix, solver] = ["minimize", "vary", "fix", "solver"].map((name) => args.text(name));
    const allowed = args.number("timeout");
    const timeout = allowed && Math.max(allowed - spent, Number.MIN_VALUE);
    this.options = { minimize, vary, fix, solver, timeout, signal, onPause };
    this.watch = new Watch({ timeout, signal });
  }

  static async open(args: Arguments, interruption: Interruption): Promise<TheoryRun> {
    // Until `interruption` is called, Ctrl-C ends the process at once.
    const reading = new Watch({ timeout: args.number("timeout") });
    const theory = await readTheoryWithin(args.operands[0], reading);
    for (const warning of theory.warnings) warn(warning);
    if (args.has("vary") && !args.has("minimize") && !args.has("fix"))
      warn("with --vary alone nothing is minimised. To minimise the other atoms, add --minimize rest");
    return new TheoryRun(theory, args, interruption(), reading.seconds);
  }

  /** For people: a DIMACS atom by its name, if it has one. */
  readonly label = (atom: Atom): string =>
    printable(typeof atom === "number" ? (this.theory.names.get(atom) ?? String(atom)) : atom);

  set(atoms: readonly Atom[]): string {
    return `{${this.theory.names.size > 0 ? atoms.map(this.label).join(", ") : joinNumbers(atoms, ", ")}}`;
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
      else if (format === "csv") output.write(csvRows([[this.rows, row.length, atomsCell(row)]]));
      else if (format === "jsonl") output.write(`${answerJson({ [shape.noun]: row })}\n`);
      else output.write(`${this.rows > 1 ? "," : ""}\n${atomsJson(row)}`);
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

  async writeAnswer(result: object, { status, lines, remark, csv }: Answer): Promise<number> {
    const { output, format } = this;
    let cut: Status | undefined;
    if (format === "table") for (const line of lines().concat(remark ?? [])) output.write(`${line}\n`);
    else if (format === "csv") cut = await this.writeRows(csv);
    else output.write(`${answerJson(result)}\n`);
    await output.close();
    if (remark && format === "csv") notify(remark);
    if (cut) return this.end(cut, `The answer is partial, and not all its rows were written: ${stopWords(cut)}.`);
    return this.end(status, status === "complete" ? undefined : `The answer is partial: ${stopWords(status)}.`);
  }

  /** Gives the reason if a stop cut them short. */
  private async writeRows(rows: Answer["csv"]): Promise<Status | undefined> {
    for (const row of rows) {
      this.output.write(csvRows([row]));
      if (!this.output.full) continue;
      await this.output.flush();
      if (this.watch.overdue) return this.watch.reason;
    }
    return undefined;
  }

  private end(status: Status, notice: string | undefined): number {
    if (notice && (this.format !== "table" || this.output.isFile)) notify(notice);
    return exitCodeOf(status);
  }
}

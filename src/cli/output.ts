/** Where results go, and in which format. */

import type { Stats } from "node:fs";
import { resolve } from "node:path";
import { statOf } from "../files/paths.js";
import { pathsRead } from "../files/seen.js";
import type { TextSink } from "../formats/results/writer.js";
import { endingOf } from "../formats/source.js";
import { InputError } from "../support/errors.js";
import { Stopped } from "../support/watch.js";
import { printable } from "../support/words.js";
import type { Arguments } from "./arguments.js";
import { PendingFile } from "./pending-file.js";
import { choice, type OptionSpecs, text } from "./spec.js";
import { clearProgress, notify } from "./terminal.js";

export type Format = "table" | "csv" | "json" | "jsonl";

export const OUTPUT: OptionSpecs = { output: text("Write to this file, not to standard output", "o") };

export const FORMATS: readonly Format[] = ["table", "csv", "json", "jsonl"];

export const FORMAT: OptionSpecs = {
  format: choice("By default from the ending of --output, else table", ...FORMATS),
  ...OUTPUT,
};

const FORMAT_BY_ENDING = new Map<string, Format>([
  ["csv", "csv"],
  ["json", "json"],
  ["jsonl", "jsonl"],
  ["ndjson", "jsonl"],
]);

export function formatOf(args: Arguments): Format {
  return args.text<Format>("format") ?? FORMAT_BY_ENDING.get(endingOf(args.text("output") ?? "")) ?? "table";
}

/** The files that a command reads. */
export const filesRead = (args: Arguments): string[] => [
  ...args.operands,
  ...["library", "layout"].flatMap((option) => args.texts(option)),
  ...["patterns", "golden", "units", "priors", "neighbours"].flatMap((option) => args.text(option) ?? []),
];

const BINARY_ENDINGS = ["xlsx", "xls", "ods", "pdf"];
const BUFFERED_CHARACTERS = 1 << 16;

export class Output implements TextSink {
  private buffer = "";
  private readonly file?: PendingFile;

  /** It replaces none of `inputs`, and no file that has been read. */
  constructor(path: string | undefined, inputs: readonly string[] = []) {
    if (path === undefined || path === "-" || path === "/dev/stdout") return;
    if (BINARY_ENDINGS.includes(endingOf(path)))
      throw new InputError("circdiag cannot write this kind of file. Spreadsheets open .csv, and a report is .html", {
        file: path,
      });
    const existing = statOf(path);
    const same = (input: Stats | undefined): boolean => input?.ino === existing?.ino && input?.dev === existing?.dev;
    if (existing?.isFile() && [...inputs, ...pathsRead()].map(statOf).some(same)) {
      throw new InputError("this is an input of the command too, and would be overwritten", { file: path });
    }
    this.file = new PendingFile(path);
  }

  static for(args: Arguments): Output {
    return new Output(args.text("output"), filesRead(args));
  }

  get isFile(): boolean {
    return this.file !== undefined;
  }

  /** For tables. */
  get width(): number {
    return (!this.file && process.stdout.columns) || 120;
  }

  get full(): boolean {
    return this.buffer.length >= BUFFERED_CHARACTERS;
  }

  write(text: string): void {
    this.buffer += text;
  }

  /** To a file, and nothing else before it. */
  writeBytes(bytes: Uint8Array): void {
    this.file?.write(bytes);
  }

  /** Passes on what has gathered, without waiting for a slow reader. */
  push(): void {
    const text = this.buffer;
    this.buffer = "";
    if (this.file) this.file.write(text);
    else if (text) {
      clearProgress();
      // CSV holds names as they are, and a terminal would obey the control characters among them.
      process.stdout.write(process.stdout.isTTY ? text.replace(/[^\n]+/g, printable) : text);
    }
  }

  async flush(): Promise<void> {
    this.push();
    // The turn of the event loop is also where a closed pipe and Ctrl-C are noticed.
    const waiting = !this.file && process.stdout.writableNeedDrain;
    await new Promise((done) => (waiting ? process.stdout.once("drain", done) : setImmediate(done)));
  }

  async close(): Promise<void> {
    await this.flush();
    this.file?.keep();
    clearProgress();
  }

  /** Ends a CSV. After a stop, one without rows says nothing, so it must not replace a file that does. */
  async closeTable(rows: number | bigint, stopped: boolean): Promise<void> {
    if (rows > 0 || !stopped || !this.file?.replacesContent) return this.close();
    this.file.drop();
    notify(`Nothing was found before the stop, so ${printable(this.file.path)} is left as it was.`);
  }
}

/** Writes a whole output. Ctrl-C leaves an existing file as it was. */
export async function writeOutput(output: Output, pieces: Iterable<string>, signal: AbortSignal): Promise<void> {
  for (const piece of pieces) {
    output.write(piece);
    if (output.full) await output.flush();
    if (signal.aborted) throw new Stopped("interrupted");
  }
  await output.close();
}

/** For an option that names a second file to write. */
export function sideOutput(args: Arguments, option: string): Output | undefined {
  const path = args.text(option);
  if (path === undefined) return undefined;
  if (
    ["output", "summary", "counterexamples"].some(
      (other) => other !== option && resolve(args.text(other) ?? "-") === resolve(path),
    )
  )
    throw new InputError(`--${option} needs a file of its own: the results go there`, { file: path });
  return new Output(path, filesRead(args));
}

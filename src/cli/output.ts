/** Where results go. A file is written beside its place and moved there at the end, so a failed run destroys nothing. */

import { closeSync, openSync, realpathSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { TextSink } from "../formats/sink.js";
import { endingOf } from "../formats/source.js";
import { causeOf, InputError, SystemError } from "../support/errors.js";
import { Stopped } from "../support/watch.js";
import { printable } from "../support/words.js";
import type { Arguments } from "./arguments.js";
import type { OptionSpecs } from "./spec.js";
import { choice, text } from "./spec.js";
import { clearProgress } from "./terminal.js";

export type Format = "table" | "csv" | "json" | "jsonl";

export const OUTPUT: OptionSpecs = { output: text("Write to this file, not to standard output", "o") };

export const FORMAT: OptionSpecs = {
  format: choice("By default from the ending of --output, else table", "table", "csv", "json", "jsonl"),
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

const BINARY_ENDINGS = ["xlsx", "xls", "ods", "pdf"];
const BUFFERED_CHARACTERS = 1 << 16;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

class PendingFile {
  private readonly descriptor: number;
  private readonly target: string;
  private readonly scratch?: string;

  constructor(private readonly path: string) {
    const existing = statOf(path);
    this.target = existing?.isFile() ? realpathSync(path) : path;
    // A pipe or a device cannot be replaced, and need not be.
    if (!existing || existing.isFile())
      this.scratch = join(dirname(this.target), `.${basename(this.target).slice(0, 100)}.${process.pid}.part`);
    try {
      this.descriptor = openSync(this.scratch ?? path, this.scratch ? "wx" : "w", existing?.mode);
    } catch (error) {
      throw new InputError(`cannot write it: ${causeOf(error)}`, { file: path });
    }
    process.once("exit", this.discard);
  }

  write(text: string): void {
    try {
      writeFileSync(this.descriptor, text);
    } catch (error) {
      throw new SystemError(`cannot write ${this.path}: ${causeOf(error)}`);
    }
  }

  keep(): void {
    closeSync(this.descriptor);
    if (this.scratch) renameSync(this.scratch, this.target);
    process.off("exit", this.discard);
  }

  private readonly discard = (): void => {
    if (this.scratch) rmSync(this.scratch, { force: true });
  };
}

export class Output implements TextSink {
  private buffer = "";
  private readonly file?: PendingFile;

  /** `inputs` are the files that the command reads, which it must not replace. */
  constructor(path: string | undefined, inputs: readonly string[] = []) {
    if (path === undefined || path === "-" || path === "/dev/stdout") return;
    if (BINARY_ENDINGS.includes(endingOf(path)))
      throw new InputError("circdiag cannot write this kind of file. Spreadsheets open .csv, and a report is .html", {
        file: path,
      });
    const existing = statOf(path);
    const same = (input: Stats | undefined): boolean => input?.ino === existing?.ino && input?.dev === existing?.dev;
    if (existing?.isFile() && inputs.map(statOf).some(same)) {
      throw new InputError("this is an input of the command too, and would be overwritten", { file: path });
    }
    this.file = new PendingFile(path);
  }

  static for(args: Arguments): Output {
    return new Output(args.text("output"), args.operands);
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
    await new Promise((resolve) => (waiting ? process.stdout.once("drain", resolve) : setImmediate(resolve)));
  }

  async close(): Promise<void> {
    await this.flush();
    this.file?.keep();
    clearProgress();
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

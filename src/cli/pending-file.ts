/** A file is written beside its place and moved there at the end, so a failed run destroys nothing. */

import { closeSync, openSync, readdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { statOf } from "../files/paths.js";
import { isRunning } from "../host/node/processes.js";
import { causeOf, InputError, SystemError } from "../support/errors.js";

/** Process ids mean nothing on another machine that shares the folder. */
const thisHost = (): string => hostname().replace(/\W/g, "_");

/** Removes what killed runs left: those of this machine, and those for `name` that do not say whose they are. */
function removeDeadParts(folder: string, name: string): void {
  try {
    for (const entry of readdirSync(folder)) {
      const [, stem, host, pid] = /^\.(.+)\.(?:(\w+)-)?(\d+)\.part$/.exec(entry) ?? [];
      if (!pid || (host ? host !== thisHost() : stem !== name)) continue;
      // In a container every run may have the same id.
      if (Number(pid) === process.pid ? stem === name : !isRunning(Number(pid)))
        rmSync(join(folder, entry), { force: true });
    }
  } catch {
    // Tidying is a courtesy, and opening the file reports what matters.
  }
}

export class PendingFile {
  readonly replacesContent: boolean;
  private readonly descriptor: number;
  private readonly target: string;
  private readonly scratch?: string;

  constructor(readonly path: string) {
    const existing = statOf(path);
    this.target = existing?.isFile() ? realpathSync(path) : path;
    // A pipe or a device cannot be replaced, and need not be.
    if (!existing || existing.isFile()) {
      const [folder, name] = [dirname(this.target), basename(this.target).slice(0, 100)];
      removeDeadParts(folder, name);
      this.scratch = join(folder, `.${name}.${thisHost()}-${process.pid}.part`);
    }
    this.replacesContent = existing?.isFile() === true && existing.size > 0;
    try {
      this.descriptor = openSync(this.scratch ?? path, this.scratch ? "wx" : "w", existing?.mode);
    } catch (error) {
      throw new InputError(`cannot write it: ${causeOf(error)}`, { file: path });
    }
    process.once("exit", this.discard);
  }

  write(text: string | Uint8Array): void {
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

  drop(): void {
    closeSync(this.descriptor);
    this.discard();
    process.off("exit", this.discard);
  }

  private readonly discard = (): void => {
    if (this.scratch) rmSync(this.scratch, { force: true });
  };
}

/** Runs another program on a file, so that neither it, its children nor the file outlive the call. */

import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";

import { tmpdir } from "node:os";
import { join } from "node:path";

import type { Watch } from "../../support/watch.js";

export interface Finished {
  readonly stdout: string;
  readonly stderr: string;
  readonly exitCode?: number;
  readonly signal?: string;
  /** The system's error code, if the program could not be started. */
  readonly startError?: string;
}

const POLL_MS = 25;
const MOST_OUTPUT = 400_000_000;

/** Runs `cleanUp` when disposed of, or at exit if that comes first. */
function atTheLatestOnExit(cleanUp: () => void): Disposable {
  process.once("exit", cleanUp);
  return {
    [Symbol.dispose](): void {
      process.off("exit", cleanUp);
      cleanUp();
    },
  };
}

export function scratchFolder(): Disposable & { readonly path: string } {
  const path = mkdtempSync(join(tmpdir(), "circdiag-"));
  return { path, ...atTheLatestOnExit(() => rmSync(path, { recursive: true, force: true })) };
}

/** No shell is involved, so the arguments stay text. The program is killed when the watch says stop. */
export async function runProgram(
  command: string,
  args: readonly string[],
  watch: Watch,
  inputFile?: string,
): Promise<Finished> {
  const { execa } = await import("execa");
  // In a process group of its own, a wrapper script dies together with the solver that it started.
  const detached = process.platform !== "win32";
  const options = { detached, reject: false, stripFinalNewline: false, maxBuffer: MOST_OUTPUT } as const;
  // A descriptor, since a script cannot open /dev/stdin on a socket. execa's types know only small ones.
  const stdin = inputFile === undefined ? "ignore" : (openSync(inputFile, "r") as 3);
  const child = execa(command, args, { ...options, stdin });
  if (stdin !== "ignore") closeSync(stdin);
  const kill = (): void => {
    try {
      if (child.pid) process.kill(detached ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // It has ended already.
    }
  };
  using _ = atTheLatestOnExit(kill);
  // A child that the program left behind would hold the pipes open.
  child.once("exit", kill);
  const poll = setInterval(() => (watch.reason ? kill() : void watch.breathe()), POLL_MS);
  const { stdout = "", stderr = "", exitCode, signal, code } = await child;
  clearInterval(poll);
  return { stdout, stderr, exitCode, signal, startError: child.pid === undefined ? code : undefined };
}

/** Runs another program on a file, so that neither it, its children nor the file outlive the call. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { errorCode } from "../support/errors.js";

import type { Watch } from "../support/watch.js";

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
  // In a process group of its own, a wrapper script dies together with the solver that it started.
  const detached = process.platform !== "win32";
  const stdin = inputFile === undefined ? "ignore" : openSync(inputFile, "r");
  const child = spawn(command, args, { detached, stdio: [stdin, "pipe", "pipe"] });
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
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name]?.setEncoding("utf8").on("data", (text: string) => {
      if (printed[name].length > MOST_OUTPUT) kill();
      else printed[name] += text;
    });
  }
  const poll = setInterval(() => (watch.reason ? kill() : void watch.breathe()), POLL_MS);
  try {
    const [exitCode, signal] = await once(child, "close");
    return { ...printed, exitCode: exitCode ?? undefined, signal: signal ?? undefined };
  } catch (error) {
    return { ...printed, startError: errorCode(error) };
  } finally {
    clearInterval(poll);
  }
}

/** Runs another program on a file, so that neither it, its children nor the file outlive the call. */

import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";

import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Finished, Host, Watching } from "../host.js";

const POLL_MS = 25;
const MOST_OUTPUT = 400_000_000;

/** Runs `cleanUp` when disposed of, or at exit if that comes first. */
export function atTheLatestOnExit(cleanUp: () => void): Disposable {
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
  watch: Watching,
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

let running: Int32Array = new Int32Array(1);

/** Lets another thread see how many solvers this one has running. */
export function countProgramsIn(counter: Int32Array): void {
  running = counter;
}

export const runSolver: Host["runSolver"] = async (command, call, dimacs, watch) => {
  Atomics.add(running, 0, 1);
  try {
    if (watch.reason) return { stdout: "", stderr: "", written: "" };
    using folder = scratchFolder();
    const [problem, result] = [join(folder.path, "problem.cnf"), join(folder.path, "result")];
    writeFileSync(problem, dimacs);
    const { args, takesInput } = call(problem, result);
    const finished = await runProgram(command, args, watch, takesInput ? problem : undefined);
    return { ...finished, written: existsSync(result) ? readFileSync(result, "utf8") : "" };
  } finally {
    Atomics.sub(running, 0, 1);
  }
};

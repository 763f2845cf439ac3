import { causeOf, errorCode } from "../support/errors.js";
import { printFailure, runCommandLine } from "./dispatch.js";
import { EXIT } from "./exit.js";
import { tuneRuntime } from "./runtime.js";

/** How long a command may take to wind down after a signal, before the process ends regardless. */
const WIND_DOWN_MS = 5000;

function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    // A repeat is ignored: npx passes the terminal's Ctrl-C on, so one key press arrives twice.
    process.on(name, () => {
      controller.abort();
      setTimeout(() => process.exit(EXIT.interrupted), WIND_DOWN_MS).unref();
    });
  }
  return controller.signal;
}

export function main(argv: readonly string[]): void {
  process.stdout.on("error", (error) => {
    // The reader has seen enough, as with `| head`.
    process.exit(
      errorCode(error) === "EPIPE"
        ? EXIT.answered
        : printFailure(new Error(`cannot write the output: ${causeOf(error)}`)),
    );
  });
  // Node would print the line that threw, which in the binary is most of the program.
  process.on("uncaughtException", (error) => process.exit(printFailure(error)));
  tuneRuntime();
  let signal: AbortSignal | undefined;
  const interruption = (): AbortSignal => {
    signal ??= abortOnSignals();
    return signal;
  };
  void runCommandLine(argv, interruption).then((code) => {
    process.exitCode = code;
    // Left to end by itself, Node first finishes compiling code that will never run.
    if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
  });
}

/** Many command lines in one process, up to the first that fails: for the build's warm-up and the benchmark. */
export async function runAll(lines: readonly (readonly string[])[], onEach?: () => void): Promise<void> {
  const { signal } = new AbortController();
  for (const argv of lines) {
    const code = await runCommandLine(argv, () => signal);
    if (code === EXIT.failed || code === EXIT.badInput) process.exit(code);
    onEach?.();
  }
}

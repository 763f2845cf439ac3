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

process.stdout.on("error", (error) => {
  // The reader has seen enough, as with `| head`.
  process.exit(
    errorCode(error) === "EPIPE"
      ? EXIT.answered
      : printFailure(new Error(`cannot write the output: ${causeOf(error)}`)),
  );
});
tuneRuntime();
let signal: AbortSignal | undefined;
const interruption = (): AbortSignal => {
  signal ??= abortOnSignals();
  return signal;
};
void runCommandLine(process.argv.slice(2), interruption).then((code) => {
  process.exitCode = code;
});

import { causeOf, errorCode, InputError } from "../support/errors.js";
import { packageVersion } from "../support/lazy.js";
import { didYouMean } from "../support/suggest.js";
import { Stopped } from "../support/watch.js";
import { quoted } from "../support/words.js";
import { parseArguments } from "./arguments.js";
import { COMMANDS } from "./commands.js";
import { EXIT, exitCodeOf } from "./exit.js";
import { tuneRuntime } from "./runtime.js";
import { notify } from "./terminal.js";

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

async function main([name, ...rest]: string[]): Promise<number> {
  const options = rest.includes("--") ? rest.slice(0, rest.indexOf("--")) : rest;
  if (name === "--version" || name === "-V") {
    process.stdout.write(`${packageVersion()}\n`);
    return EXIT.answered;
  }
  if (name === undefined || name === "help" || [name, ...options].some((word) => word === "--help" || word === "-h")) {
    const { helpText } = await import("./help.js");
    (name === undefined ? process.stderr : process.stdout).write(await helpText(name === "help" ? rest[0] : name));
    return name === undefined ? EXIT.badInput : EXIT.answered;
  }
  const command = COMMANDS.get(name);
  if (!command) {
    throw new InputError(
      `there is no command ${quoted(name)}.${didYouMean(name, COMMANDS.keys()) || ' See "circdiag --help".'}`,
    );
  }
  const args = parseArguments(name, command, rest);
  let signal: AbortSignal | undefined;
  const { run } = await command.load();
  const interruption = (): AbortSignal => {
    signal ??= abortOnSignals();
    return signal;
  };
  return (await run(args, interruption)) ?? EXIT.answered;
}

function report(error: unknown): number {
  if (error instanceof Stopped) {
    notify(error.reason === "timeout" ? "circdiag: timed out" : "circdiag: interrupted");
    return exitCodeOf(error.reason);
  }
  notify(error instanceof InputError && error.file ? error.message : `circdiag: ${causeOf(error)}`);
  if (process.env.CIRCDIAG_DEBUG) console.error(error);
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

process.stdout.on("error", (error) => {
  // The reader has seen enough, as with `| head`.
  process.exit(
    errorCode(error) === "EPIPE" ? EXIT.answered : report(new Error(`cannot write the output: ${causeOf(error)}`)),
  );
});
tuneRuntime();
void main(process.argv.slice(2))
  .catch(report)
  .then((code) => {
    process.exitCode = code;
  });

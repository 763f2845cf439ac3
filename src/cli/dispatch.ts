/** From a command line to an exit code. */

import { watchReads } from "../files/seen.js";
import { unreadableLine } from "../formats/results/writer.js";
import { packageVersion } from "../host/node/packages.js";
import { causeOf, InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { Stopped } from "../support/watch.js";
import { quoted } from "../support/words.js";
import { parseArguments } from "./arguments.js";
import type { Interruption } from "./command.js";
import { COMMANDS } from "./commands.js";
import { EXIT, exitCodeOf } from "./exit.js";
import { notify } from "./terminal.js";

async function dispatch([name, ...rest]: readonly string[], interruption: Interruption): Promise<number> {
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
  const load = COMMANDS.get(name);
  if (!load) {
    throw new InputError(
      `there is no command ${quoted(name)}.${didYouMean(name, COMMANDS.keys()) || ' See "circdiag --help".'}`,
    );
  }
  const { command } = await load();
  const args = parseArguments(name, command, rest);
  const code = (await command.run(args, interruption)) ?? EXIT.answered;
  if (args.unreadable.length === 0) return code;
  notify(unreadableLine(args.unreadable));
  return code === EXIT.interrupted ? code : EXIT.badInput;
}

/** Prints an error, and gives its exit code. */
export function printFailure(error: unknown): number {
  if (error instanceof Stopped) {
    notify(["circdiag:", error.reason === "timeout" ? "timed out" : "interrupted", error.when].join(" ").trimEnd());
    return exitCodeOf(error.reason);
  }
  notify(error instanceof InputError && error.file ? error.message : `circdiag: ${causeOf(error)}`);
  if (process.env.CIRCDIAG_DEBUG) console.error(error);
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

export function runCommandLine(argv: readonly string[], interruption: Interruption): Promise<number> {
  watchReads();
  return dispatch(argv, interruption).catch(printFailure);
}

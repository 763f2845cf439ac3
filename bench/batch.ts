/** Runs many circdiag command lines in one process: `node batch.js FILE`, where the file holds them as JSON. */
import { readFileSync } from "node:fs";
import { parseArguments } from "../src/cli/arguments.js";
import { COMMANDS } from "../src/cli/commands.js";
import { tuneRuntime } from "../src/cli/runtime.js";

tuneRuntime();
const { signal } = new AbortController();
for (const [name, ...rest] of JSON.parse(readFileSync(process.argv[2], "utf8")) as string[][]) {
  const command = COMMANDS.get(name);
  if (!command) throw new Error(`there is no command ${name}`);
  await (await command.load()).run(parseArguments(name, command, rest), () => signal);
}

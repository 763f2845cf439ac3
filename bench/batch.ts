/** Runs many circdiag command lines in one process: `node batch.js FILE`, where the file holds them as JSON. */

import { readFileSync } from "node:fs";
import { runCommandLine } from "../src/cli/dispatch.js";
import { EXIT } from "../src/cli/exit.js";
import { tuneRuntime } from "../src/cli/runtime.js";

tuneRuntime();
const { signal } = new AbortController();
for (const argv of JSON.parse(readFileSync(process.argv[2], "utf8")) as string[][]) {
  const code = await runCommandLine(argv, () => signal);
  if (code === EXIT.failed || code === EXIT.badInput) process.exit(code);
}

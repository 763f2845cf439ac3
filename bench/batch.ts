/** Runs many command lines in one process: `node batch.js FILE`, where the file holds them as JSON. It gets their times. */
import { readFileSync, writeFileSync } from "node:fs";
import { runAll } from "../src/cli/main.js";
import { tuneRuntime } from "../src/cli/runtime.js";

tuneRuntime();
const ends = [performance.now()];
await runAll(JSON.parse(readFileSync(process.argv[2], "utf8")), () => ends.push(performance.now()));
writeFileSync(process.argv[2], JSON.stringify(ends.slice(1).map((end, i) => (end - ends[i]) / 1000)));

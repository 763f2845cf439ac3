import { setFlagsFromString } from "node:v8";

/**
 * Makes V8's optimising compiler less eager. Left alone it takes half of a two-second run on one core, and 200 ms
 * for CaDiCaL's set-up code after a search of 2 ms. Each flag is set only on versions known to have it, and only by
 * the binary: a library must leave its host's flags alone.
 */
export function tuneRuntime(): void {
  const v8 = Number.parseInt(process.versions.v8, 10);
  if (v8 <= 12) setFlagsFromString("--wasm-tiering-budget=20000000");
  if (v8 === 11) setFlagsFromString("--max-inlined-bytecode-size-cumulative=150 --no-turbo-loop-peeling");
}

import { setFlagsFromString } from "node:v8";
import { Arena } from "../simulation/wide/kernel.js";

/**
 * Makes V8's optimising compilers less eager. Left alone they take half of a short run on one core, most of it for
 * CaDiCaL's large functions. An instance keeps the budget that it was made under, so the kernel, whose functions are
 * small and hot, is made first. Each flag is set only on versions known to have it, and only by the binary: a library
 * must leave its host's flags alone.
 */
export function tuneRuntime(): void {
  const v8 = Number.parseInt(process.versions.v8, 10);
  if (v8 <= 12) {
    setFlagsFromString("--wasm-tiering-budget=30000000");
    try {
      new Arena()[Symbol.dispose]();
    } catch {
      // A command that simulates will say what is missing.
    }
    setFlagsFromString("--wasm-tiering-budget=2147483647");
  }
  if (v8 === 11)
    setFlagsFromString(
      "--interrupt-budget=500000 --max-inlined-bytecode-size-cumulative=150 --no-turbo-loop-peeling --semi-space-growth-factor=8 --wasm-lazy-validation",
    );
}

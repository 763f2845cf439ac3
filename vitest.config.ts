import { availableParallelism } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/**
 * Gives the tests the product's modules as `scripts/build.js --test` compiled them, for Node to load by itself.
 * Vitest's own loader turns each use of an import into a getter, which makes the searches several times as slow.
 */
const compiled = {
  name: "compiled",
  enforce: "pre",
  resolveId(source, importer) {
    const path = source.startsWith(".") && importer ? relative(".", resolve(dirname(importer), source)) : "";
    return /^(src|bench)[\\/]/.test(path) ? join(import.meta.dirname, "build/test", path) : undefined;
  },
};

/** Vitest starts with the largest files. These are short but slow, and would run alone at the end. */
const SLOW = /install|icarus|engines|larger|docs/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

export default defineConfig({
  plugins: [compiled],
  // Node 20 has no `using`, so it must be compiled away.
  oxc: { target: "node20" },
  test: {
    include: ["test/**/*.test.ts"],
    sequence: { sequencer: SlowFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than the cores, since some tests only wait for a time-out.
    maxWorkers: availableParallelism() + 1,
    execArgv: ["--max-semi-space-size=64", "--min-semi-space-size=32"],
    // Files share a process, and with it the compiled code.
    isolate: false,
    server: { deps: { external: [/build\/test\//] } },
  },
});

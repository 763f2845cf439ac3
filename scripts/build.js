// Bundles our own modules into a few files, because loading a hundred of them would double the start-up time.
// Dependencies stay outside, and each dynamic import becomes a chunk that loads only when it is needed.
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

const shared = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
};

rmSync("dist", { recursive: true, force: true });
await build({
  ...shared,
  outdir: "dist",
  entryPoints: {
    index: "src/index.ts",
    worker: "src/diagnosis/worker.ts",
    "iscas-bench-parser": "src/iscas-bench-parser/index.ts",
  },
});
// The binary is one CommonJS file: starting Node's ES module loader costs half as much as starting Node.
await build({
  ...shared,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/cli.cjs",
  format: "cjs",
  splitting: false,

  define: { "import.meta.url": "__filename" },
});
chmodSync("dist/cli.cjs", 0o755);

if (process.argv.includes("--bench")) {
  rmSync("build/bench", { recursive: true, force: true });
  const programs = readdirSync("bench").filter((file) => file.endsWith(".ts"));
  await build({ ...shared, outdir: "build/bench", entryPoints: programs.map((file) => `bench/${file}`) });
}

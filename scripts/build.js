// Bundles our own modules into a few files, because loading a hundred of them would double the start-up time.
// Dependencies stay outside, and each dynamic import becomes a chunk that loads only when it is needed.
import { readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildBinary } from "./binary.js";
import { buildWorkbench } from "./browser.js";
import { buildKernel } from "./kernel.js";

const shared = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
};

await buildKernel();
rmSync("dist", { recursive: true, force: true });
await build({
  ...shared,
  outdir: "dist",
  entryPoints: {
    index: "src/index.ts",
    ...Object.fromEntries(
      readdirSync("src/workers").map((file) => [`workers/${file.slice(0, -3)}`, `src/workers/${file}`]),
    ),

    "iscas-bench-parser": "src/iscas-bench-parser/index.ts",
  },
});
await Promise.all([buildWorkbench(), buildBinary(shared)]);

if (process.argv.includes("--bench")) {
  rmSync("build/bench", { recursive: true, force: true });
  const programs = readdirSync("bench").filter((file) => file.endsWith(".ts"));
  await build({ ...shared, outdir: "build/bench", entryPoints: programs.map((file) => `bench/${file}`) });
}

if (process.argv.includes("--test")) {
  rmSync("build/test", { recursive: true, force: true });
  const entryPoints = ["src/**/*.ts", "bench/lib/*.ts"];
  await build({ entryPoints, outdir: "build/test", outbase: ".", format: "esm", target: "node20", sourcemap: true });
}

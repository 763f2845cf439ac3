// Bundles our own modules into a few files, because loading a hundred of them would double the start-up time.
// Dependencies stay outside, and each dynamic import becomes a chunk that loads only when it is needed.
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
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
    worker: "src/diagnosis/threads/worker.ts",
    "iscas-bench-parser": "src/iscas-bench-parser/index.ts",
  },
});

// The binary is CommonJS: starting Node's ES module loader costs half as much as starting Node.
const binary = {
  ...shared,
  entryPoints: ["src/cli/main.ts"],
  format: "cjs",
  splitting: false,
  define: { "import.meta.url": "__filename" },
};
await build({ ...binary, outfile: "dist/cli-all.cjs" });
// Parsing the other commands would take a seventh of a small diagnosis, so that command has a bundle of its own.
const onlyDiagnose = {
  name: "only-diagnose",
  setup({ onResolve }) {
    onResolve({ filter: /^\.\/commands\// }, ({ path }) =>
      path.endsWith("/diagnose.js") ? undefined : { external: true },
    );
  },
};
await build({ ...binary, outfile: "dist/cli-diagnose.cjs", plugins: [onlyDiagnose] });
writeFileSync(
  "dist/cli.cjs",
  '#!/usr/bin/env node\nrequire(process.argv[2] === "diagnose" ? "./cli-diagnose.cjs" : "./cli-all.cjs");\n',
  { mode: 0o755 },
);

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

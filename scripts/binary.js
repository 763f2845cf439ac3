// The binary, built for a quick start. It is one CommonJS script, since starting Node's ES module loader costs half as
// much as starting Node, and it comes with the bytecode that V8 made of it during some ordinary commands.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "esbuild";

/** The solver's JavaScript is an ES module, so it is taken in. Its WebAssembly file stays in its package. */
const withSolver = {
  name: "with-solver",
  setup({ onResolve }) {
    onResolve({ filter: /\/cadical-package\.js$/ }, () => ({ path: resolve("scripts/binary-solver.js") }));
  },
};

function warmUp() {
  const folder = mkdtempSync(join(tmpdir(), "circdiag-build-"));
  const [many, one] = ["many.csv", "one.csv"].map((name) => join(folder, name));
  const lines = [
    `observe alu8 --inject 6 --stuck-at --vectors 40 -o ${many}`,
    `observe mult4 --random 1 -o ${one}`,
    "diagnose c17 observations/c17.csv",
    `diagnose alu8 ${many} --limit 1 -o ${folder}/out.json`,
    `diagnose alu8 ${many} --all --limit 5 -o ${folder}/out.csv`,
    `diagnose alu8 ${many} --fault-model stuck-at`,
    `diagnose mult4 ${one} --groups`,
    "closure theories/birds.txt",
  ];
  const words = (line) =>
    line
      .replaceAll(folder, "\0")
      .split(" ")
      .map((word) => word.replace("\0", folder));
  try {
    execFileSync(process.execPath, ["dist/cli.cjs"], {
      env: { CIRCDIAG_WARM_UP: JSON.stringify(lines.map(words)) },
      stdio: "pipe",
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function buildBinary(shared) {
  const { outputFiles } = await build({
    ...shared,
    entryPoints: ["src/cli/main.ts"],
    format: "cjs",
    splitting: false,
    write: false,
    // The launcher reads it as Latin-1, which is faster, so the rest is escaped below.
    minifyWhitespace: true,
    legalComments: "none",
    define: { "import.meta.url": "__filename" },
    plugins: [withSolver],
  });
  // A script that is compiled from bytecode cannot import, so the launcher does that for it.
  const script = outputFiles[0].text.replace(/\bimport\(/g, "importFile(");
  const ascii = script.replace(/[^\0-~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync("dist/commands.js", `(function (require, importFile, __filename, module, exports) {${ascii}\n})`);
  copyFileSync("scripts/launcher.cjs", "dist/cli.cjs");
  chmodSync("dist/cli.cjs", 0o755);
  warmUp();
}

// Compiles kernel/ to WebAssembly, into a module of src/ so that no bundler has a file to find. The compiler takes
// seconds to load, so a kernel that has not changed is not built again.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const TARGET = "src/simulation/wide/binary.ts";
// Warning 112 is about functions with vector parameters, which only the kernel itself calls.
const FLAGS = [
  "--disableWarning",
  "112",
  "-O3",
  "--enable",
  "simd",
  "--runtime",
  "stub",
  "--noAssert",
  "--initialMemory",
  "1",
];

export async function buildKernel() {
  const hash = createHash("sha256").update(FLAGS.join());
  for (const file of readdirSync("kernel").sort()) hash.update(readFileSync(`kernel/${file}`));
  const heading = `// Built from kernel/ by scripts/kernel.js: ${hash.digest("hex")}\n`;
  if (existsSync(TARGET) && readFileSync(TARGET, "utf8").startsWith(heading)) return;
  const { main } = await import("assemblyscript/asc");
  let binary;
  const writeFile = (_, bytes) => {
    binary = Buffer.from(bytes);
  };
  const { error } = await main(["kernel/index.ts", "-o", "kernel.wasm", ...FLAGS], {
    writeFile,
    stderr: process.stderr,
  });
  if (error) throw error;
  writeFileSync(TARGET, `${heading}export const BINARY: string = "${binary.toString("base64")}";\n`);
}

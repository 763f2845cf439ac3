// Stands in for src/sat/cadical-package.ts in the binary, where a few milliseconds count. It compiles the solver on
// this thread, and finds its file without Node's resolver for ES modules.
import { existsSync, readFileSync } from "node:fs";
import createModule from "../node_modules/cadical-wasm/dist/cadical.js";

function instantiateWasm(imports, done) {
  const near = require.resolve.paths("cadical-wasm").map((folder) => `${folder}/cadical-wasm/dist/cadical.wasm`);
  const file = near.find(existsSync) ?? require.resolve("cadical-wasm/cadical.wasm");
  done(new WebAssembly.Instance(new WebAssembly.Module(readFileSync(file)), imports));
}

export const importCadical = async () => ({
  createModule: (options) => createModule({ ...options, instantiateWasm }),
});

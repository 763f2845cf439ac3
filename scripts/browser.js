// Bundles a module of the core for a browser. Anything in it that needs Node is an error.
import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";

const HOST = resolve("src/host/browser.ts");

const inBrowser = {
  name: "in-browser",
  setup({ onResolve }) {
    onResolve({ filter: /\/host\/index\.js$/ }, () => ({ path: HOST }));
    // The solver's loader asks for this only once it has found itself in Node.
    onResolve({ filter: /^node:module$/ }, ({ importer }) =>
      importer.includes("cadical-wasm") ? { external: true } : null,
    );
  },
};

/** An ES module, which finds the solver as `cadical.wasm` beside itself. `options` are esbuild's. */
export async function bundleForBrowser(entry, options = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: "esm",
    platform: "browser",
    target: "es2023",
    logLevel: "silent",
    plugins: [inBrowser],
    ...options,
  });
  return outputFiles[0].text;
}

/** The scripts of the workbench. They are plain ones, since a page on disk can start no module as a worker. */
export async function buildWorkbench() {
  // The libraries look for their WebAssembly beside this address. The worker answers in place of the network.
  const define = { "import.meta.url": '"asset://page/"' };
  const options = { format: "iife", minify: true, define, external: ["fs/promises"] };
  const entries = { page: "page/main.tsx", worker: "worker.ts", yosys: "yosys.ts" };
  mkdirSync("dist/workbench");
  const write = async ([name, entry]) => {
    writeFileSync(`dist/workbench/${name}.js`, await bundleForBrowser(`src/workbench/${entry}`, options));
  };
  await Promise.all(Object.entries(entries).map(write));
}

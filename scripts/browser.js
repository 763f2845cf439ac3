// Bundles a module of the core for a browser. Anything in it that needs Node is an error.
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

/** An ES module, which finds the solver as `cadical.wasm` beside itself. */
export async function bundleForBrowser(entry) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: "esm",
    platform: "browser",
    target: "es2023",
    logLevel: "silent",
    plugins: [inBrowser],
  });
  return outputFiles[0].text;
}

import { pathToFileURL } from "node:url";
import { requireHere } from "./packages.js";

/** A bundler moves the package's code away from its WebAssembly file, so the installed copy goes first. */
export async function importCadical(): Promise<typeof import("cadical-wasm")> {
  try {
    return await import(new URL("index.js", pathToFileURL(requireHere().resolve("cadical-wasm/cadical.wasm"))).href);
  } catch {
    return import("cadical-wasm");
  }
}

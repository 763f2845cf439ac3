/** A browser as the host: no files, no processes, and no thread but the one that it runs on. */
import { SolverError } from "../support/errors.js";
import type { Host } from "./host.js";
import { LIBRARIES } from "./libraries.js";

export { Buffer } from "buffer/index.js";

export const host: Host = {
  library: (name) => LIBRARIES[name],
  importCadical: () => import("cadical-wasm"),
  sharedMemory: (bytes) => new ArrayBuffer(bytes),
  isAscii: (bytes) => bytes.every((byte) => byte < 0x80),
  isUtf8(bytes) {
    try {
      new TextDecoder("utf-8", { fatal: true }).decode(bytes);
      return true;
    } catch {
      return false;
    }
  },
  basename: (path) => path.replace(/^.*\//s, ""),
  now: () => performance.now(),
  nextTurn: (callback) => setTimeout(callback),
  runSolver: () => Promise.reject(new SolverError("a browser cannot run other programs. Use the embedded solver")),
};

/** Node as the host. A bundle for a browser takes `browser.ts` in place of this file. */
import { isAscii, isUtf8 } from "node:buffer";
import { basename } from "node:path";
import type { Host } from "./host.js";
import { importCadical } from "./node/cadical-package.js";
import { library, requireHere } from "./node/packages.js";

export { Buffer } from "node:buffer";

export const host: Host = {
  library,
  importCadical,
  sharedMemory: (bytes) => new SharedArrayBuffer(bytes),
  isAscii,
  isUtf8,
  basename,
  // `performance` takes longer to load than a small diagnosis does.
  now() {
    const time = process.hrtime();
    return time[0] * 1e3 + time[1] / 1e6;
  },
  nextTurn: (callback) => setImmediate(callback),
  runSolver: async (...args) => (await import("./node/programs.js")).runSolver(...args),
  threads: {
    cores: () => requireHere()("node:os").availableParallelism(),
    start: async (...args) => (await import("./node/threads.js")).startThreads(...args),
  },
};

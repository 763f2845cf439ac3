/** A browser as the host: no files, no processes, and no thread but the one that it runs on. */
import * as csvParse from "csv-parse/browser/esm/sync";
import * as csvStringify from "csv-stringify/browser/esm/sync";
import * as fflate from "fflate";
import iconv from "iconv-lite";
import * as jsonc from "jsonc-parser";
import * as excel from "read-excel-file/universal";
import * as saxes from "saxes";
import { SolverError } from "../support/errors.js";
import type { Host, Libraries } from "./host.js";

export { Buffer } from "buffer/index.js";

const LIBRARIES: Libraries = {
  "csv-parse/sync": csvParse,
  "csv-stringify/sync": csvStringify,
  fflate,
  "iconv-lite": iconv,
  "jsonc-parser": jsonc,
  "read-excel-file/universal": excel,
  saxes,
};

export const host: Host = {
  library: (name) => LIBRARIES[name],
  importCadical: () => import("cadical-wasm"),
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
  nextTurn: (callback) => setTimeout(callback),
  runSolver: () => Promise.reject(new SolverError("a browser cannot run other programs. Use the embedded solver")),
};

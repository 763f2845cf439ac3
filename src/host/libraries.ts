/** The dependencies that the core calls without `await`. A browser gets them from here; Node loads each at its first use. */
import * as csvParse from "csv-parse/browser/esm/sync";
import * as csvStringify from "csv-stringify/browser/esm/sync";
import * as fflate from "fflate";
import iconv from "iconv-lite";
import * as jsonc from "jsonc-parser";

import * as saxes from "saxes";

export const LIBRARIES = {
  "csv-parse/sync": csvParse,
  "csv-stringify/sync": csvStringify,
  fflate,
  "iconv-lite": iconv,
  "jsonc-parser": jsonc,

  saxes,
};

export type Libraries = typeof LIBRARIES;

/** Formats that we do not read as observations. Naming one helps more than a syntax error. */

import { endingOf } from "../source.js";

const STIL_REFUSAL =
  "this is a STIL pattern file, which holds no measurements. Give it with --patterns, and the tester's fail logs in its place";

export const looksLikeStil = (text: string): boolean => /^[ \t]*STIL\s+\d+\.\d+\s*[;{]/m.test(text.slice(0, 1 << 20));

export function refusalByContent(text: string): string | undefined {
  if (looksLikeStil(text)) return STIL_REFUSAL;
  if (!/^[ \t]*_num_of_pattern_\d|^[ \t]*_pattern_\d+ [ 01X]*\|/m.test(text.slice(0, 1 << 20))) return undefined;
  return "this is a .pat file of FAN, which circdiag does not read. Its responses are fault-free: write its inputs and the measured outputs as a CSV with a column for each net and a row for each vector";
}

/** For a file that could not be read. Other tools write bit strings to `.pat`, so that ending proves nothing. */
export function refusalByGuess(file: string, text: string): string | undefined {
  if (endingOf(file) === "stil") return STIL_REFUSAL;
  const isLog = endingOf(file) === "fail" || /\(exp=[01LH]|^(scan_test|failures_begin)\b/m.test(text.slice(0, 4096));
  return isLog ? "this is a tester's fail log. Name the patterns that it belongs to with --patterns" : undefined;
}

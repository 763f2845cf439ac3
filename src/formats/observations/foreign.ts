/** Formats of patterns that we do not read as observations. Naming one helps more than a syntax error. */

const AS_CSV = "a CSV with a column for each net and a row for each vector";

const STIL = /^[ \t]*STIL\s+\d+\.\d+\s*[;{]/m;

const FORMATS = [
  {
    ending: "stil",
    content: STIL,
    refusal:
      "this is a STIL pattern file, which holds no measurements. Give it with --patterns, and the tester's fail logs in its place",
  },
  {
    ending: "pat",
    content: /^[ \t]*_num_of_pattern_\d|^[ \t]*_pattern_\d+ [ 01X]*\|/m,
    refusal: `this is a .pat file of FAN, which circdiag does not read. Its responses are fault-free: write its inputs and the measured outputs as ${AS_CSV}`,
  },
];

export const looksLikeStil = (text: string): boolean => STIL.test(text.slice(0, 1 << 20));

export function refusalByContent(text: string): string | undefined {
  const head = text.slice(0, 1 << 20);
  return FORMATS.find(({ content }) => content.test(head))?.refusal;
}

/** For a file that could not be read. Other tools write bit strings to `.pat`, so that ending proves nothing. */
export function refusalByEnding(ending: string): string | undefined {
  return ending === "pat" ? undefined : FORMATS.find((format) => format.ending === ending)?.refusal;
}

/** For a file that could not be read. */
export function refusalOfLog(file: string, text: string): string | undefined {
  const isLog = /\.fail(\.gz)?$/i.test(file) || /\(exp=[01LH]|^(scan_test|failures_begin)\b/m.test(text.slice(0, 4096));
  return isLog ? "this is a tester's fail log. Name the patterns that it belongs to with --patterns" : undefined;
}

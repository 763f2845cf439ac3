/** Formats of patterns and waveforms that we do not read. Naming one helps more than a syntax error. */

const AS_CSV = "a CSV with a column for each net and a row for each vector";

const FORMATS = [
  {
    ending: "vcd",
    content: /^\s*\$(date|version|timescale|comment|scope|var)\s[\s\S]*?\$end\b/,
    refusal: `this is a VCD waveform, which circdiag does not read. Export the settled values as ${AS_CSV}`,
  },
  {
    ending: "stil",
    content: /^[ \t]*STIL\s+\d+\.\d+\s*[;{]/m,
    refusal: `this is a STIL pattern file, which circdiag does not read. Write the inputs and the measured outputs as ${AS_CSV}`,
  },
  {
    ending: "pat",
    content: /^[ \t]*_num_of_pattern_\d|^[ \t]*_pattern_\d+ [ 01X]*\|/m,
    refusal: `this is a .pat file of FAN, which circdiag does not read. Its responses are fault-free: write its inputs and the measured outputs as ${AS_CSV}`,
  },
];

export function refusalByContent(text: string): string | undefined {
  const head = text.slice(0, 1 << 20);
  return FORMATS.find(({ content }) => content.test(head))?.refusal;
}

/** For a file that could not be read. Other tools write bit strings to `.pat`, so that ending proves nothing. */
export function refusalByEnding(ending: string): string | undefined {
  return ending === "pat" ? undefined : FORMATS.find((format) => format.ending === ending)?.refusal;
}

/** From bytes to text and from text to lines, in the one place that every reader goes through. */
import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../support/errors.js";
import { lazily } from "../support/lazy.js";
import type { Source } from "./source.js";

const iconv = lazily<typeof import("iconv-lite")>("iconv-lite");

const MARKS = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;

function wideEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString("hex", 0, 4);
  const marked = MARKS.find(([mark]) => head.startsWith(mark));
  if (marked) return marked[1];
  if (bytes[0] && bytes[2] && bytes[1] === 0 && bytes[3] === 0) return "utf-16le";
  return bytes[1] && bytes[3] && bytes[0] === 0 && bytes[2] === 0 ? "utf-16be" : undefined;
}

function decode(bytes: Buffer): string {
  const wide = wideEncoding(bytes);
  if (wide) return iconv().decode(bytes, wide);
  if (isAscii(bytes)) return bytes.toString("latin1");
  return isUtf8(bytes) ? bytes.toString("utf8") : iconv().decode(bytes, "windows-1252");
}

/** UTF-8, UTF-16 or UTF-32, and Windows-1252 for what is none of them. */
export function textOf({ file, bytes }: Source): string {
  if (["504b0304", "d0cf11e0"].includes(bytes.toString("hex", 0, 4))) {
    throw new InputError("this is a workbook or an archive, not text. Save it as CSV, or unpack it", { file });
  }
  let text = decode(bytes).replace(/^\uFEFF+/, "");
  // DOS ended its files with Ctrl-Z.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  const nul = text.indexOf("\0");
  if (nul >= 0)
    throw new InputError("this is not a text file: it holds a NUL byte", { file, line: lineCounter(text)(nul) });
  if (!/\S/.test(text)) throw new InputError("the file is empty", { file, line: 1 });
  return text;
}

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly line: number;
}

/** The lines that are not empty. They may end in LF, CRLF or CR. */
export function* linesOf(text: string): Generator<Line> {
  const indexOrEnd = (char: string, from: number): number => {
    const index = text.indexOf(char, from);
    return index < 0 ? text.length : index;
  };
  let [lf, cr] = [-1, -1];
  for (let at = 0, line = 1; at < text.length; line++) {
    if (lf < at) lf = indexOrEnd("\n", at);
    if (cr < at) cr = indexOrEnd("\r", at);
    const end = Math.min(lf, cr);
    if (end > at) yield { text: text.slice(at, end), line };
    at = end + (lf === cr + 1 ? 2 : 1);
  }
}

/** Gives the line of each offset in a rising series of them. */
export function lineCounter(text: string): (offset: number) => number {
  const ending = text.includes("\n") ? "\n" : "\r";
  let line = 1;
  let next = text.indexOf(ending);
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf(ending, next + 1)) line++;
    return line;
  };
}

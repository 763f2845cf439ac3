/** From bytes to text and from text to lines, in the one place that every reader goes through. */

import { Buffer, host } from "../host/index.js";
import { InputError, located, type Warn } from "../support/errors.js";
import type { Source } from "./source.js";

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

/** Bytes above ASCII, read as Latin-1: a whole UTF-8 sequence, or else one stray byte. */
const HIGH_BYTES =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

/** What is not UTF-8 throughout. A code page makes a valid sequence only now and then, so the majority decides. */
function decodeLegacy({ file, bytes }: Source, onWarning?: Warn): string {
  const raw = bytes.toString("latin1");
  let [sequences, strays, first] = [0, 0, -1];
  for (const { 0: found, index } of raw.matchAll(HIGH_BYTES)) {
    if (found.length > 1) sequences++;
    else if (strays++ === 0) first = index;
    if (strays > sequences + 10_000) break;
  }
  const isMixed = sequences >= strays || raw.startsWith("\xef\xbb\xbf");
  const assumed = isMixed
    ? "the file is UTF-8 but for stray bytes, the first of them here, which were read as Windows-1252"
    : "the file is not UTF-8, so it was read as Windows-1252";
  onWarning?.(located({ file, line: lineCounter(raw)(first) }, `${assumed}. If names look wrong, save it as UTF-8`));
  const legacy = (part: Buffer): string => host.library("iconv-lite").decode(part, "windows-1252");
  if (!isMixed) return legacy(bytes);
  return raw.replace(HIGH_BYTES, (found) => {
    const part = Buffer.from(found, "latin1");
    return found.length > 1 ? part.toString("utf8") : legacy(part);
  });
}

function decode(source: Source, onWarning?: Warn): string {
  const { bytes } = source;
  const wide = wideEncoding(bytes);
  if (wide) return host.library("iconv-lite").decode(bytes, wide);
  if (host.isAscii(bytes)) return bytes.toString("latin1");
  return host.isUtf8(bytes) ? bytes.toString("utf8") : decodeLegacy(source, onWarning);
}

/** Turns each piece of a stream into UTF-8 without a byte-order mark. The first piece tells the encoding. */
export function recoderFor(first: Buffer): (piece: Buffer) => Buffer {
  const wide = wideEncoding(first);
  const decoder = wide && host.library("iconv-lite").getDecoder(wide as "utf-16le");
  if (decoder) return (piece) => Buffer.from(decoder.write(piece));
  return (piece) => (piece === first && piece.toString("hex", 0, 3) === "efbbbf" ? piece.subarray(3) : piece);
}

const CONTAINERS = {
  xlsx: "this is an .xlsx workbook, which is read only where a table is expected",
  xlsb: "this is a binary .xlsb workbook, which circdiag does not read. Save it as .xlsx or CSV",
  xls: "this is an old .xls workbook, or one with a password, which circdiag does not read. Save it as plain .xlsx or CSV",
  ods: "this is an OpenDocument file (.ods), which circdiag does not read. Save it as .xlsx or CSV",
  sr: "this is a sigrok session (.sr), which circdiag does not read. Export it as CSV",
  zip: "this is a workbook or an archive, not text. Save it as CSV, or unpack it",
};

/** The kind of a workbook or an archive. A zip file holds the names of its parts unpacked. */
export function containerOf(bytes: Buffer): keyof typeof CONTAINERS | undefined {
  const head = bytes.toString("hex", 0, 4);
  if (head !== "504b0304") return head === "d0cf11e0" ? "xls" : undefined;
  if (bytes.includes("xl/workbook.bin")) return "xlsb";
  if (bytes.includes("xl/workbook")) return "xlsx";
  if (bytes.includes("META-INF/manifest.xml")) return "ods";
  return bytes.includes("logic-1") ? "sr" : "zip";
}

/** UTF-8, UTF-16 or UTF-32, and Windows-1252 for what is none of them. That is a guess, so it comes with a warning. */
export function textOf(source: Source, onWarning?: Warn): string {
  const { file } = source;
  const container = containerOf(source.bytes);
  if (container) throw new InputError(CONTAINERS[container], { file });
  let text = decode(source, onWarning).replace(/^\uFEFF+/, "");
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

/** A text that is drawn in pieces from its file, as often as it is needed, and so never is in memory whole. */

import { type Buffer, host } from "../host/index.js";
import type { Warn } from "../support/errors.js";
import type { Source } from "./source.js";
import { textOf } from "./text.js";

/** A user's file of which any part can be read. */
export interface OpenFile {
  /** The name to use in messages. */
  readonly file: string;
  readonly size: number;
  read(from: number, length: number): Buffer;
}

export const opened = ({ file, bytes }: Source): OpenFile => ({
  file,
  size: bytes.length,
  read: (from, length) => bytes.subarray(from, from + length),
});

export const wholeOf = (open: OpenFile): Source => ({ file: open.file, bytes: open.read(0, open.size) });

export interface Piece {
  readonly text: string;
  /** Nothing at the end. */
  readonly next?: () => Piece;
}

export interface LongText {
  readonly file: string;
  /** At least its characters. */
  readonly size: number;
  readonly lineEnd: "\n" | "\r";
  readonly first: Piece;
}

export const PIECE_BYTES = 1 << 16;

export const inOnePiece = (file: string, text: string): LongText => ({
  file,
  size: text.length,
  lineEnd: text.includes("\n") ? "\n" : "\r",
  first: { text },
});

/** Ends between two characters of UTF-8. */
function bytesAt(open: OpenFile, from: number): Buffer {
  const bytes = open.read(from, PIECE_BYTES + 1);
  let end = Math.min(bytes.length, PIECE_BYTES);
  while (end > PIECE_BYTES - 3 && (bytes[end] & 0xc0) === 0x80) end--;
  return bytes.subarray(0, end);
}

function pieceAt(open: OpenFile, from: number): Piece {
  const bytes = bytesAt(open, from);
  const end = from + bytes.length;
  const text = bytes.toString(host.isAscii(bytes) ? "latin1" : "utf8");
  return end < open.size ? { text, next: () => pieceAt(open, end) } : { text };
}

/** Only plain UTF-8 is drawn in pieces. Any other encoding is judged on the whole file. */
export function longTextOf(open: OpenFile, onWarning?: Warn): LongText {
  const { file, size } = open;
  let [isPlain, hasLineFeed] = [size > PIECE_BYTES, false];
  for (let from = 0; isPlain && from < size; ) {
    const bytes = bytesAt(open, from);
    isPlain = host.isUtf8(bytes) && !bytes.includes(0) && !bytes.includes(0x1a);
    hasLineFeed ||= bytes.includes(10);
    from += bytes.length;
  }
  if (!isPlain) return inOnePiece(file, textOf(wholeOf(open), onWarning));
  return { file, size, lineEnd: hasLineFeed ? "\n" : "\r", first: pieceAt(open, 0) };
}

/**
 * A large table as programs write it: a header of nets, and then lines of single bits. Those are all as long, so any row
 * can be read from the file by itself. Whatever differs from that is left to the reader of tables.
 */

import { type Circuit, UNKNOWN } from "../../circuit/circuit.js";
import { host } from "../../host/index.js";
import type { OpenFile } from "../long-text.js";

/** Vectors that are drawn one at a time. A row holds only until the next is asked for. */
export interface Rows {
  /** A net may come twice, with the same value. */
  readonly nets: Int32Array;
  readonly vectors: number;
  rowAt(row: number): Uint8Array;
}

export class NotPlain extends Error {}

const [LEAST_BYTES, LEAST_COLUMNS, PIECE] = [1 << 16, 64, 1 << 20];
const [LF, CR, COMMA] = [10, 13, 44];

function headerOf(open: OpenFile): Uint8Array | undefined {
  for (let from = 0; from < open.size; from += PIECE) {
    const end = open.read(from, PIECE).indexOf(LF);
    if (end >= 0) return open.read(0, from + end + 1);
  }
  return undefined;
}

/** `rowAt` throws `NotPlain`. */
export function plainRows(open: OpenFile, { netByName }: Circuit): Rows | undefined {
  const header = open.size >= LEAST_BYTES ? headerOf(open) : undefined;
  if (!header || !host.isUtf8(header)) return undefined;
  const ending = header[header.length - 2] === CR ? 2 : 1;
  const names = open
    .read(0, header.length - ending)
    .toString()
    .split(",");
  const [width, length] = [names.length, 2 * names.length - 1 + ending];
  const nets = Int32Array.from(names, (name) => (/^[#"'\s]/.test(name) ? -1 : (netByName.get(name) ?? -1)));
  const vectors = (open.size - header.length) / length;
  if (width < LEAST_COLUMNS || nets.includes(-1) || vectors < 1 || !Number.isInteger(vectors)) return undefined;
  const [text, values] = [new Uint8Array(2 * width + 6), new Uint8Array(width + 1)];
  const [quads, pairs] = [
    new Int32Array(text.buffer, 0, (width + 1) >> 1),
    new Uint16Array(values.buffer, 0, (width + 1) >> 1),
  ];
  const firsts = new Map<number, number>();
  const twins = [...nets.keys()].filter(
    (column) => !(firsts.has(nets[column]) ? false : firsts.set(nets[column], column)),
  );
  const cellAt = (at: number): number => {
    const value = (text[at] | 32) === 120 ? UNKNOWN : text[at] ^ 48;
    if ((value > 1 && (text[at] | 32) !== 120) || text[at + 1] !== COMMA) throw new NotPlain();
    return value;
  };
  const rowAt = (row: number): Uint8Array => {
    text.set(open.read(header.length + row * length, length));
    if (text[length - 1] !== LF || (ending === 2 && text[length - 2] !== CR)) throw new NotPlain();
    text.set([COMMA, 48, COMMA], 2 * width - 1);
    for (let i = 0; i < quads.length; i++) {
      const quad = quads[i];
      // Two bits, each with its comma.
      if ((quad & 0xfffefffe) === 0x2c302c30) pairs[i] = (quad & 1) | ((quad >> 8) & 256);
      else pairs[i] = cellAt(4 * i) | (cellAt(4 * i + 2) << 8);
    }
    for (const column of twins) if (values[column] !== values[firsts.get(nets[column]) as number]) throw new NotPlain();
    return values;
  };
  return { nets, vectors, rowAt };
}

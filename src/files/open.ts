/** A user's file that stays on disk if it is large, for a reader that draws it in pieces. */

import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type OpenFile, opened } from "../formats/long-text.js";
import { requireHere } from "../host/node/packages.js";
import { causeOf, InputError } from "../support/errors.js";
import { breatheIfDue } from "../support/watch.js";
import { includedPath, isGzip, MOST_BYTES, piecesOf, readIncluded, readSource, tooLarge } from "./read.js";

/** As it is stored, and unpacked. */
const [SMALL, MOST_IN_MEMORY] = [128 << 10, 8 << 20];

/** It is opened for each piece, so that nothing is left to close. */
function onDisk(file: string, path: string, size: number): OpenFile {
  const read = (from: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(Math.min(length, size - from));
    try {
      const descriptor = openSync(path, "r");
      const count = readSync(descriptor, bytes, 0, bytes.length, from);
      closeSync(descriptor);
      if (count < bytes.length) throw new Error("it got shorter while it was read");
      return bytes;
    } catch (error) {
      throw new InputError(`cannot read it: ${causeOf(error)}`, { file });
    }
  };
  return { file, size, read };
}

/** Nothing for one that is small, no plain file or not there. */
function largeFile(path: string): OpenFile | undefined {
  try {
    const { size } = statSync(path);
    return size > SMALL && size <= MOST_BYTES ? onDisk(path, path, size) : undefined;
  } catch {
    return undefined;
  }
}

/** Gzip cannot be read from the middle, so much of it is unpacked into a temporary file. */
async function withUnpacked<T>(file: string, use: (open: OpenFile) => T): Promise<T> {
  const pieces: Buffer[] = [];
  let [size, folder]: [number, string?] = [0];
  try {
    for await (const piece of piecesOf(file)) {
      pieces.push(piece);
      size += piece.length;
      if (size > MOST_BYTES) throw tooLarge(file, "the file unpacks to");
      if (size <= MOST_IN_MEMORY) continue;
      try {
        folder ??= mkdtempSync(join(requireHere()("node:os").tmpdir(), "circdiag-"));
        writeFileSync(join(folder, "text"), Buffer.concat(pieces.splice(0)), { flag: "a" });
      } catch (error) {
        throw new InputError(`cannot unpack it into the folder for temporary files: ${causeOf(error)}`, { file });
      }
    }
    return use(folder ? onDisk(file, join(folder, "text"), size) : opened({ file, bytes: Buffer.concat(pieces) }));
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

export async function withOpenFile<T>(path: string, use: (open: OpenFile) => T): Promise<T> {
  const large = path === "-" ? undefined : largeFile(path);
  if (!large) return use(opened(await readSource(path)));
  await breatheIfDue();
  return isGzip(large.read(0, 2)) ? withUnpacked(path, use) : use(large);
}

/** As `readIncluded`. */
export function openIncluded(path: string, from: string): OpenFile {
  const large = largeFile(includedPath(path, from));
  return large && !isGzip(large.read(0, 2)) ? large : opened(readIncluded(path, from));
}

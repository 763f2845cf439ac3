/** Getting a user's file into memory: from a path or standard input, through gzip, within a size limit. */

import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { Source } from "../formats/source.js";
import { requireHere } from "../host/node/packages.js";
import { causeOf, errorCode, InputError } from "../support/errors.js";
import { breatheIfDue } from "../support/watch.js";
import { noteRead } from "./seen.js";

/** Just under the longest string that Node can hold. */
export const MOST_BYTES = 500 << 20;
const UNPACKED_ON_TRUST = 32 << 20;

export const tooLarge = (file: string, what: string): InputError =>
  new InputError(`${what} more than ${MOST_BYTES >> 20} MiB, which is the limit`, { file });

export const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

async function collect(stream: AsyncIterable<Buffer>, file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    length += chunk.length;
    if (length > MOST_BYTES) throw tooLarge(file, "the input has");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function gunzip(bytes: Buffer, file: string): Promise<Buffer> {
  const { createGunzip, gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: UNPACKED_ON_TRUST });
  } catch (error) {
    if (errorCode(error) !== "ERR_BUFFER_TOO_LARGE") throw error;
  }
  // Measure first and keep nothing, so that a gzip bomb costs no memory.
  let length = 0;
  for await (const chunk of createGunzip({ chunkSize: 1 << 20 }).end(bytes)) {
    length += chunk.length;
    if (length > MOST_BYTES) throw tooLarge(file, "the file unpacks to");
  }
  return gunzipSync(bytes);
}

async function load(path: string, file: string): Promise<Buffer> {
  if (path === "-") return collect(process.stdin, file);
  const stats = statSync(path);
  if (stats.size > MOST_BYTES) throw tooLarge(file, "the file has");
  return stats.isFile() ? readFileSync(path) : collect(createReadStream(path), file);
}

/** `-` is standard input. Gzip is recognised by its content. */
export async function readSource(path: string): Promise<Source> {
  const file = path === "-" ? "stdin" : path;
  await breatheIfDue();
  noteRead(file);
  let step = "cannot read it";
  try {
    const bytes = await load(path, file);
    step = "the gzip data is damaged";
    return { file, bytes: isGzip(bytes) ? await gunzip(bytes, file) : bytes };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`${step}: ${causeOf(error)}`, { file });
  }
}

/** A file of any size in pieces, for a reader that keeps little of it. */
export async function* piecesOf(file: string): AsyncGenerator<Buffer> {
  let step = "cannot read it";
  try {
    const stream = createReadStream(file, { highWaterMark: 1 << 20 });
    const pieces: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
    const first = await pieces.next();
    const all = async function* (): AsyncGenerator<Buffer> {
      if (!first.done) yield first.value;
      yield* { [Symbol.asyncIterator]: () => pieces };
    };
    if (first.done || !isGzip(first.value)) return yield* all();
    step = "the gzip data is damaged";
    const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
    yield* pipeline(all(), createGunzip({ chunkSize: 1 << 20 }), () => {});
  } catch (error) {
    throw new InputError(`${step}: ${causeOf(error)}`, { file });
  }
}

/** A file that another one names: from that one's folder, or else from the current one. */
export function includedPath(path: string, from: string): string {
  const beside = isAbsolute(path) ? path : join(dirname(from), path);
  const found = existsSync(beside) ? beside : path;
  noteRead(found);
  return found;
}

export function readIncluded(path: string, from: string): Source {
  const file = includedPath(path, from);
  try {
    const stats = statSync(file);
    if (!stats.isFile() || stats.size > MOST_BYTES) throw new Error(`it is no file of at most ${MOST_BYTES >> 20} MiB`);
    const bytes = readFileSync(file);
    return {
      file,
      bytes: isGzip(bytes) ? requireHere()("node:zlib").gunzipSync(bytes, { maxOutputLength: MOST_BYTES }) : bytes,
    };
  } catch (error) {
    throw new InputError(causeOf(error), { file });
  }
}

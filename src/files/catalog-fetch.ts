import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { causeOf, InputError, SystemError } from "../support/errors.js";
import type { Manifest } from "./catalog.js";
import { readSource } from "./read.js";

export interface FetchOptions {
  readonly cache: string;
  /** A folder to import from, in place of downloading. */
  readonly from?: string;
  /** A mirror of the manifest's address. */
  readonly url?: string;
}

const DOWNLOAD_MS = 60_000;
const MOST_DOWNLOADED_BYTES = 8 << 20;

const sha256Of = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex");

async function download(url: string): Promise<Buffer> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_MS) });
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of response.body) {
      length += chunk.length;
      if (length > MOST_DOWNLOADED_BYTES) throw new Error("the server sent far more than the file holds");
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const cause = causeOf((error as Error).cause ?? error);
    throw new SystemError(`cannot download ${url}: ${cause}. If you have the files, import them with --from DIR`);
  }
}

/** Brings each circuit into the cache and yields what became of it. Only a file with the right checksum is stored. */
export async function* fetchCircuits(
  manifest: Manifest,
  { cache, from, url = manifest.url }: FetchOptions,
): AsyncGenerator<{ name: string; result: "present" | "stored" | "missing" }> {
  for (const { name, sha256 } of manifest.circuits) {
    const file = `${name}.bench`;
    const target = join(cache, file);
    const origin = from === undefined ? `${url.replace(/\/$/, "")}/${file}` : join(from, file);
    const present = existsSync(target) && sha256Of(readFileSync(target)) === sha256;
    if (present || (from !== undefined && !existsSync(origin))) {
      yield { name, result: present ? "present" : "missing" };
      continue;
    }
    const bytes = from === undefined ? await download(origin) : (await readSource(origin)).bytes;
    if (sha256Of(bytes) !== sha256) {
      const fault = `its SHA-256 checksum is ${sha256Of(bytes)}, but that of ${name} is ${sha256}. It was not stored`;
      throw from === undefined ? new SystemError(`${origin}: ${fault}`) : new InputError(fault, { file: origin });
    }
    mkdirSync(cache, { recursive: true });
    writeFileSync(`${target}.${process.pid}`, bytes);
    renameSync(`${target}.${process.pid}`, target);
    yield { name, result: "stored" };
  }
}

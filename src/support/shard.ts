import { addTo, range } from "./collections.js";
import { InputError } from "./errors.js";
import { listed, quoted } from "./words.js";

/** Shard `index` of `of`, from 1, takes every `of`-th item. */
export interface Shard {
  readonly index: number;
  readonly of: number;
}

export function parseShard(text: string | undefined): Shard | undefined {
  if (text === undefined) return undefined;
  const [index, of] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= of) return { index, of };
  throw new InputError(`--shard takes K/N with K from 1 to N, not ${quoted(text)}`);
}

/** `position` counts from 0. */
export const inShard = (position: number, shard: Shard | undefined): boolean =>
  !shard || position % shard.of === shard.index - 1;

/** Throws unless there is exactly one of each shard. */
export function checkShards(parts: readonly { readonly file: string; readonly shard: Shard }[]): void {
  const { of } = parts[0].shard;
  const files = new Map<number, string[]>();
  for (const { file, shard } of parts) {
    if (shard.of !== of)
      throw new InputError(`it is one of ${shard.of} shards, but ${parts[0].file} is one of ${of}`, { file });
    addTo(files, shard.index, file);
  }
  const missing = range(1, of + 1).filter((index) => !files.has(index));
  const faults = [...files]
    .filter(([, names]) => names.length > 1)
    .map(([index, names]) => `shard ${index}/${of} is repeated (${listed(names)})`);
  if (missing.length > 0) faults.unshift(`missing: shard ${listed(missing.map((index) => `${index}/${of}`))}`);
  if (faults.length > 0) throw new InputError(`cannot merge. ${faults.join("; ")}`);
}

/** Joining the shards of an experiment. */
import { dirname, join } from "node:path";
import { InputError } from "../support/errors.js";
import { checkShards, type Shard } from "../support/shard.js";
import { plural } from "../support/words.js";
import type { Row } from "./experiment.js";
import { namesUnder } from "./setup.js";
import { differences, MANIFEST, type Manifest, readManifest, readRows } from "./store.js";

export const shardFolder = ({ index, of }: Shard): string => `shard-${index}-of-${of}`;

function shardsUnder(path: string): { file: string; shard: Shard; manifest: Manifest }[] {
  const folders = namesUnder(path)
    .filter((name) => name.endsWith(MANIFEST))
    .map((name) => dirname(join(path, name)));
  const shards = folders.sort().flatMap((file) => {
    const manifest = readManifest(file);
    return manifest.shard ? [{ file, shard: manifest.shard, manifest }] : [];
  });
  if (shards.length === 0) throw new InputError("the folder holds no shard of an experiment", { file: path });
  return shards;
}

/** `home` is the folder that the first shard lies in. */
export function mergeShards(paths: readonly string[]): { manifest: Manifest; rows: Row[]; home: string } {
  const shards = paths.flatMap(shardsUnder);
  const [first] = shards;
  for (const { file, manifest } of shards) {
    const changes = differences(manifest.settings, first.manifest.settings);
    if (changes.length > 0)
      throw new InputError(`it has other settings than ${first.file}: ${changes.join("; ")}`, { file });
  }
  checkShards(shards);
  const rows: Row[] = [];
  for (const { file, manifest, shard } of shards) {
    const stored = readRows(file).rows;
    const left = (manifest.ownJobs ?? 0) - stored.size;
    if (left > 0)
      throw new InputError(
        `shard ${shard.index}/${shard.of} is unfinished: ${plural(left, "run")} missing. Run it again to resume`,
        { file },
      );
    for (const row of stored.values()) rows.push(row);
  }
  const { version, settings, jobs } = first.manifest;
  const environments = [...new Set(shards.flatMap(({ manifest }) => manifest.environments))];
  return {
    manifest: { version, settings, jobs, environments },
    rows: rows.sort((a, b) => a.id - b.id),
    home: dirname(first.file),
  };
}

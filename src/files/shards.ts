/** The JSON that `diagnose --shard` and `locate --shard` write, and its merging. */

import { createHash } from "node:crypto";
import type { Circuit } from "../circuit/circuit.js";
import { unitNames } from "../circuit/units.js";
import type { Group } from "../diagnosis/answer/group.js";
import type { Settings } from "../diagnosis/question/options.js";
import { csvRows } from "../formats/csv.js";
import { joinNames } from "../formats/name-lists.js";
import { csvHeader, groupCells } from "../formats/results/csv.js";
import type { Unreadable } from "../formats/results/writer.js";
import { textOf } from "../formats/text.js";
import { DEFAULT_LIMIT, type LocateOptions, neighboursIn } from "../locate/locate.js";
import { InputError } from "../support/errors.js";
import { checkShards, type Shard } from "../support/shard.js";
import type { Status } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { type FailLog, logOf } from "../tester/fail-log.js";
import { readSource } from "./read.js";

const FORMAT_VERSION = 1;

export interface ShardStamp extends Shard {
  readonly version: number;
  /** Over all shards. */
  readonly devices: number;
  /** A digest of the circuit, the devices and the options, which all shards of a job share. */
  readonly job: string;
  /** Only for `locate`: what the form of its results depends on. */
  readonly locate?: object;
}

interface StoredResult {
  readonly device: string;
  readonly status: Status;
  readonly diagnoses?: string[][];
  readonly groups?: Group<string>[];
}

export function stampFor(shard: Shard, circuit: Circuit, devices: readonly Device[], settings: Settings): ShardStamp {
  // A shard may be run again with more time or another solver. These keys, in this order, are part of the format.
  const { mode, engine, maxSize, limit, healthy, faultModel, rows } = settings;
  const stuck = faultModel === "stuck-at" || (faultModel !== "any" && faultModel);
  const decisive = { mode, engine, maxSize, limit, healthy, stuck, rows };
  const hash = createHash("sha256").update(JSON.stringify([decisive, circuit.gateNames]));
  for (const array of [circuit.op, circuit.fanin.start, circuit.fanin.items]) hash.update(array);
  for (const { name, nets, values } of devices) hash.update(`${name}\0`).update(nets).update(values);
  if (circuit.units) hash.update(JSON.stringify(unitNames(circuit)));
  if (circuit.memory) hash.update(circuit.memory.start).update(JSON.stringify(devices.map(({ runs }) => runs)));
  for (const { starts } of devices) if (starts) hash.update(JSON.stringify([...starts]));
  for (const { moments, isEdgeLate, clock } of circuit.memory?.timing ? devices : [])
    hash.update(JSON.stringify([isEdgeLate, clock, moments?.ends.join()])).update(moments?.values ?? "");
  return { version: FORMAT_VERSION, ...shard, devices: devices.length, job: hash.digest("hex").slice(0, 16) };
}

/** A log goes into the digest as it is, since its values may be millions. */
export function locatingStampFor(
  shard: Shard,
  circuit: Circuit,
  devices: readonly Device[],
  options: LocateOptions,
  form: object,
): ShardStamp {
  const { limit = DEFAULT_LIMIT, healthy } = options;
  const hash = createHash("sha256").update(
    JSON.stringify([limit, healthy, neighboursIn(options), form, circuit.gateNames]),
  );
  for (const array of [circuit.op, circuit.fanin.start, circuit.fanin.items, circuit.memory?.start ?? ""])
    hash.update(array);
  const tables = new Set(devices.map((device) => (logOf(device)?.expected ?? device).values));
  for (const part of [...tables, ...new Set(devices.map(({ nets }) => nets))]) hash.update(part);
  for (const device of devices) {
    const [{ name, runs, starts = [], scan }, { failing = "", unobserved } = {} as Partial<FailLog>] = [
      device,
      logOf(device)?.log,
    ];
    hash.update(JSON.stringify([name, runs, [...starts], scan?.shiftFailures, unobserved])).update(failing);
  }
  return {
    version: FORMAT_VERSION,
    ...shard,
    devices: devices.length,
    job: hash.digest("hex").slice(0, 16),
    locate: form,
  };
}

interface Stored {
  readonly results: StoredResult[];
  readonly unreadable?: Unreadable[];
  readonly locate?: object;
}

async function readShard(path: string): Promise<Stored & { file: string; shard: ShardStamp }> {
  const source = await readSource(path);
  const { file } = source;
  const text = textOf(source);
  let parsed: Partial<Stored & { shard: ShardStamp }> | undefined;
  try {
    parsed = JSON.parse(text);
  } catch {
    // Reported below, as any other file that is no shard.
  }
  const { shard, results } = parsed ?? {};
  if (shard && shard.version > FORMAT_VERSION)
    throw new InputError(`it has format version ${shard.version}, which needs a newer circdiag`, { file });
  if (!shard || !Array.isArray(results) || results.length !== Math.ceil((shard.devices - shard.index + 1) / shard.of)) {
    throw new InputError('this is not the whole output of "diagnose --shard K/N --format json", or of locate', {
      file,
    });
  }
  return { file, shard, results, unreadable: Array.isArray(parsed?.unreadable) ? parsed.unreadable : undefined };
}

/** The results of all the shards, in the order of the unsharded run. */
export async function readShards(paths: readonly string[]): Promise<Stored> {
  const parts = await Promise.all(paths.map(readShard));
  const stranger = parts.find(({ shard }) => shard.job !== parts[0].shard.job);
  if (stranger)
    throw new InputError(`it has another circuit, other observations or other options than ${parts[0].file}`, {
      file: stranger.file,
    });
  checkShards(parts);
  parts.sort((a, b) => a.shard.index - b.shard.index);
  const results = Array.from(
    { length: parts[0].shard.devices },
    (_, i) => parts[i % parts.length].results[Math.floor(i / parts.length)],
  );
  return { results, unreadable: parts[0].unreadable, locate: parts[0].shard.locate };
}

export function* mergedJson({ results, unreadable }: Stored, lines: boolean): Generator<string> {
  for (const [i, result] of results.entries())
    yield lines ? `${JSON.stringify(result)}\n` : `${i === 0 ? '{"results":[' : ","}\n${JSON.stringify(result)}`;
  if (!lines) yield unreadable ? `\n],\n"unreadable":${JSON.stringify(unreadable)}}\n` : "\n]}\n";
}

export function* mergedCsv(results: readonly StoredResult[]): Generator<string> {
  yield csvHeader(results[0].groups !== undefined);
  for (const { device, groups, diagnoses = [] } of results) {
    const rows = groups?.map(groupCells) ?? diagnoses.map((gates) => [gates.length, joinNames(gates)]);
    yield csvRows(rows.map((cells, i) => [device, i + 1, ...cells]));
  }
}

/**
 * A run on disk: `run.json` says what is being run, and `runs.csv` gains a line as each job ends.
 *
 * A row is appended by one write, so a kill leaves at worst half a last line, which is dropped on opening. Rows carry
 * their job's number, so none counts twice.
 */
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { csvRows } from "../formats/csv.js";
import { unguarded } from "../formats/observations/net-names.js";
import { rowsOf } from "../formats/observations/records.js";
import { isRunning } from "../host/node/processes.js";
import { causeOf, InputError } from "../support/errors.js";
import type { Shard } from "../support/shard.js";
import { printable } from "../support/words.js";
import type { Row, Settings } from "./experiment.js";

export const FORMAT_VERSION = 1;

export interface Manifest {
  readonly version: number;
  readonly settings: Settings;
  /** The number of jobs over all shards. */
  readonly jobs: number;
  readonly shard?: Shard;
  /** The number of jobs in this shard. */
  readonly ownJobs?: number;
  /** The versions and the machine; several if the run moved or was merged. */
  readonly environments: readonly string[];
}

const COLUMNS = [
  "id",
  "family",
  "instance",
  "atoms",
  "ratio",
  "p",
  "z",
  "method",
  "run",
  "status",
  "seconds",
  "wall",
  "size",
  "models",
  "calls",
  "clauses",
  "reducts",
  "answer",
  "checked",
] as const;
const TEXT_COLUMNS = new Set(["family", "instance", "method", "status", "reducts", "answer", "checked"]);

export const MANIFEST = "run.json";
const ROWS = "runs.csv";

export function replaceFile(path: string, text: string): void {
  writeFileSync(`${path}.part`, text);
  renameSync(`${path}.part`, path);
}

export function readManifest(folder: string): Manifest {
  const file = join(folder, MANIFEST);
  let manifest: Manifest;
  try {
    manifest = JSON.parse(readFileSync(file, "utf8"));
  } catch (error) {
    throw new InputError(`cannot read it: ${causeOf(error)}`, { file });
  }
  if (manifest?.version > FORMAT_VERSION)
    throw new InputError(`it has format version ${manifest.version}, which needs a newer circdiag`, { file });
  if (manifest?.version !== FORMAT_VERSION || !manifest.settings?.inputs || !Array.isArray(manifest.environments)) {
    throw new InputError("this is not the record of an experiment", { file });
  }
  return manifest;
}

/** The whole rows by their job, and the bytes that they take. */
export function readRows(folder: string): { rows: Map<number, Row>; length: number } {
  const file = join(folder, ROWS);
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  const length = bytes.lastIndexOf("\n") + 1;
  const rows = new Map<number, Row>();
  for (const { cells, line } of rowsOf(bytes.toString("utf8", 0, length), ",", file)) {
    if (line === 1 && cells.join() === COLUMNS.join()) continue;
    const entries = COLUMNS.flatMap((name, i) =>
      cells[i] ? [[name, TEXT_COLUMNS.has(name) ? unguarded(cells[i]) : Number(cells[i])]] : [],
    );
    const row: Row = Object.fromEntries(entries);
    if (cells.length !== COLUMNS.length || !row.id || !row.status || entries.some(([, value]) => Number.isNaN(value))) {
      throw new InputError("this row is damaged. Delete it, and the job will be run again", { file, line });
    }
    if (!rows.has(row.id)) rows.set(row.id, row);
  }
  return { rows, length };
}

const lineOf = (row: Row): string =>
  csvRows([COLUMNS.map((name) => (typeof row[name] === "string" ? printable(row[name]) : row[name]))]);

/** The settings in which two runs differ, in words. */
export function differences(a: Settings, b: Settings): string[] {
  return (Object.keys(a) as (keyof Settings)[])
    .filter((key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]))
    .map((key) =>
      key === "inputs" ? "other input files" : `${key} ${String(a[key]) || "none"}, not ${String(b[key]) || "none"}`,
    );
}

export class Store implements Disposable {
  readonly rows: Map<number, Row>;
  readonly manifest: Manifest;
  private readonly lock: string;

  /** Resumes what the folder holds, unless `restart` is set. */
  constructor(
    readonly folder: string,
    wanted: Manifest,
    restart: boolean,
  ) {
    this.lock = join(folder, ".lock");
    this.takeLock();
    try {
      const stored = !restart && existsSync(join(folder, MANIFEST)) ? readManifest(folder) : undefined;
      const changes = stored ? differences(stored.settings, wanted.settings) : [];
      if (stored && changes.length === 0 && stored.jobs !== wanted.jobs) changes.push("another list of jobs");
      if (changes.length > 0 || (!stored && !restart && existsSync(join(folder, ROWS)))) {
        const cause = changes.join("; ") || `no ${MANIFEST}`;
        throw new InputError(
          `it holds a run with other settings (${cause}). Use another --out, or --restart to discard it`,
          { file: folder },
        );
      }
      if (restart) rmSync(join(folder, ROWS), { force: true });
      const { rows, length } = readRows(folder);
      this.rows = rows;
      this.manifest = {
        ...wanted,
        environments: [...new Set([...(stored?.environments ?? []), ...wanted.environments])],
      };
      replaceFile(join(folder, MANIFEST), `${JSON.stringify(this.manifest, null, 2)}\n`);
      if (length > 0) truncateSync(join(folder, ROWS), length);
      else replaceFile(join(folder, ROWS), csvRows([COLUMNS]));
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  add(row: Row): void {
    appendFileSync(join(this.folder, ROWS), lineOf(row));
    this.rows.set(row.id, row);
  }

  [Symbol.dispose](): void {
    rmSync(this.lock, { force: true });
  }

  private takeLock(): void {
    const holder = existsSync(this.lock) ? Number(readFileSync(this.lock, "utf8")) : 0;
    if (holder > 0 && holder !== process.pid && isRunning(holder)) {
      throw new InputError(`process ${holder} is writing here. If it is not, delete ${this.lock}`, {
        file: this.folder,
      });
    }
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(this.lock, String(process.pid));
    } catch (error) {
      throw new InputError(`cannot write here: ${causeOf(error)}`, { file: this.folder });
    }
  }
}

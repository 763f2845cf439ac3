/** From what the user asked for to the settings, files and peers of a run. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { basename, delimiter, join, resolve, sep } from "node:path";
import { catalog, HOW_TO_FETCH, iscasManifest } from "../files/catalog.js";
import { isFolder } from "../files/paths.js";
import { endingOf } from "../formats/source.js";
import { packageVersion } from "../host/node/packages.js";
import { InputError } from "../support/errors.js";
import { checkChoice } from "../support/option-kinds.js";
import type { Experiment, Scale, Settings } from "./experiment.js";
import { PEERS } from "./peers.js";

export interface Request {
  readonly name: string;
  readonly scale: Scale;
  readonly seed: number;
  readonly timeout?: number;
  readonly circuits?: string;
  readonly instances?: string;
  /** `NAME` or `NAME=PATH`, separated by commas, or `none`. Without it, those on PATH. */
  readonly peers?: string;
}

export interface Setup {
  readonly settings: Settings;
  readonly files: ReadonlyMap<string, string>;
  readonly programs: ReadonlyMap<string, string>;
}

const QUICK_FILES = 3;

function circuitFiles(folder: string | undefined): Map<string, string> {
  const known = new Map(catalog().map(({ name, path }) => [name, path]));
  const files = new Map(
    iscasManifest().circuits.map(({ name }) => [
      name,
      folder ? join(folder, `${name}.bench`) : (known.get(name) as string),
    ]),
  );
  const missing = [...files].filter(([, path]) => !existsSync(path)).map(([name]) => name);
  if (missing.length === 0) return files;
  throw new InputError(
    `the ISCAS85 circuits ${missing.join(", ")} are not here. ${HOW_TO_FETCH}, or pass --circuits DIR`,
    { file: folder },
  );
}

/** The paths of all that lies in a folder and below it, from that folder. */
export function namesUnder(folder: string): string[] {
  if (!isFolder(folder)) throw new InputError("there is no such folder", { file: folder });
  return readdirSync(folder, { recursive: true, encoding: "utf8" });
}

function formulaFiles(folder: string, scale: Scale, endings?: readonly string[]): Map<string, string> {
  const names = namesUnder(folder).filter((name) => (endings ?? ["cnf", "dimacs"]).includes(endingOf(name)));
  const wanted = endings?.map((ending) => `.${ending}`).join(" or ") ?? ".cnf, .cnf.gz or .dimacs";
  if (names.length === 0) throw new InputError(`the folder holds no ${wanted} files`, { file: folder });
  // Files of other kinds may belong together, so none is left out.
  const chosen = names.sort().slice(0, scale === "quick" && !endings ? QUICK_FILES : undefined);
  return new Map(
    chosen.map((name) => [
      name.includes(sep) ? name.replaceAll(sep, "/") : `${basename(resolve(folder))}/${name}`,
      join(folder, name),
    ]),
  );
}

function filesFor({ reads, endings }: Experiment, { name, circuits, instances, scale }: Request): Map<string, string> {
  if (instances !== undefined && !reads.startsWith("folder"))
    throw new InputError(`${name} makes its own instances, and takes no folder of them`);
  if (reads === "circuits") return circuitFiles(circuits);
  if (instances !== undefined) return formulaFiles(instances, scale, endings);
  if (reads === "folder")
    throw new InputError(`${name} needs a folder of CNF files: circdiag reproduce ${name} --instances DIR`);
  return new Map();
}

/** The authors' build adds its SAT solver's name to theirs. */
export function findPeer(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return [name, `${name}_lstm`].flatMap((file) => folders.map((folder) => join(folder, file))).find(existsSync);
}

function programsFor(experiment: Experiment, list: string | undefined): Map<string, string> {
  const named = new Map<string, string>();
  for (const item of list === undefined || list === "none" ? [] : list.split(",")) {
    const [name, given] = item.split(/=(.*)/);
    const path = given ? resolve(given) : findPeer(name);
    checkChoice("--peers", name, Object.keys(PEERS));
    if (!path || !existsSync(path))
      throw new InputError(`the peer ${name} was not found${given ? ` at ${given}` : " on PATH"}`);
    named.set(name, path);
  }
  const found = experiment.peers.map((name) => [name, list === undefined ? findPeer(name) : named.get(name)]);
  return new Map(found.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

export function setUp(experiment: Experiment, request: Request): Setup {
  const { name, scale, seed, timeout = experiment.timeout[scale] } = request;
  const files = filesFor(experiment, request);
  const programs = programsFor(experiment, request.peers);
  const inputs = Object.fromEntries(
    [...files].map(([file, path]) => [file, createHash("sha256").update(readFileSync(path)).digest("hex")]),
  );
  return { settings: { experiment: name, scale, seed, timeout, peers: [...programs.keys()], inputs }, files, programs };
}

export function environment(): string {
  const machine = `${process.platform} ${process.arch}, ${cpus().length} cores of ${cpus()[0]?.model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `circdiag ${packageVersion()}, cadical-wasm ${packageVersion("cadical-wasm")}, Node ${process.version}; ${machine}`;
}

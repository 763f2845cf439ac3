/** Circuits by name: our own, which ship with the package, and the ISCAS85 suite, which is fetched into a cache. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../host/node/packages.js";
import { InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";

export interface Manifest {
  readonly credit: string;
  /** The folder that holds `NAME.bench`, at a pinned commit. */
  readonly url: string;
  readonly circuits: readonly { readonly name: string; readonly sha256: string }[];
}

export interface CatalogEntry {
  readonly name: string;
  readonly path: string;
  readonly origin: "shipped" | "fetched" | "not fetched";
}

export const HOW_TO_FETCH =
  'Run "circdiag circuits fetch", or "circdiag circuits fetch --from DIR" if you have the files';

export function iscasManifest(): Manifest {
  return JSON.parse(readFileSync(packageFile("circuits/iscas85.json"), "utf8"));
}

export function cacheFolder(part = "iscas85"): string {
  const { CIRCDIAG_CACHE, XDG_CACHE_HOME } = process.env;
  return join(CIRCDIAG_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "circdiag"), part);
}

export function catalog(): CatalogEntry[] {
  const folder = packageFile("circuits");
  const entries = readdirSync(folder)
    .filter((file) => file.endsWith(".bench"))
    .map(
      (file): CatalogEntry => ({ name: file.slice(0, -".bench".length), path: join(folder, file), origin: "shipped" }),
    );
  for (const { name } of iscasManifest().circuits) {
    const path = join(cacheFolder(), `${name}.bench`);
    if (entries.some((entry) => entry.name === name)) continue;
    entries.push({ name, path, origin: existsSync(path) ? "fetched" : "not fetched" });
  }
  return entries;
}

/** A file of that name wins over the catalogue. */
export function locateCircuit(pathOrName: string): string {
  const exists = existsSync(pathOrName);
  if (pathOrName === "-" || /[./\\]/.test(pathOrName) || (exists && !statSync(pathOrName).isDirectory()))
    return pathOrName;
  const entries = catalog();
  const entry = entries.find(({ name }) => name === pathOrName.toLowerCase());
  if (entry?.origin === "not fetched") {
    throw new InputError(`${entry.name} is an ISCAS85 circuit, and they are not here yet. ${HOW_TO_FETCH}`);
  }
  if (entry || exists) return entry?.path ?? pathOrName;
  const names = entries.map(({ name }) => name);
  const advice = didYouMean(pathOrName, names) || ' "circdiag circuits list" shows the names.';
  throw new InputError(`there is no such file, and no circuit of that name.${advice}`, { file: pathOrName });
}

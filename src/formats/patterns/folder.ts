import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { causeOf, InputError } from "../../support/errors.js";
import { isFolder } from "../../support/files.js";

/** The path itself, or the files of a folder with `die2` before `die10`, but for hidden ones and the patterns. */
export function logsIn(path: string, patterns: string): string[] {
  if (path === "-" || !isFolder(path)) return [path];
  let names: string[];
  try {
    names = readdirSync(path).filter((name) => !name.startsWith("."));
  } catch (error) {
    throw new InputError(`cannot read it: ${causeOf(error)}`, { file: path });
  }
  const files = names
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => join(path, name))
    .filter((file) => !isFolder(file) && resolve(file) !== resolve(patterns));
  if (files.length === 0) throw new InputError("this folder holds no fail logs", { file: path });
  return files;
}

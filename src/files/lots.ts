/** Which files of a folder are fail logs. */

import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { LOG_ENDINGS, looksLikeLog, parseLog } from "../formats/patterns/log-syntax.js";
import { isBlank } from "../formats/patterns/logs.js";
import { endingOf } from "../formats/source.js";
import { containerOf, textOf } from "../formats/text.js";
import { causeOf, InputError, located, type Warn } from "../support/errors.js";
import { listed, printable } from "../support/words.js";
import { isFolder } from "./paths.js";
import { readSource } from "./read.js";

const OTHER_NAMES = /^(readme|licen[cs]e|changelog|makefile|thumbs\.db|desktop\.ini)\b|^~\$|~$/i;
const OTHER_ENDINGS =
  /^(md|rst|pdf|docx?|pptx?|png|jpe?g|gif|svg|html?|jsonl?|ya?ml|ini|db|v|sv|lib|stil|spf|py|sh|tcl|do)$/;

function filesIn(folder: string, patterns: string): string[] {
  let names: string[];
  try {
    names = readdirSync(folder).filter((name) => !name.startsWith("."));
  } catch (error) {
    throw new InputError(`cannot read it: ${causeOf(error)}`, { file: folder });
  }
  return names
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => join(folder, name))
    .filter((file) => !isFolder(file) && resolve(file) !== resolve(patterns));
}

/** A file that cannot be read may be a log, and so may one of comments alone, which a device that passes leaves. */
async function mayBeLog(file: string): Promise<boolean> {
  const bytes = (await readSource(file).catch(() => undefined))?.bytes;
  if (!bytes || /^xls/.test(containerOf(bytes) ?? "")) return true;
  try {
    const text = isBlank({ file, bytes }) ? "" : textOf({ file, bytes });
    return looksLikeLog(text) || parseLog(text, file) !== undefined;
  } catch {
    return false;
  }
}

/** A device is never lost in silence: a file is plainly no log only if no log beside it has its ending. */
async function logsAmong(files: readonly string[]): Promise<string[]> {
  const named = files.filter((file) => !OTHER_NAMES.test(basename(file)) && !OTHER_ENDINGS.test(endingOf(file)));
  const endings = new Set<string>();
  for (const file of named) {
    const ending = endingOf(file);
    if (!endings.has(ending) && (LOG_ENDINGS.test(ending) || (await mayBeLog(file)))) endings.add(ending);
  }
  return named.filter((file) => endings.has(endingOf(file)));
}

/** Each path itself, or the logs of a folder with `die2` before `die10`. */
export async function logsIn(paths: readonly string[], patterns: string, onWarning?: Warn): Promise<string[]> {
  const all: string[][] = [];
  for (const path of paths) {
    const files = path === "-" || !isFolder(path) ? undefined : filesIn(path, patterns);
    const logs = files ? await logsAmong(files) : [path];
    if (logs.length === 0) throw new InputError("this folder holds no fail logs", { file: path });
    const kept = new Set(logs);
    const others = files?.filter((file) => !kept.has(file)).map((file) => printable(basename(file))) ?? [];
    if (others.length > 0) onWarning?.(located({ file: path }, `passed over what is no fail log: ${listed(others)}`));
    all.push(logs);
  }
  return all.flat();
}

/** Telling files apart by their content, where the command line goes by their places and flags. */

import { opened } from "../formats/long-text.js";
import { headOf } from "../formats/netlists/foreign.js";
import { looksLikeNetlist } from "../formats/netlists/read.js";
import { isStil } from "../formats/observations/read.js";
import { isSurelyLog, LOG_ENDINGS } from "../formats/patterns/log-syntax.js";
import { isVerilog } from "../formats/rtl/recognise.js";
import { endingOf, type Source } from "../formats/source.js";
import type { Role } from "./messages.js";

const HEAD_BYTES = 1 << 16;

export interface Given extends Source {
  readonly role?: Role;
}

function ownRole(source: Source): Role | "verilog" {
  const head = source.bytes.toString("latin1", 0, HEAD_BYTES).replace(/^[\0\xbb\xbf\xef\xfe\xff]+|\0/g, "");
  const ending = endingOf(source.file);
  if (isStil(opened(source))) return "patterns";
  if (/^library\s*\(/.test(headOf(head)) || ending === "lib") return "library";
  if (isVerilog(source)) return "verilog";
  if (looksLikeNetlist(head) || /^(bench|blif|a[ai]g)$/.test(ending)) return "netlist";
  return isSurelyLog(head) || (ending !== "log" && LOG_ENDINGS.test(ending)) ? "log" : "measurements";
}

/** Verilog is a library if it has no module, as a header has none, or if another file names one of its modules. */
function isUsedBy(source: Source, others: readonly Source[]): boolean {
  const modules = new Set(
    Array.from(
      source.bytes.toString("latin1").matchAll(/^\s*(?:module|primitive)\s+\\?([\w$]+)/gm),
      ([, name]) => name,
    ),
  );
  const instantiates = ({ bytes }: Source): boolean => {
    const text = bytes.toString("latin1");
    const own = new Set(Array.from(text.matchAll(/\bmodule\s+\\?([\w$]+)/g), ([, name]) => name));
    for (const [word] of text.matchAll(/[\w$]+/g)) if (modules.has(word) && !own.has(word)) return true;
    return false;
  };
  return others.length > 0 && (modules.size === 0 || others.some(instantiates));
}

export function rolesOf(files: readonly Given[]): Role[] {
  const own = files.map((file) => file.role ?? ownRole(file));
  const designs = files.filter((_, i) => own[i] === "verilog" || own[i] === "netlist");
  const [hasStil, hasLogs] = [own.includes("patterns"), own.includes("log")];
  return own.map((role, i) => {
    if (role === "verilog")
      return isUsedBy(
        files[i],
        designs.filter((other) => other !== files[i]),
      )
        ? "library"
        : "netlist";
    if (role !== "measurements" || files[i].role) return role;
    // Beside patterns all else is a log, and beside logs a table is their patterns.
    return hasStil ? "log" : hasLogs ? "patterns" : role;
  });
}

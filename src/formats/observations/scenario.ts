/** The diagnostic competition's scenarios. Each `sensors` line is a vector; the other lines are the answer key. */
import { quoted } from "../../support/words.js";
import { lineCounter } from "../text.js";
import { readAssignments } from "./assignments.js";
import type { Collector } from "./collector.js";

export const looksLikeScenario = (text: string): boolean => /^[ \t]*sensors\s*@/m.test(text.slice(0, 100_000));

export function readScenario(text: string, collector: Collector): void {
  const lineAt = lineCounter(text);
  const statement = /sensors\s*@\s*[\d.]+\s*\{([^{}]*)\}/y;
  for (let index = text.indexOf("sensors"); index >= 0; index = text.indexOf("sensors", index + 1)) {
    let before = index - 1;
    while (text[before] === " " || text[before] === "\t") before--;
    if (before >= 0 && !"\r\n;".includes(text[before])) continue;
    statement.lastIndex = index;
    const body = statement.exec(text)?.[1];
    if (body === undefined) {
      const found = quoted(text.slice(index, index + 100).split(/[\r\n]/)[0]);
      throw collector.error(`expected sensors @TIME { net = value, … }, found ${found}`, lineAt(index));
    }
    readAssignments(body, collector, lineAt(index));
  }
}

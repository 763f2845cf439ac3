/** The diagnostic competition's scenarios. Each `sensors` line is a vector; the other lines are the answer key. */
import { quoted } from "../../support/words.js";
import { lineAt } from "../text.js";
import { readAssignments } from "./assignments.js";
import type { Collector } from "./collector.js";

export const looksLikeScenario = (text: string): boolean => /^[ \t]*sensors\s*@/m.test(text.slice(0, 100_000));

export function readScenario(text: string, collector: Collector): void {
  let [line, counted] = [1, 0];
  for (const { index } of text.matchAll(/(?:^|;)[ \t]*sensors\b/gm)) {
    line += lineAt(text.slice(counted, index), index - counted) - 1;
    counted = index;
    const statement = /;?\s*sensors\s*@\s*[\d.]+\s*\{([^{}]*)\}/y;
    statement.lastIndex = index;
    const body = statement.exec(text)?.[1];
    if (body === undefined) {
      const found = quoted(text.slice(index, index + 100).split(/[\r\n]/)[0]);
      throw collector.error(`expected sensors @TIME { net = value, … }, found ${found}`, line);
    }
    readAssignments(body, collector, line);
  }
}

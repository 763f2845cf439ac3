import { quoted } from "../../support/words.js";
import type { Collector } from "./collector.js";

/** One vector, written as `a=0, b=1`. */
export function readAssignments(text: string, collector: Collector, line?: number): number {
  const vector = collector.addVector(line);
  for (const item of text.split(",")) {
    const equals = item.lastIndexOf("=");
    if (equals < 0 && item.trim() === "") continue;
    const value = item.slice(equals + 1).trim();
    if (equals < 0 || value === "") throw collector.error(`expected net=value, found ${quoted(item.trim())}`, line);
    collector.setText(vector, collector.target(item.slice(0, equals).trim(), line), value, line);
  }
  return vector;
}

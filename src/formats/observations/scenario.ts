/**
 * The diagnostic competition's scenarios. Each `sensors` line is a vector. The other lines are the answer key, of which
 * only the time of a `faultInjection` is read.
 */
import { quoted } from "../../support/words.js";
import { lineCounter } from "../text.js";
import { readAssignments } from "./assignments.js";
import type { Collector } from "./collector.js";

interface Reading {
  readonly vector: number;
  readonly time: number;
  readonly line: number;
}

export const looksLikeScenario = (text: string): boolean => /^[ \t]*sensors\s*@/m.test(text.slice(0, 100_000));

/** Readings before the first injection are of the healthy device: a stuck gate need not agree with their outputs. */
function forgetHealthyOutputs(text: string, readings: readonly Reading[], collector: Collector): void {
  const injections = text.matchAll(/(?:^|;)[ \t]*faultInjection\s*@\s*([\d.]+)(?![\d.]|\s*isInjection\s*=\s*false)/gm);
  const times = Array.from(injections, ([, time]) => Number(time)).sort((a, b) => a - b);
  const before = readings.filter(({ time }) => time < times[0]);
  if (before.length < readings.length) collector.keepOnlyInputs(before.map(({ vector }) => vector));
  else if (before.length > 0) collector.warn("every reading is from before the fault was injected", before[0].line);
  const between = readings.find(({ time }) => time >= times[0] && time < times[times.length - 1]);
  if (between)
    collector.warn(
      "more faults are injected after this reading, but it is taken as one of the same device",
      between.line,
    );
}

/** With `each`, every reading is a device of its own, and so is kept whole. */
export function readScenario(text: string, collector: Collector, each: boolean): void {
  collector.checkCount(text, () => /^[ \t]*sensors\s*@/gm);
  const lineAt = lineCounter(text);
  const statement = /sensors\s*@\s*([\d.]+)\s*\{([^{}]*)\}/y;
  const readings: Reading[] = [];
  for (let index = text.indexOf("sensors"); index >= 0; index = text.indexOf("sensors", index + 1)) {
    let before = index - 1;
    while (text[before] === " " || text[before] === "\t") before--;
    if (before >= 0 && !"\r\n;".includes(text[before])) continue;
    statement.lastIndex = index;
    const [match, line] = [statement.exec(text), lineAt(index)];
    if (!match) {
      const found = quoted(text.slice(index, index + 100).split(/[\r\n]/)[0]);
      throw collector.error(`expected sensors @TIME { net = value, … }, found ${found}`, line);
    }
    readings.push({ vector: readAssignments(match[2], collector, line), time: Number(match[1]), line });
  }
  if (!each) forgetHealthyOutputs(text, readings, collector);
}

/** A device's outcome in words. The table prints these, and the other formats send them to standard error. */

import type { Circuit } from "../circuit/circuit.js";
import { isUntested, type Outcome } from "../diagnosis/answer/outcome.js";
import { modelOf } from "../diagnosis/fault-models/table.js";
import type { Settings } from "../diagnosis/question/options.js";
import { shownName } from "../formats/name-lists.js";
import { formatNumber, listed, plural, printable } from "../support/words.js";
import { droppedLines, failsUnseen, hedgedVerdict } from "./dropped.js";
import { columns } from "./layout.js";

export const diagnoses = (count: number | bigint, kind = ""): string =>
  plural(count, `${kind} diagnosis`.trim(), `${kind} diagnoses`.trim());

/** What a diagnosis is made of. */
export const suspectWord = ({ sites }: Settings): string =>
  ({ gates: "gate", pins: "site", units: "unit", statements: "statement" })[sites];

export const kindOf = ({ mode }: Settings): string => (mode === "smallest" ? "smallest" : "minimal");

export function symptomLines(circuit: Circuit, { wrong, vectors }: Outcome): string[] {
  const outputs = new Set(circuit.outputs);
  return ["output", "internal net"].flatMap((label) => {
    const names = wrong
      .filter(([net]) => outputs.has(net) === (label === "output"))
      .map(([net, count]) => printable(circuit.netNames[net]) + (vectors > 1 ? ` (${formatNumber(count)}×)` : ""));
    return names.length === 0 ? [] : `Wrong ${label}${names.length > 1 ? "s" : ""}: ${listed(names)}`;
  });
}

/** Why there is nothing to blame, if that is so. */
export function emptyAnswer(outcome: Outcome, settings: Settings): string | undefined {
  const { maxSize, healthy, faultModel } = settings;
  const { name, cycles } = outcome.golden ?? {};
  if (outcome.size === 0 && name !== undefined)
    return cycles
      ? `Equal to ${printable(name)} in the first ${plural(cycles, "cycle")}, for every input. That is no proof beyond them.`
      : `Proved equivalent to ${printable(name)}, so the one diagnosis is the empty set.`;
  if (outcome.size === 0 && outcome.dropped && (outcome.measured || failsUnseen(outcome.dropped)))
    return hedgedVerdict("Healthy", outcome.dropped);
  if (isUntested(outcome)) return "Nothing to diagnose: the observations hold no output values, only inputs.";
  if (outcome.size === 0 && outcome.unmeasured > 0)
    return `Healthy only as far as it was measured: every vector passes, but ${plural(outcome.unmeasured, "output was", "outputs were")} never measured.`;
  if (outcome.size === 0) return "Healthy: every vector passes, so the one diagnosis is the empty set.";
  if (outcome.count !== 0n) return undefined;
  if (modelOf(settings).fixed)
    return `No ${faultModel} diagnosis fits${maxSize === Infinity ? "" : ` within ${plural(maxSize, "fault")}`}. Try ${maxSize === Infinity ? "" : "a larger --max-size, or "}--fault-model any.`;
  if (maxSize !== Infinity)
    return `No diagnosis has at most ${plural(maxSize, suspectWord(settings))}. Raise --max-size.`;
  if (healthy.length > 0) return "No diagnosis: nothing explains the measurements while the --healthy gates are good.";
  if (outcome.golden)
    return "No diagnosis: the two differ at a wire or a constant, which is no gate. Try --sites pins, or repair.";
  return "No diagnosis: the measurements contradict a wire or a constant, which no faulty gate can explain.";
}

export function nearestLines({ nearest = [] }: Outcome, names: readonly string[]): string[] {
  const vectors = (numbers: readonly number[]): string =>
    `${formatNumber(numbers.length)}: ${listed(numbers.slice(0, 6).map(String))}${numbers.length > 6 ? ", …" : ""}`;
  const rows = nearest.map(({ fault, explains, misses }) => [
    printable(names[fault]),
    vectors(explains),
    vectors(misses),
  ]);
  return rows.length === 0
    ? []
    : columns([["nearest fault", "vectors explained", "vectors missed"], ...rows], [], "  ");
}

/** What goes below a device's answer. */
export function remarksOn({ pinFault, dropped, size, golden }: Outcome): string[] {
  const hint = `explains this device: use --sites pins, or circdiag locate.`;
  return [
    ...(size === 0 ? [] : droppedLines(dropped)),
    ...(size && golden?.cycles
      ? [`That holds for the first ${plural(golden.cycles, "cycle")}, and is no proof beyond them.`]
      : []),
    ...(pinFault === undefined ? [] : [`A single input or pin fault, ${shownName(pinFault)}, ${hint}`]),
  ];
}

/** That the list is cut, and why, if it is. */
export function cutNotice(outcome: Outcome, settings: Settings, names: readonly string[]): string | undefined {
  const { status, count } = outcome;
  if (status === "complete") return undefined;
  const total = count === null ? "" : ` There are ${diagnoses(count, kindOf(settings))} in all.`;
  if (status === "limit") {
    const rows = settings.rows.unit === "groups" ? plural(settings.limit, "group") : diagnoses(settings.limit);
    return `The list is partial: it stops at the limit of ${rows}.${total} Use --limit 0 for all.`;
  }
  const bounds = boundsText(outcome, names, suspectWord(settings));
  return `The list is partial: ${status === "timeout" ? `it timed out after ${settings.timeout} s` : "it was interrupted"}.${total}${bounds && ` ${bounds}`}`;
}

/** What is known of a device whose search was stopped. */
function boundsText({ size, lowerBound, best }: Outcome, names: readonly string[], unit: string): string {
  if (!best) return size === null && lowerBound > 1 ? `At least ${lowerBound} ${unit}s are faulty.` : "";
  const span =
    best.length > lowerBound
      ? `Between ${lowerBound} and ${best.length} ${unit}s are`
      : `At least ${plural(lowerBound, `${unit} is`, `${unit}s are`)}`;
  return `${span} faulty. The smallest found so far: ${best.map((member) => shownName(names[member])).join(", ")}.`;
}

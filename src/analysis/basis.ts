/** What probabilities rest on: which diagnoses were weighed, under which model and rates. */

import { faninCone, gatesOf } from "../circuit/circuit.js";
import { hasCycles } from "../circuit/memory.js";
import { DEFAULT_RATE, isDefault } from "../circuit/rates.js";
import { unitOf } from "../circuit/units.js";
import { type Factor, isChoice } from "../diagnosis/answer/group.js";
import type { Settings } from "../diagnosis/question/options.js";
import { sum } from "../support/collections.js";
import { listed, plural } from "../support/words.js";
import { cutNotice, emptyAnswer, nearestLines, remarksOn, suspectWord } from "../text/messages.js";
import type { AnalysisResult } from "./options.js";
import type { Survey } from "./survey.js";

/**
 * Whether more gates than the smallest size can be likelier to fail together than any smallest diagnosis, going by
 * the likeliest gates that reach a wrong net.
 */
function favoursLarger({ circuit, model, settings, outcome, groups, weigh }: Survey): boolean {
  const { size, wrong } = outcome;
  if (settings.mode !== "smallest" || !size || size >= settings.maxSize || groups.length === 0) return false;
  const reaches = faninCone(circuit, [...wrong.map(([net]) => net), ...(circuit.memory?.next ?? [])]);
  for (const gate of settings.healthy) reaches[gate] = 0;
  const odds = [...new Set(gatesOf(circuit).flatMap((gate) => (reaches[gate] ? unitOf(circuit, gate) : [])))]
    .map((gate) => weigh(model.member(gate, 0)))
    .sort((a, b) => b - a);
  const larger = odds.filter((log, i) => i <= size || log > 0);
  const likeliest = (factor: Factor): number =>
    (isChoice(factor) ? factor.anyOf.map((group) => sum(group.map(likeliest))) : factor.map(weigh)).reduce((a, b) =>
      Math.max(a, b),
    );
  return larger.length > size && sum(larger) > likeliest({ anyOf: groups });
}

function rateNotes(survey: Survey): string[] {
  if (!survey.priors || !favoursLarger(survey)) return [];
  return [
    "Only the smallest diagnoses are weighed, but these rates favour larger ones: more gates can be likelier to fail together than any of these. Use --all.",
  ];
}

export const weighedWords = (weighed: "smallest" | "minimal"): string =>
  weighed === "smallest"
    ? "Only the smallest diagnoses are weighed; --all weighs every minimal one."
    : "The minimal diagnoses of every size are weighed.";

export const weighedOf = ({ mode }: Settings): "smallest" | "minimal" => (mode === "smallest" ? "smallest" : "minimal");

/** For a page, which is read far from the command that made it. */
export function basisLines({ circuit, model, settings, priors = {} }: Survey): string[] {
  const rates = Object.entries(priors).map(([name, rate]) => `${name} ${rate}`);
  const others = Object.keys(priors).some(isDefault) ? "" : `; ${DEFAULT_RATE} for every other gate`;
  const bound =
    settings.maxSize === Infinity ? "" : ` None has more than ${plural(settings.maxSize, suspectWord(settings))}.`;
  const healthy = settings.healthy.map((gate) => circuit.gateNames[gate]);
  return [
    `Fault model: ${settings.faultModel} (${model.summary}).`,
    ...(circuit.memory ? [`The rows are consecutive ${hasCycles(circuit) ? "clock cycles" : "moments"}.`] : []),
    ...(settings.sites === "pins" ? ["Primary inputs and fan-out branches can fail too."] : []),
    ...(circuit.units ? ["The gates of a unit fail together, and count once."] : []),
    `Failure rates (priors): ${rates.length > 0 ? listed(rates) + others : `${DEFAULT_RATE} for every gate`}.`,
    ...(healthy.length > 0 ? [`Known to be good: ${listed(healthy)}.`] : []),
    weighedWords(weighedOf(settings)) + bound,
  ];
}

export function summaryOf(survey: Survey): AnalysisResult {
  const { outcome, settings, names } = survey;
  const note = emptyAnswer(outcome, settings) ?? cutNotice(outcome, settings, names);
  const notes = [
    ...(note ? [note] : []),
    ...(outcome.best
      ? ["What follows rests on that one diagnosis, and those that swap a gate of it for an equivalent one."]
      : []),
    ...nearestLines(outcome, names),
    ...rateNotes(survey),
    ...remarksOn(outcome),
  ];
  const { device, status, dropped } = outcome;
  return { device, status, exact: status === "complete", notes, ...(dropped && { dropped }) };
}

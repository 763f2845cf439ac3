/** What `locate` found in source, in words. */

import type { DefectCandidate, LocateResult } from "../locate/result.js";
import { formatNumber, plural, printable } from "../support/words.js";
import { defectVerdict } from "./defects.js";

export const SHOWN_STATEMENTS = 10;
const MOST_CHARACTERS = 160;

/** The statement, or what a block may lack. */
export function statementText({ kind, text = "", variable }: DefectCandidate): string {
  const short = text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
  return kind === "missing" ? `an assignment to ${variable} is missing in ${short}` : short;
}

/** When it went wrong and how, and what it does not explain. `rowWord` is what a row is called. */
export function statementStory(candidate: DefectCandidate, rowWord: string): string {
  const { kind, firstCycle, instance, gave, needed, tfsp, tpsf, variable, bits, unfinished } = candidate;
  const when = `In ${rowWord} ${formatNumber(firstCycle ?? 0)}${instance ? `, in ${instance},` : ""}`;
  const verb = { condition: "it was", missing: `it left ${variable} at` }[kind as string] ?? "it gave";
  const step = gave
    ? `${when} ${verb} ${gave}${bits ? ` in bits ${bits}` : ""}, and ${needed} would have served.`
    : `${when} it went wrong.`;
  const rest = [tfsp > 0 && `leaves ${plural(tfsp, "failing bit")}`, tpsf > 0 && `makes ${plural(tpsf, "other")} fail`];
  const left = unfinished ? "was not followed to the end" : rest.filter(Boolean).join(" and ");
  return [firstCycle !== undefined && step, left && `It ${left}.`].filter(Boolean).join(" ");
}

export function statementLines(result: LocateResult, rowWord: string): string[] {
  const lists = result.defects.flatMap(({ candidates, omitted }, i) => {
    const more = candidates.length - SHOWN_STATEMENTS;
    return [
      "",
      ...(result.defects.length > 1 ? [`Defect ${i + 1}${i > 0 ? ", beside the first of each list above" : ""}`] : []),
      ...candidates.slice(0, SHOWN_STATEMENTS).flatMap((candidate) => {
        const story = statementStory(candidate, rowWord);
        const line = `${String(candidate.rank).padStart(2)}  ${candidate.name}  ${statementText(candidate)}`;
        return [line, ...(story ? [`    ${story}`] : [])].map(printable);
      }),
      ...(more > 0 ? [`… and ${formatNumber(more)} more, which --format csv lists.`] : []),
      ...(omitted > 0 ? [`… and ${plural(omitted, "less likely candidate")}, which --limit 0 lists.`] : []),
    ];
  });
  return [defectVerdict(result), ...lists];
}

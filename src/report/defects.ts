/** The part of a device's page that shows what `locate` found. */

import { html, type Markup } from "../formats/html.js";
import type { DefectCandidate, LocateResult } from "../locate/result.js";
import { formatNumber } from "../support/words.js";
import { byRank, defectVerdict, rangeLine, rankFacts, SHOWN_RANKS } from "../text/defects.js";

export interface DefectSection {
  readonly result: LocateResult;
  /** The drawn parts at which each candidate lies, by its name. */
  readonly parts: ReadonlyMap<string, readonly number[]>;
}

const SHOWN_NAMES = 40;

function rowHtml(equals: readonly DefectCandidate[], defect: number, { parts }: DefectSection): Markup {
  const buttons = equals
    .slice(0, SHOWN_NAMES)
    .map(
      ({ name, cell }) =>
        html`<button data-part="${parts.get(name)?.join(" ")}">${name}</button>${cell && ` (${cell})`} `,
    );
  const cells = [defect + 1, ...rankFacts(equals)];
  return html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}<td class="names">${buttons}${equals.length > SHOWN_NAMES && `and ${formatNumber(equals.length - SHOWN_NAMES)} more`}</td></tr>\n`;
}

export function defectsHtml(section: DefectSection): Markup {
  const { result } = section;
  const rows = result.defects.flatMap(({ candidates }, defect) =>
    byRank(candidates)
      .slice(0, SHOWN_RANKS)
      .map((equals) => rowHtml(equals, defect, section)),
  );
  const headings = ["Defect", "Rank", "Score", "Explains", "Misses", "Invents", "Kind"];
  return html`<div class="defects"><h3>Likely defects</h3><p>${[defectVerdict(result), ...result.defects.flatMap(({ range }) => (range ? rangeLine(range) : [])), ...result.notes].join(" ")}</p>
${rows.length > 0 && html`<table><tr>${headings.map((heading) => html`<th>${heading}</th>`)}<th class="names">Candidates</th></tr>\n${rows}</table>`}
<p class="legend">This assumes no fault model. A candidate explains failing bits, misses them, or invents some that passed.</p></div>`;
}

/** The part of a device's page for Verilog source: the suspect statements, the waveform, and the source with its marks. */

import { html, type Markup } from "../formats/html.js";
import type { DefectCandidate, LocateResult } from "../locate/result.js";
import { addTo, groupBy, range } from "../support/collections.js";
import { formatNumber } from "../support/words.js";
import { defectVerdict } from "../text/defects.js";
import { SHOWN_STATEMENTS, statementStory, statementText } from "../text/statements.js";
import { type Waveform, waveformHtml } from "./waveform.js";

export interface DesignSection {
  readonly result: LocateResult;
  readonly waveform: Waveform;
  readonly rowWord: string;
  /** The text of each file. */
  readonly files: ReadonlyMap<string, string>;
}

interface Marked {
  readonly candidate: DefectCandidate;
  readonly source: NonNullable<DefectCandidate["source"]>;
  readonly label: string;
  /** Of its element in the page. */
  readonly id: string;
}

/** Of a longer file, only the lines near a suspect are shown. */
const [MOST_LINES, LINES_AROUND] = [1500, 15];

export const DESIGN_STYLE = `
.statements td, .statements th { text-align: left; vertical-align: top } .statements code { overflow-wrap: anywhere }
.listing { max-height: 34em; overflow: auto; border: 1px solid #d0d7de } .listing table { margin: 0; width: 100%; font: 12px/1.4 ui-monospace, monospace }
.listing td { border: 0; padding: 0 .5em; white-space: pre; tab-size: 8; text-align: right; color: #57606a } .listing td:last-child { text-align: left; width: 100%; color: inherit }
.listing .suspect { background: #fff1dc } .listing .likeliest { background: #ffd8a8 } .listing tr:has(:target) { outline: 2px solid #0969da }
.listing b { background: #953800; color: #fff; border-radius: 3px; padding: 0 .3em; margin-left: 2px; scroll-margin: 6em }`;

function listingHtml(file: string, text: string, marks: readonly Marked[]): Markup {
  const lines = text.replace(/\r?\n$/, "").split(text.includes("\n") ? /\r?\n/ : "\r");
  const byLine = new Map<number, Marked[]>();
  for (const mark of marks) {
    const { line, endLine } = mark.source;
    for (const at of range(line, (mark.candidate.kind === "missing" ? line : endLine) + 1)) addTo(byLine, at, mark);
  }
  const isShown = (at: number): boolean =>
    lines.length <= MOST_LINES || marks.some(({ source }) => Math.abs(source.line - at) <= LINES_AROUND);
  const rows = range(1, lines.length + 1).map((at) => {
    if (!isShown(at)) return isShown(at - 1) && html`<tr><td></td><td></td><td>…</td></tr>`;
    const own = byLine.get(at) ?? [];
    const badges = own
      .filter(({ source }) => source.line === at)
      .map(({ id, label, candidate }) => html`<b id="${id}" title="${statementText(candidate)}">${label}</b>`);
    const kind = own.some(({ candidate }) => candidate.rank === 1) ? "likeliest" : "suspect";
    return html`<tr${own.length > 0 && html` class="${kind}"`}><td>${badges}</td><td>${at}</td><td>${lines[at - 1]}</td></tr>\n`;
  });
  return html`<h3>${file}</h3><div class="listing" tabindex="0"><table>${rows}</table></div>`;
}

/** `number` tells the page's sections apart. */
export function designHtml({ result, waveform, rowWord, files }: DesignSection, number: number): Markup {
  const { defects } = result;
  const marks = defects.flatMap(({ candidates }, defect) =>
    candidates.slice(0, SHOWN_STATEMENTS).map(
      (candidate, i): Marked => ({
        candidate,
        source: candidate.source as Marked["source"],
        label: `${defects.length > 1 ? `${defect + 1}.` : ""}${candidate.rank}`,
        id: `s${number}-${defect}-${i}`,
      }),
    ),
  );
  const more = defects.reduce((count, { candidates, omitted }) => count + candidates.length + omitted, -marks.length);
  const rows = marks.map(
    ({ candidate, label, id }) =>
      html`<tr><td>${label}</td><td><a href="#${id}">${candidate.name}</a></td><td><code>${statementText(candidate)}</code></td><td>${statementStory(candidate, rowWord)}</td></tr>\n`,
  );
  const headings = [defects.length > 1 ? "Defect and rank" : "Rank", "Place", "Statement", "What went wrong"];
  return html`<h3>Likely statements</h3><p>${[defectVerdict(result), ...result.notes].join(" ")}</p>
${rows.length > 0 && html`<table class="statements"><tr>${headings.map((heading) => html`<th>${heading}</th>`)}</tr>\n${rows}</table>`}
${more > 0 && html`<p class="legend">circdiag locate lists ${formatNumber(more)} less likely ones.</p>`}
${waveformHtml(waveform, rowWord)}
${Array.from(
  groupBy(marks, ({ source }) => source.file),
  ([file, own]) => listingHtml(file, files.get(file) ?? "", own),
)}`;
}

/** Runs in the page: brings the likeliest suspect of each listing into its view. */
export function scrollToSuspect(listing: HTMLElement): void {
  const row = listing.querySelector<HTMLElement>(".likeliest") ?? listing.querySelector<HTMLElement>(".suspect");
  listing.scrollTop = (row?.offsetTop ?? 0) - listing.clientHeight / 3;
}

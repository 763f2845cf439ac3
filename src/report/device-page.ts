/** The page of `circdiag report`: one file, with no request to anything outside it. */

import { html, type Markup, page, trusted } from "../formats/html.js";
import { Buffer } from "../host/index.js";
import type { Die } from "../layout/layout.js";
import { formatNumber, plural } from "../support/words.js";
import { SHOWN_RANKS } from "../text/defects.js";
import { type DefectSection, defectsHtml } from "./defects.js";
import { DESIGN_STYLE, type DesignSection, designHtml, scrollToSuspect } from "./design.js";
import { DIE_STYLE, dieHtml } from "./die.js";
import { LOT_STYLE, type LotSection, lotHtml } from "./lot.js";
import { makeInteractive } from "./schematic/browser.js";
import { WAVEFORM_STYLE } from "./waveform.js";

export interface DeviceSection {
  readonly heading: string;
  readonly summary: readonly string[];
  readonly exact: boolean;
  /** What the probabilities rest on. */
  readonly basis: readonly string[];
  /** Nothing for a device that passes. */
  readonly defects: DefectSection | undefined;
  /** For source, in place of the defects and the schematic. */
  readonly design?: DesignSection;
  readonly suspects: readonly {
    readonly gate: string;
    readonly parts: readonly number[];
    readonly probability: number;
    readonly class: number;
  }[];
  /** The groups as the terminal shows them. */
  readonly groups: readonly string[];
  /** The diagnoses whose paths can be shown. */
  readonly choices: readonly {
    readonly label: string;
    readonly gates: readonly number[];
    /** As far as it is drawn. */
    readonly path: readonly number[];
    readonly pathLength: number;
  }[];
  readonly choicesAreAll: boolean;
  readonly csv: { readonly text: string; readonly rows: number; readonly whole: boolean };
  readonly schematic: Markup | undefined;
  /** Whether time ran out while drawing. */
  readonly hurried: boolean;
  readonly drawn: readonly [shown: number, all: number];
}

const MOST_SUSPECTS = 1000;

export const DEVICE_STYLE = `
p { margin: .25em 0; white-space: pre-wrap } pre { overflow-x: auto; font-size: 12px } h3 { margin: .9em 0 .4em } .partial { color: #a40e26; font-weight: 600 }
.main { display: flex; gap: 1.5em; flex-wrap: wrap } .drawing { flex: 1 1 600px; min-width: 0 } .suspects { flex: 0 1 290px }
.suspects > div { max-height: 600px; overflow-y: auto } .suspects td { vertical-align: top; text-align: left }
.defects { overflow-x: auto } .defects td:not(.names) { white-space: nowrap } .defects .names { text-align: left } .mark circle { stroke: #fff; fill: #f08c00 } .defect circle { fill: #8250df }
.bridge { fill: none; stroke: #8250df; stroke-width: 2.5; stroke-dasharray: 6 3 }
.defects button, .suspects button { font: inherit; border: 0; background: #ffe6c7; border-radius: 3px; margin: 1px; padding: 0 .35em; cursor: pointer }
.tools { display: flex; gap: .4em; flex-wrap: wrap; align-items: center; margin-bottom: .4em } select { max-width: 22em } .legend, .status { font-size: 13px; color: #57606a }
.schematic { width: 100%; height: 560px; border: 1px solid #d0d7de; cursor: grab; touch-action: none; user-select: none }
.schematic text { font: 10px ui-monospace, monospace; text-anchor: middle; fill: #1c2128 }
.wire, .lead { fill: none; stroke: #6e7781 } .body { fill: var(--shade, #fff); stroke: #1c2128; stroke-width: 1.3 }
rect.tag { fill: #e7ebef } .wrong rect.tag { fill: #cf222e } .wrong text.tag { fill: #fff; font-weight: 700 }
.chosen .wire:not(.on-path), .chosen .part:not(.on-path, .found) { opacity: .3 }
.wire.on-path { stroke: #cf222e; stroke-width: 2.6 } .faulty .body { stroke: #cf222e; stroke-width: 3 } .found .body { stroke: #0969da; stroke-width: 4 }`;

function suspectsHtml({ suspects, design }: DeviceSection): Markup {
  const [heading, word] = design ? ["Statements", "statement"] : ["Gates", "gate"];
  const shown = suspects.slice(0, MOST_SUSPECTS);
  const starts = [...shown.keys()].filter(
    (i) => i === 0 || shown[i].class !== shown[i - 1].class || shown[i].probability !== shown[i - 1].probability,
  );
  const rows = starts.map((start, i) => shown.slice(start, starts[i + 1]));
  return html`<div class="suspects"><h3>Suspects</h3><div><table><tr><th>Probability</th><th style="text-align: left">${heading}</th></tr>
${rows.map((row) => html`<tr><td>${(100 * row[0].probability).toPrecision(3)}%</td><td>${row.map(({ gate, parts }) => (design ? html`<code>${gate}</code> ` : html`<button data-part="${parts.join(" ")}">${gate}</button> `))}</td></tr>\n`)}</table>
${suspects.length > shown.length && html`<p>… and ${formatNumber(suspects.length - shown.length)} more</p>`}</div>
<p class="legend">The probability is that of each ${word}. These observations cannot tell the ${word}s of one row apart.</p></div>`;
}

function drawingHtml({ schematic, hurried, choices, choicesAreAll, drawn: [shown, all] }: DeviceSection): Markup {
  const prompt =
    choicesAreAll || choices.length === 0 ? "Choose a diagnosis" : `Choose among ${choices.length} drawn from the list`;
  const scope =
    shown < all
      ? ` Of ${plural(all, "net")}, the ${shown} nearest to the failure are drawn; an open pin comes from the rest.`
      : "";
  return html`<div class="drawing"><h3>Schematic</h3><div class="tools">
<select aria-label="Diagnosis"><option>${prompt}</option>${choices.map(({ label, gates, path, pathLength }) => html`<option data-gates="${gates.join(" ")}" data-path="${path.join(" ")}" data-length="${pathLength}">${label}</option>`)}</select>
<input type="search" placeholder="Find a gate or a net" aria-label="Find a gate or a net">
<button class="zoom-in" aria-label="Zoom in">+</button><button class="zoom-out" aria-label="Zoom out">−</button><button class="fit">Fit</button>
<span class="status" role="status"></span></div>${schematic}
<p class="legend">Suspects are orange, the likelier the darker. ✗ marks a net that was measured wrong. Purple marks the likeliest defects: a dot for a pin or an output, a dashed line for a bridge. Choose a suspect to light its path. Drag or use the arrow keys to pan; scroll, or press + and −, to zoom.${scope}${hurried && " Time ran out while drawing, so the layout is rough and some diagnoses may show no path."}</p></div>`;
}

function downloadWords({ rows, whole }: DeviceSection["csv"]): string {
  if (rows === 1) return whole ? "the diagnosis" : "the first diagnosis";
  return `${whole ? "all" : "the first"} ${formatNumber(rows)} diagnoses`;
}

function downloadHtml(csv: DeviceSection["csv"]): Markup {
  const address = `data:text/csv;charset=utf-8;base64,${Buffer.from(csv.text).toString("base64")}`;
  return html`<p><a download="diagnoses${csv.whole ? "" : "-partial"}.csv" href="${address}">Download ${downloadWords(csv)} as CSV</a></p>`;
}

export function sectionHtml(section: DeviceSection, number: number, die?: Die): Markup {
  const { heading, summary, exact, basis, groups, csv } = section;
  return html`<section><h2>${heading}</h2>${summary.map((line) => html`<p>${line}</p>`)}
${section.defects && html`${defectsHtml(section.defects)}${die && dieHtml(die, [section.defects.result], SHOWN_RANKS)}<h3>Diagnoses</h3>`}${section.design && html`${designHtml(section.design, number)}<h3>Diagnoses</h3>`}
${exact ? html`<p>The search is complete, and the probabilities are exact.</p>` : html`<p class="partial">All that follows rests on a cut list.</p>`}
<p class="legend">${basis.join(" ")}</p>
<div class="main">${section.schematic && drawingHtml(section)}${section.suspects.length > 0 && suspectsHtml(section)}</div>
${groups.length > 0 && html`<h3>Groups</h3><pre>${groups.join("\n")}</pre>`}
${csv.rows > 0 && downloadHtml(csv)}</section>\n`;
}

export function reportPage(circuit: string, sections: readonly DeviceSection[], lot?: LotSection, die?: Die): string {
  const isSource = sections.some(({ design }) => design);
  const [selector, visit] = isSource ? [".listing", scrollToSuspect] : ["section", makeInteractive];
  const script = trusted(`<script>document.querySelectorAll("${selector}").forEach(${visit});</script>`);
  return page(
    `Diagnosis of ${circuit}`,
    DEVICE_STYLE + (isSource ? DESIGN_STYLE + WAVEFORM_STYLE : "") + (lot ? LOT_STYLE : "") + (die ? DIE_STYLE : ""),
    html`${lot && lotHtml(lot, die && dieHtml(die, lot.results, 1))}${sections.map((section, i) => sectionHtml(section, i, die))}${script}`,
  );
}

/** The opening of a report on many devices: what recurs, as Pareto charts. */

import { html, type Markup } from "../formats/html.js";
import type { LocateResult } from "../locate/result.js";
import { formatNumber, listed, plural } from "../support/words.js";
import { defectVerdict } from "../text/defects.js";

export interface Bar {
  readonly label: string;
  readonly devices: readonly string[];
}

export interface LotSection {
  readonly devices: number;
  /** Those of the devices that fail. */
  readonly results: readonly LocateResult[];
  /** The most frequent first. */
  readonly suspects: readonly Bar[];
  readonly types: readonly Bar[];
  /** Whether each device has a section of its own. */
  readonly isDetailed: boolean;
}

const [MOST_BARS, MOST_ROWS] = [12, 500];
const [LABELS, COUNTS, BARS, ROW, TOP] = [270, 46, 300, 22, 20];

export const LOT_STYLE = `
.pareto { flex: 1 1 420px; max-width: 660px } .pareto svg { width: 100% } .pareto text { font: 12px system-ui, sans-serif; fill: #1c2128 }
.pareto rect { fill: #f08c00 } .pareto polyline { fill: none; stroke: #0969da; stroke-width: 1.5 } .pareto circle { fill: #0969da } .pareto line { stroke: #d0d7de }
.lot td { text-align: left }`;

/** A device may have several suspects, so the line counts each device once. */
function paretoHtml(title: string, all: readonly Bar[], failing: number): Markup {
  const [bars, covered] = [all.slice(0, MOST_BARS), new Set<string>()];
  if (bars.length === 0) return html`<div class="pareto"><h3>${title}</h3><p>None recurs.</p></div>`;
  const rows = bars.map(({ label, devices }, i) => {
    for (const device of devices) covered.add(device);
    const share = covered.size / failing;
    return {
      label,
      count: devices.length,
      share,
      x: LABELS + BARS * share,
      y: TOP + ROW * (i + 0.5),
      width: (BARS * devices.length) / failing,
    };
  });
  const bottom = TOP + ROW * bars.length;
  return html`<div class="pareto"><h3>${title}</h3><svg role="img" aria-label="${title}" viewBox="0 0 ${LABELS + BARS + 30} ${bottom + 4}">
${[0, 50, 100].map((percent) => html`<line x1="${LABELS + (BARS * percent) / 100}" x2="${LABELS + (BARS * percent) / 100}" y1="${TOP - 3}" y2="${bottom}"/><text x="${LABELS + (BARS * percent) / 100}" y="12" text-anchor="middle">${percent}%</text>`)}
${rows.map(({ label, count, y, width }) => html`<g><title>${label}: ${plural(count, "device")}</title><text x="${LABELS - COUNTS}" y="${y + 4}" text-anchor="end">${label.length > 32 ? `…${label.slice(-31)}` : label}</text><rect x="${LABELS}" y="${y - 8}" width="${width.toFixed(1)}" height="16"/><text x="${LABELS - 6}" y="${y + 4}" text-anchor="end" font-weight="600">${formatNumber(count)}</text></g>\n`)}
<polyline points="${rows.map(({ x, y }) => `${x.toFixed(1)},${y}`).join(" ")}"/>${rows.map(({ x, y, share }) => html`<circle cx="${x.toFixed(1)}" cy="${y}" r="3"><title>${(100 * share).toFixed(0)}% of the failing devices so far</title></circle>`)}</svg>
${all.length > bars.length && html`<p class="legend">… and ${formatNumber(all.length - bars.length)} more</p>`}</div>`;
}

function tableHtml(results: readonly LocateResult[]): Markup {
  const firsts = ({ defects }: LocateResult): string =>
    defects
      .map(({ candidates }) =>
        listed(
          candidates.flatMap(({ rank, name }) => (rank === 1 ? name : [])),
          3,
        ),
      )
      .join("; ");
  return html`<h3>The failing devices</h3><p>For the diagnoses and the schematic of one, make a report with --device NAME.</p>
<table class="lot"><tr><th>Device</th><th style="text-align: left">Verdict</th><th style="text-align: left">Likeliest candidates</th></tr>
${results.slice(0, MOST_ROWS).map((result) => html`<tr><td>${result.device}</td><td>${[defectVerdict(result), ...result.notes].join(" ")}</td><td>${firsts(result)}</td></tr>\n`)}</table>
${results.length > MOST_ROWS && html`<p>… and ${formatNumber(results.length - MOST_ROWS)} more, which circdiag locate --summary lists.</p>`}`;
}

export function lotHtml({ devices, results, suspects, types, isDetailed }: LotSection, die?: Markup): Markup {
  return html`<article><h2>The lot: ${formatNumber(results.length)} of ${plural(devices, "device")} failed${results.some(({ failures }) => failures === 0) && " or stayed undecided"}</h2>
<div class="main">${paretoHtml("Recurring suspects", suspects, results.length)}${paretoHtml("Cell types", types, results.length)}</div>
<p class="legend">A bar counts the devices on which a net is among the likely candidates, or a type of cell among the first. The axis is the share of the failing devices, and the line is what the bars so far cover together.</p>
${die}${!isDetailed && tableHtml(results)}</article>\n`;
}

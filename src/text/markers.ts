/** The candidates of `locate` as a marker database of KLayout. */

import { html, type Markup } from "../formats/html.js";
import type { DefectCandidate, LocateResult } from "../locate/result.js";
import { printable } from "../support/words.js";

/** Half the side of a marker, in micrometres. */
const RADIUS = 0.5;

/** As KLayout reads a string. */
const literal = (text: string): string => `'${printable(text).replace(/['\\]/g, "\\$&")}'`;

function itemOf(device: string, design: string, { rank, kind, name, score, at }: DefectCandidate): Markup | undefined {
  if (!at) return undefined;
  const corner = (side: number): string => [at.x, at.y].map((length) => (length + side * RADIUS).toFixed(3)).join(",");
  const words = `rank ${rank}, ${kind} ${name}, score ${score}${at.layer ? `, on ${at.layer}` : ""}`;
  return html`<item><category>${literal(device)}</category><cell>${design}</cell><visited>false</visited><multiplicity>1</multiplicity><values><value>box: (${corner(-1)};${corner(1)})</value><value>text: ${literal(words)}</value></values></item>\n`;
}

/** Each device is a category. */
export function markersOf(results: readonly LocateResult[], design: string): string {
  const top = printable(design);
  return html`<?xml version="1.0" encoding="utf-8"?>
<report-database><description>Candidates of circdiag locate</description><generator>circdiag</generator><top-cell>${top}</top-cell>
<categories>${results.map(({ device }) => html`<category><name>${printable(device)}</name></category>\n`)}</categories>
<cells><cell><name>${top}</name></cell></cells>
<items>${results.map(({ device, defects }) => defects.map(({ candidates }) => candidates.map((one) => itemOf(device, top, one))))}</items>
</report-database>
`.source;
}

/** The likeliest candidates, on the outline of the die. */

import { html, type Markup } from "../formats/html.js";
import type { Die } from "../layout/layout.js";
import type { LocateResult } from "../locate/result.js";
import { groupBy } from "../support/collections.js";
import { listed } from "../support/words.js";

export const DIE_STYLE = `
.die { width: 100%; max-width: 460px; max-height: 460px; overflow: visible } .die polygon { fill: #f6f8fa; stroke: #57606a; vector-effect: non-scaling-stroke }
.die .first { fill: #8250df; fill-opacity: .75 } .die .lower { fill: none; stroke: #8250df; vector-effect: non-scaling-stroke }`;

/** A place that several devices share gets a larger dot. */
export function dieHtml({ outline }: Die, results: readonly LocateResult[], lastRank: number): Markup {
  const [xs, ys] = [outline.map(([x]) => x), outline.map(([, y]) => y)];
  const [left, top, width, height] = [
    Math.min(...xs),
    Math.max(...ys),
    Math.max(...xs) - Math.min(...xs),
    Math.max(...ys) - Math.min(...ys),
  ];
  const placed = results.flatMap(({ device, defects }) =>
    defects.flatMap(({ candidates }) =>
      candidates.flatMap(({ at, rank, name }) => (at && rank <= lastRank ? { device, at, rank, name } : [])),
    ),
  );
  const dots = Array.from(groupBy(placed, ({ at }) => `${at.x} ${at.y}`).values(), (same) => {
    const [{ at }, devices] = [same[0], new Set(same.map(({ device }) => device)).size];
    const radius = (Math.max(width, height) / 90) * Math.min(4, Math.sqrt(devices));
    const names = listed([...new Set(same.map(({ name }) => name))], 4);
    return html`<circle class="${same.some(({ rank }) => rank === 1) ? "first" : "lower"}" cx="${at.x}" cy="${-at.y}" r="${radius.toFixed(2)}"><title>${names}, at ${at.x}, ${at.y} µm${at.layer ? ` on ${at.layer}` : ""}</title></circle>`;
  });
  return html`<h3>On the die</h3><svg class="die" role="img" aria-label="The candidates on the die" viewBox="${left} ${-top} ${width} ${height}"><polygon points="${outline.map(([x, y]) => `${x},${-y}`).join(" ")}"/>${dots}</svg>
<p class="legend">The die measures ${width} by ${height} µm. A full dot is a candidate of rank 1${lastRank > 1 ? ", and a ring one of a lower rank" : ", the larger the more devices have it"}. Point at one for its name and place.</p>`;
}

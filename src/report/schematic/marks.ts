/** Pins and bridges on a schematic. */
import { html, type Markup } from "../../formats/html.js";

export interface Mark {
  /** A first candidate of `locate`, or a pin among the suspects. */
  readonly kind: "defect" | "suspect";
  readonly label: string;
  readonly part: number;
  /** The part's pin that reads this net. Without it, the part's output. */
  readonly reads?: number;
  /** A part whose output is bridged to this one's. */
  readonly other?: number;
}

export type PointOf = (part: number, reads?: number) => readonly [x: number, y: number];

export function markSvg({ kind, label, part, reads, other }: Mark, pointOf: PointOf): Markup {
  const ends = [pointOf(part, reads), ...(other === undefined ? [] : [pointOf(other)])];
  const line = ends.map((point) => point.map((value) => value.toFixed(1)).join(" ")).join("L");
  return html`<g class="mark ${kind}"><title>${label}</title>${other !== undefined && html`<path class="bridge" d="M${line}"/>`}${ends.map(
    ([x, y]) => html`<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="4"/>`,
  )}</g>\n`;
}

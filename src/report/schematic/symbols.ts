/** The distinctive-shape gate symbols of IEEE 91, as SVG in a box of `WIDTH` by any height. */
import { html, type Markup } from "../../formats/html.js";

export const WIDTH = 44;
const BODY = 36;

const and = (h: number): string => `M0 0H18A18 ${h / 2} 0 0 1 18 ${h}H0Z`;
const or = (h: number, x = 0): string => `M${x} 0Q26 0 ${BODY} ${h / 2}Q26 ${h} ${x} ${h}Q${x + 10} ${h / 2} ${x} 0Z`;
const xor = (h: number): string => `${or(h, 5)}M0 0Q10 ${h / 2} 0 ${h}Q10 ${h / 2} 0 0`;
const triangle = (h: number): string => `M8 2L${BODY} ${h / 2}L8 ${h - 2}Z`;
const flag = (h: number): string => `M18 ${h / 2 - 6}H30L${BODY} ${h / 2}L30 ${h / 2 + 6}H18Z`;
const dot = (h: number): string => `M20 ${h / 2}a3 3 0 1 0 6 0a3 3 0 1 0 -6 0`;
const box = (h: number): string => `M0 0H${BODY}V${h}H0Z`;

const SHAPES = new Map(
  Object.entries({
    AND: and,
    NAND: and,
    OR: or,
    NOR: or,
    XOR: xor,
    XNOR: xor,
    BUF: triangle,
    NOT: triangle,
    INPUT: flag,
    WIRE: dot,
  }),
);
const INVERTING = new Set(["NAND", "NOR", "XNOR", "NOT"]);
const BOX_LABELS: Readonly<Record<string, string>> = { LUT: "LUT", DFF: "DFF", MUX: "MUX", VDD: "1", GND: "0" };

const LONGEST_FAMILY = 6;

/** A cell's type without its library and its drive strength, as far as it fits in a box. */
const familyOf = (type: string): string =>
  type
    .replace(/^.*__|^sg13g2_|^\$_/, "")
    .replace(/_.*|(?<=..)X\d+(_.*)?$/, "")
    .slice(0, LONGEST_FAMILY);

/** `pins` are the heights at which wires arrive. */
export function symbol(type: string, height: number, pins: readonly number[], isCell = false): Markup {
  const shape = SHAPES.get(type);
  const middle = height / 2;
  const leads = `${pins.map((y) => `M-4 ${y}H22`).join("")}M22 ${middle}H${WIDTH}`;
  return html`<path class="lead" d="${leads}"/><path class="body" d="${(shape ?? box)(height)}"/>${
    INVERTING.has(type) && html`<circle class="body" cx="${BODY + 3}" cy="${middle}" r="3"/>`
  }${!shape && html`<text x="${BODY / 2}" y="${middle + 4}">${BOX_LABELS[type] ?? (isCell ? familyOf(type) : "f")}</text>`}`;
}

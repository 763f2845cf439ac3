/** A schematic as SVG. */

import type { ElkNode } from "elkjs";
import { html, type Markup } from "../../formats/html.js";
import type { Watch } from "../../support/watch.js";
import { inColumns, type LayoutThread } from "./layout.js";
import { type Mark, markSvg, type PointOf } from "./marks.js";
import { symbol, WIDTH } from "./symbols.js";

export interface Part {
  readonly id: number;
  readonly name: string;
  /** The net that it drives. */
  readonly net: string;
  /** A gate type, `INPUT` or `WIRE`. */
  readonly type: string;
  /** For a library's cell: its type, and the nets on its pins. */
  readonly cell?: string;
  readonly unit?: string;
  /** Parts that are not drawn leave their pin open. */
  readonly inputs: readonly number[];
  readonly isOutput: boolean;
  readonly isWrong: boolean;
  readonly probability?: number;
}

const LABEL_HEIGHT = 13;
const CHARACTER_WIDTH = 6.2;
const LONGEST_LABEL = 24;
const MARGIN = 20;

const LAYOUT = {
  "elk.algorithm": "layered",
  "elk.direction": "RIGHT",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.spacing.nodeNode": "12",
  "elk.spacing.edgeEdge": "5",
  "elk.spacing.edgeNode": "7",
  "elk.layered.spacing.nodeNodeBetweenLayers": "16",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "5",
  "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
  "elk.layered.thoroughness": "3",
  "elk.layered.mergeEdges": "true",
  "elk.aspectRatio": "1.8",
};

const short = (name: string): string => (name.length > LONGEST_LABEL ? `…${name.slice(1 - LONGEST_LABEL)}` : name);
const heightOf = ({ inputs }: Part): number => Math.max(28, 7 * inputs.length);
const pinsOf = (part: Part): number[] => part.inputs.map((_, i) => ((i + 0.5) * heightOf(part)) / part.inputs.length);
/** An output, or a wrong net, has its name after its gate. */
const tagOf = ({ isOutput, isWrong, net }: Part): string => (isWrong ? `✗ ${short(net)}` : isOutput ? short(net) : "");
/** The room left of the symbol, for a name that is wider than it. */
const indentOf = ({ name }: Part): number => Math.max(4, (short(name).length * CHARACTER_WIDTH - WIDTH) / 2);
const tagWidthOf = (part: Part): number => (tagOf(part) ? tagOf(part).length * CHARACTER_WIDTH + 16 : 0);
const widthOf = (part: Part): number => indentOf(part) + WIDTH + Math.max(indentOf(part), tagWidthOf(part));

function graphOf(parts: readonly Part[]): ElkNode {
  const drawn = new Set(parts.map(({ id }) => id));
  const children = parts.map((part) => ({
    id: String(part.id),
    width: widthOf(part),
    height: heightOf(part) + LABEL_HEIGHT,
    layoutOptions: { "elk.portConstraints": "FIXED_POS" },
    ports: [
      ...pinsOf(part).map((y, pin) => ({
        id: `${part.id}.${pin}`,
        x: 0,
        y: LABEL_HEIGHT + y,
        layoutOptions: { "elk.port.side": "WEST" },
      })),
      {
        id: `${part.id}.out`,
        x: widthOf(part),
        y: LABEL_HEIGHT + heightOf(part) / 2,
        layoutOptions: { "elk.port.side": "EAST" },
      },
    ],
  }));
  const edges = parts.flatMap(({ id, inputs }) =>
    inputs.flatMap((from, pin) =>
      drawn.has(from) ? [{ id: `${from} ${id}`, sources: [`${from}.out`], targets: [`${id}.${pin}`] }] : [],
    ),
  );
  return { id: "root", layoutOptions: LAYOUT, children, edges };
}

function partSvg(part: Part, { x = 0, y = 0 }: ElkNode, strongest: number, read: boolean): Markup {
  const { id, name, net, type, probability, isWrong } = part;
  const [height, indent, tag] = [heightOf(part), indentOf(part), tagOf(part)];
  const shade =
    probability !== undefined && `--shade: hsl(33 100% ${Math.round(88 - (38 * probability) / strongest)}%)`;
  const facts = [
    `${name}: ${part.cell ?? type}`,
    part.unit && `in ${part.unit}`,
    net !== name && `drives ${net}`,
    probability !== undefined && `faulty with probability ${(100 * probability).toFixed(1)}%`,
    isWrong && "measured wrong",
  ];
  const leads = `${pinsOf(part)
    .map((pin) => `M${-indent} ${pin}H0`)
    .join("")}M${WIDTH} ${height / 2}H${read ? widthOf(part) - indent : WIDTH + (tag ? 4 : 0)}`;
  const classes = ["part", shade && "suspect", isWrong && "wrong"].filter(Boolean).join(" ");
  return html`<g class="${classes}" data-id="${id}" data-name="${name}" data-net="${net}" data-unit="${part.unit}" style="${shade}" transform="translate(${(x + indent).toFixed(1)} ${(y + LABEL_HEIGHT).toFixed(1)})"><title>${facts.filter(Boolean).join(", ")}</title><path class="lead" d="${leads}"/>${symbol(type, height, pinsOf(part), part.cell !== undefined)}<text x="${WIDTH / 2}" y="-3">${short(name)}</text>${
    tag !== "" &&
    html`<rect class="tag" x="${WIDTH + 4}" y="${height / 2 - 8}" width="${tagWidthOf(part) - 8}" height="16" rx="3"/><text class="tag" x="${WIDTH + tagWidthOf(part) / 2}" y="${height / 2 + 4}">${tag}</text>`
  }</g>\n`;
}

/** `hurried` says that there was no time for a good layout. */
export async function drawSchematic(
  parts: readonly Part[],
  marks: readonly Mark[],
  thread: LayoutThread,
  watch: Watch,
): Promise<{ svg: Markup; hurried: boolean }> {
  const graph = graphOf(parts);
  const good = await thread.layOut(graph, watch);
  return { svg: schematicSvg(parts, marks, good ?? inColumns(graph)), hurried: !good };
}

function schematicSvg(parts: readonly Part[], marks: readonly Mark[], layout: ElkNode): Markup {
  const { children = [], edges = [], width = 0, height = 0 } = layout;
  const strongest = parts.reduce((most, { probability = 0 }) => Math.max(most, probability), Number.MIN_VALUE);
  const placed = new Map(children.map((node) => [Number(node.id), node]));
  const read = new Set(parts.flatMap(({ inputs }) => inputs));
  const wires = edges.map(({ id, sections = [], junctionPoints = [] }) => {
    const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
      startPoint,
      ...bendPoints,
      endPoint,
    ]);
    const [from, to] = id.split(" ");
    const joints = junctionPoints.map(({ x, y }) => `M${x - 1} ${y.toFixed(1)}a1 1 0 1 0 2 0a1 1 0 1 0 -2 0`);
    return html`<path class="wire" data-from="${from}" data-to="${to}" d="M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}${joints}"/>\n`;
  });
  const pointOf: PointOf = (id, reads) => {
    const part = parts.find((drawn) => drawn.id === id) as Part;
    const { x = 0, y = 0 } = placed.get(id) as ElkNode;
    const pin = pinsOf(part)[part.inputs.indexOf(reads ?? -1)];
    return pin === undefined
      ? [x + indentOf(part) + WIDTH, y + LABEL_HEIGHT + heightOf(part) / 2]
      : [x + indentOf(part) - 3, y + LABEL_HEIGHT + pin];
  };
  const box = [-MARGIN, -MARGIN, Math.ceil(width) + 2 * MARGIN, Math.ceil(height) + 2 * MARGIN];
  return html`<svg class="schematic" role="img" tabindex="0" aria-label="Schematic" viewBox="${box.join(" ")}">${wires}${parts.map((part) => partSvg(part, placed.get(part.id) as ElkNode, strongest, read.has(part.id)))}${marks.map((mark) => markSvg(mark, pointOf))}</svg>`;
}

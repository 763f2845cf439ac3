import { range } from "../../support/collections.js";
import type { Chart } from "./document.js";

const LEAST_LOGARITHMIC = 1e-4;
const LEGEND_WIDTH = 170;

function wholeTicks(values: readonly number[]): number[] {
  const most = values.reduce((largest, value) => Math.max(largest, value), 1);
  const step =
    [1, 2, 5]
      .map((digit) => digit * 10 ** Math.floor(Math.log10(Math.max(1, most / 8))))
      .find((size) => most / size <= 10) ?? 10 ** Math.ceil(Math.log10(most / 10));
  return range(0, Math.floor(most / step) + 1)
    .map((i) => i * step)
    .filter((tick) => tick > 0 || values.includes(0));
}

/** A chart as a file of its own. Observable Plot draws it; its legends are HTML, so ours is drawn as text marks. */
export async function chartSvg({ title, x, y, logarithmic, points }: Chart): Promise<string> {
  const [Plot, { parseHTML }] = await Promise.all([import("@observablehq/plot"), import("linkedom")]);
  const data = points.map((point) => (logarithmic ? { ...point, y: Math.max(point.y, LEAST_LOGARITHMIC) } : point));
  const series = [...new Set(data.map((point) => point.series))];
  const panels = [...new Set(data.flatMap((point) => point.panel ?? []))];
  const named = typeof data[0]?.x === "string";
  const centred = { labelAnchor: "center", labelArrow: "none" } as const;
  const common = { x: "x", ...(panels.length > 0 && { fx: "panel" }) };
  const inPanel = (panel: string | undefined) => (panel === undefined ? {} : { fx: () => panel });
  const legend = series.map((name, i) =>
    Plot.text([name], {
      ...inPanel(panels.at(-1)),
      text: () => `● ${name}`,
      fill: () => name,
      frameAnchor: "top-right",
      textAnchor: "start",
      dx: 16,
      dy: 18 * i,
      fontWeight: 600,
    }),
  );
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    width: 920,
    height: 420,
    marginTop: 56,
    marginLeft: 70,
    marginRight: LEGEND_WIDTH,
    marginBottom: 46,

    ariaLabel: title,
    x: named
      ? { label: x, type: "point", domain: [...new Set(data.map((point) => point.x))] }
      : { label: x, ...centred, ticks: wholeTicks(data.map((point) => Number(point.x))), tickFormat: "d" },
    y: logarithmic
      ? { label: y, ...centred, type: "log", grid: true, nice: true, tickFormat: "~g" }
      : { label: y, ...centred, grid: true, zero: true },
    ...(panels.length > 0 && { fx: { label: null } }),
    color: { domain: series },
    marks: [
      Plot.text([title], {
        ...inPanel(panels[0]),
        frameAnchor: "top-left",
        dx: -56,
        dy: -48,
        fontSize: 15,
        fontWeight: 600,
      }),
      data[0]?.low === undefined
        ? null
        : Plot.areaY(data, { ...common, y1: "low", y2: "high", z: "series", fill: "series", fillOpacity: 0.2 }),
      named ? null : Plot.line(data, { ...common, y: "y", stroke: "series" }),
      data.length > 300 ? null : Plot.dot(data, { ...common, y: "y", stroke: "series", r: named ? 5 : 1.5 }),
      ...legend,
    ],
  });
  svg.setAttribute("style", "background: white; color: #1c2128; font-size: 12px");
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return `${svg.outerHTML}\n`;
}

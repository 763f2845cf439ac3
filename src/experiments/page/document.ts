/** An experiment's page, and the same as plain text. */
import { html, type Markup, page, trusted } from "../../formats/html.js";
import { columns, wrapped } from "../../text/layout.js";

export interface Table {
  readonly title: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Point {
  readonly series: string;
  readonly x: number | string;
  readonly y: number;
  /** A band around `y`. */
  readonly low?: number;
  readonly high?: number;
  readonly panel?: string;
}

export interface Chart {
  /** Of its file. */
  readonly name: string;
  readonly title: string;
  readonly x: string;
  readonly y: string;
  readonly logarithmic?: boolean;
  readonly points: readonly Point[];
}

export interface Section {
  readonly heading: string;
  readonly note?: string;
  readonly ours?: readonly Table[];
  readonly published?: readonly Table[];
  readonly charts?: readonly Chart[];
}

export interface Document {
  readonly title: string;
  readonly facts: readonly (readonly [label: string, lines: readonly string[]])[];
  readonly sections: readonly Section[];
}

const STYLE = `
dl { display: grid; grid-template-columns: max-content 1fr; gap: .3em 1.2em } dt { font-weight: 600 } dd { margin: 0 }
.beside { display: flex; flex-wrap: wrap; gap: 0 2.5em; align-items: flex-start } .beside > div { max-width: 100%; overflow-x: auto }
.published table { min-width: 22em; background: #f6f3ea; color: #57503f } svg { max-width: 100%; height: auto }`;

function tableHtml({ title, head, rows }: Table): Markup {
  return html`<table><caption>${title}</caption><tr>${head.map((cell) => html`<th>${cell}</th>`)}</tr>
${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>\n`)}</table>`;
}

export function documentHtml({ title, facts, sections }: Document, pictures: ReadonlyMap<string, string>): string {
  const sectionHtml = ({ heading, note, ours = [], published, charts = [] }: Section): Markup =>
    html`<h2>${heading}</h2>${note && html`<p>${note}</p>`}
<div class="beside">${published ? html`<div>${ours.map(tableHtml)}</div><div class="published">${published.map(tableHtml)}</div>` : ours.map((table) => html`<div>${tableHtml(table)}</div>`)}</div>
${charts.map(({ name }) => trusted(pictures.get(name) ?? ""))}`;
  const factsHtml = facts.map(
    ([label, lines]) => html`<dt>${label}</dt><dd>${lines.map((line) => html`<div>${line}</div>`)}</dd>\n`,
  );
  return page(
    title,
    STYLE,
    html`<dl>${factsHtml}</dl>${sections.map(sectionHtml)}<p>Every run is a row of <a href="runs.csv">runs.csv</a>.</p>`,
  );
}

export function documentText({ title, facts, sections }: Document, width: number): string {
  const factLines = facts.flatMap(([label, lines]) => wrapped(`${label}: ${lines.join(" ")}`, width, 2));
  const tables = sections
    .flatMap(({ ours = [] }) => ours)
    .flatMap(({ title: caption, head, rows }) => [
      "",
      caption,
      ...columns([head, ...rows], [...head.keys()].slice(1), "  "),
    ]);
  return `${[title, "", ...factLines, ...tables].join("\n")}\n`;
}

/** The one file: the page's script, and as data all that it needs. */

import { html, page, trusted } from "../formats/html.js";
import { Buffer } from "../host/index.js";
import { DESIGN_STYLE } from "../report/design.js";
import { DEVICE_STYLE } from "../report/device-page.js";
import { LOT_STYLE } from "../report/lot.js";
import { WAVEFORM_STYLE } from "../report/waveform.js";

/** The browser itself then refuses any request. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; img-src data:";

const STYLE = `
body { max-width: 1700px; margin-top: .8em } h1 { margin: 0 } .tagline { color: #57606a; margin-bottom: 1em }
button, select, input { font: inherit } :focus-visible { outline: 3px solid #0969da; outline-offset: 1px }
.button, .tools button { border: 1px solid #afb8c1; border-radius: 6px; background: #f6f8fa; color: inherit; padding: .25em .7em; cursor: pointer }
.button:hover { background: #eaeef2 } .button:disabled, .button[aria-disabled=true] { opacity: .5; cursor: default } .button.primary { background: #0969da; border-color: #0969da; color: #fff }
.workbench { display: grid; grid-template-columns: 340px minmax(0, 1fr); gap: 1.5em; align-items: start }
.card { border: 1px solid #d0d7de; border-radius: 8px; padding: .7em .9em; margin-bottom: 1em; overflow-wrap: anywhere; font-size: 14px }
.card h2 { font-size: 1.05em; border: 0; margin: 0 0 .4em } .card ul, .card ol { list-style: none; margin: .4em 0; padding: 0 } .card li { margin: .3em 0 }
.row { display: flex; flex-wrap: wrap; gap: .4em; align-items: center; margin: .4em 0 } .row .grow { flex: 1 1 0; min-width: 0 } .row input[type=number] { width: 4.5em } .row input[list] { width: 7em; flex: 1 }
.drop { display: block; border: 2px dashed #afb8c1; border-radius: 8px; padding: .9em; text-align: center; cursor: pointer; position: relative } .drop input { position: absolute; inset: 0; width: 100%; opacity: 0; cursor: pointer }
.drop:has(:focus-visible), .dragging .drop { border: 2px solid #0969da; background: #ddf4ff } .drop b { display: block }
.problem, .warning { border-left: 4px solid #cf222e; background: #ffebe9; padding: .3em .6em; overflow-wrap: anywhere } .warning { border-color: #9a6700; background: #fff8c5; font-size: 13px }
.unused { text-decoration: line-through } .progress { min-height: 2.2em; margin: 0 } .progress:has(button) { position: sticky; top: 0; z-index: 1; background: #fff } .answer label { margin-right: 1em } .lesson .defects, .lesson .mark { display: none } .answer h2 { margin-top: .3em } .stale { opacity: .55 }
.answer article { margin-bottom: 1em } .answer article > h3 + p { display: none } .answer .lot { display: block; max-height: 16em; overflow: auto } .answer .drawing { flex-basis: 520px } .answer .suspects { flex-basis: 240px } .answer .defects table { margin-bottom: .3em }
.command { display: block; background: #f6f8fa; border-radius: 6px; padding: .4em .6em; font-size: 12px; user-select: all } .command span { display: inline-block; max-width: 100% } .answer .schematic { height: 480px }
.grid { overflow-x: auto } .grid input { width: 2em; text-align: center } .grid th, .grid td { text-align: center; padding: .15em .25em; white-space: nowrap } .grid table { margin-bottom: .4em }
.schematic text.value { font-weight: 700; font-size: 11px; text-anchor: start; fill: #0550ae; stroke: #fff; stroke-width: 3; paint-order: stroke } .schematic text.value.differs { fill: #cf222e }
.welcome { max-width: 46em } .welcome li { margin: .5em 0 } .verdict { background: #dafbe1; border-left: 4px solid #1a7f37; padding: .3em .6em }
@media (max-width: 900px) { .workbench { display: flex; flex-direction: column; align-items: stretch; gap: 0 } .workbench aside { display: contents } .answer { order: 1 } .after { order: 2 } .answer .schematic { height: 340px } .defects :is(th, td):is(:nth-child(3), :nth-child(4), :nth-child(5), :nth-child(6)) { display: none } .answer .suspects { flex-grow: 1 } .pareto { overflow-x: auto } .pareto svg { min-width: 520px } .answer select { max-width: 100% } .statements { display: block; overflow-x: auto } }`;

/** `assets` are packed by gzip, and go by their names. */
export function workbenchPage(script: string, assets: Readonly<Record<string, Uint8Array>>): string {
  const data = Object.entries(assets).map(
    ([name, bytes]) =>
      html`<script type="text/plain" data-asset="${name}">${Buffer.from(bytes).toString("base64")}</script>\n`,
  );
  return page(
    "circdiag workbench",
    DEVICE_STYLE + DESIGN_STYLE + WAVEFORM_STYLE + LOT_STYLE + STYLE,
    html`<p class="tagline">Find what is wrong with a circuit. It all runs in this page, and your files never leave it.</p>
<noscript>The workbench needs JavaScript.</noscript><div id="workbench"></div>
${data}<script>${trusted(script)}</script>`,
    POLICY,
  );
}

/** A waveform as SVG. A wrong value has a cross as well as a colour. */

import { html, type Markup } from "../formats/html.js";
import { plural } from "../support/words.js";

export interface Wave {
  readonly name: string;
  readonly isBus: boolean;
  /** For each row that is shown: what was applied or expected, and for all but an input what is simulated. */
  readonly given: readonly string[];
  readonly simulated?: readonly string[];
  readonly wrong: readonly boolean[];
}

export interface Waveform {
  /** From 0. */
  readonly firstRow: number;
  readonly failing: number;
  readonly waves: readonly Wave[];
  readonly omitted: number;
}

const [STEP, LINE, HEIGHT, CHARACTER] = [60, 24, 16, 6.7];
const [MOST_IN_A_STEP, MOST_IN_A_NAME] = [8, 40];

export const WAVEFORM_STYLE = `
.waveform { overflow-x: auto } .waveform text { font: 11px ui-monospace, monospace; fill: #1c2128 }
.waveform path { fill: none; stroke: #1c2128 } .waveform .word { text-anchor: middle } .waveform .unknown { fill: #e7ebef }
.waveform .differs { fill: #ffd7d5 } .waveform .cross { fill: #a40e26; font-weight: 700 } .waveform .first { fill: #fff8c5 }`;

const shortened = (text: string, most: number): string => (text.length > most ? `…${text.slice(1 - most)}` : text);

function trackSvg(words: readonly string[], isBus: boolean, wrong: readonly boolean[]): Markup {
  const levelOf = (word: string): number => (word === "1" ? 0 : word === "0" ? HEIGHT : HEIGHT / 2);
  return html`${words.map((word, i) => {
    const x = i * STEP;
    const [begins, ends] = [words[i - 1] !== word, words[i + 1] !== word];
    const [left, right] = [x + 3 * Number(begins), x + STEP - 3 * Number(ends)];
    const path = isBus
      ? [0, HEIGHT].map(
          (y) => `M${x} ${begins ? HEIGHT / 2 : y}L${left} ${y}H${right}L${x + STEP} ${ends ? HEIGHT / 2 : y}`,
        )
      : [`M${x} ${levelOf(words[i - 1] ?? word)}V${levelOf(word)}H${x + STEP}`];
    const shade = wrong[i] ? "differs" : word === "x" && "unknown";
    return html`${shade && html`<rect class="${shade}" x="${x}" width="${STEP}" height="${HEIGHT}"/>`}<path d="${path.join("")}"/>${
      wrong[i] && html`<text class="cross" x="${x + 3}" y="12">✗</text>`
    }${
      isBus &&
      (begins || wrong[i]) &&
      html`<text class="word" x="${x + STEP / 2 + 3 * Number(wrong[i] ?? 0)}" y="12">${shortened(word, MOST_IN_A_STEP - Number(wrong[i] ?? 0))}<title>${word}</title></text>`
    }`;
  })}`;
}

export function waveformHtml({ firstRow, failing, waves, omitted }: Waveform, rowWord: string): Markup {
  const tracks = waves.flatMap(({ name, isBus, given, simulated, wrong }): [string, Markup][] => {
    const label = shortened(name, MOST_IN_A_NAME);
    if (!simulated || !wrong.includes(true)) return [[label, trackSvg(simulated ?? given, isBus, [])]];
    return [
      [`${label} expected`, trackSvg(given, isBus, [])],
      [`${label} simulated`, trackSvg(simulated, isBus, wrong)],
    ];
  });
  const left = Math.ceil(CHARACTER * Math.max(rowWord.length, ...tracks.map(([label]) => label.length))) + 12;
  const rows = waves[0].given.map((_, i) => firstRow + i);
  const [width, height] = [left + STEP * rows.length, LINE * (tracks.length + 1)];
  return html`<h3>Waveform</h3><div class="waveform"><svg width="${width}" height="${height}" role="img" aria-label="The signals around ${rowWord} ${failing + 1}">
<rect class="first" x="${left + STEP * (failing - firstRow)}" width="${STEP}" height="${height}"/><text y="12">${rowWord}</text>
${rows.map((row, i) => html`<text class="word" x="${left + STEP * (i + 0.5)}" y="12">${row + 1}</text>`)}
${tracks.map(([label, track], i) => html`<g transform="translate(0 ${LINE * (i + 1)})"><text y="12">${label}</text><g transform="translate(${left})">${track}</g></g>\n`)}</svg></div>
<p class="legend">The first failure is in ${rowWord} ${failing + 1}. ✗ marks a value that is not the expected one, and grey an unknown one.${omitted > 0 && ` ${plural(omitted, "more signal is", "more signals are")} left out.`}</p>`;
}

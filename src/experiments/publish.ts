/** From a run's rows to its tables, plots and page. */
import { join } from "node:path";
import { csvRows } from "../formats/csv.js";
import { groupBy } from "../support/collections.js";
import { plural } from "../support/words.js";
import { EXPERIMENTS } from "./catalog.js";
import type { Row } from "./experiment.js";
import { chartSvg } from "./page/chart.js";
import { type Document, documentHtml } from "./page/document.js";
import { PEERS } from "./peers.js";
import { type Manifest, replaceFile } from "./store.js";
import { caseOf, isFinished, methodsOf } from "./summaries.js";

const SCALES = { quick: "the quick size", default: "the default size", full: "the paper's full protocol" };

const isPeer = ({ method }: Row): boolean => Object.hasOwn(PEERS, method);

/** What must be the same for every method that finished an instance. */
const answerOf = ({ status, models, answer }: Row): string => `${status} ${models} ${answer}`;

function checks(rows: readonly Row[]): { text: string; wrong: boolean } {
  const having = (verdict: Row["checked"]): Row[] => rows.filter((row) => row.checked === verdict);
  const disagreeing = (some: readonly Row[]): number =>
    [...groupBy(some.filter(isFinished), caseOf).values()].filter((own) => new Set(own.map(answerOf)).size > 1).length;
  const ours = rows.filter((row) => !isPeer(row));
  const [wrong, undecided, failed] = [
    having("WRONG"),
    having("undecided"),
    rows.filter(({ status }) => status === "failed"),
  ];
  const naming = (some: readonly Row[]): string => `${plural(some.length, "run")} (${methodsOf(some).join(", ")})`;
  const sentences = [
    having("right").length > 0 &&
      `In ${plural(having("right").length, "run")} every model was confirmed, outside the timed part, to be a model and minimal.`,
    wrong.length > 0 && `A model was WRONG or repeated in ${naming(wrong)}.`,
    undecided.length > 0 && `The check itself timed out in ${naming(undecided)}.`,
    failed.length > 0 && `The program crashed or gave no answer in ${naming(failed)}.`,
    disagreeing(rows) === 0
      ? "The methods that finished an instance agree on it."
      : `The methods DISAGREE on ${plural(disagreeing(rows), "instance")}; ours disagree among themselves on ${disagreeing(ours)}.`,
  ];
  return { text: sentences.filter(Boolean).join(" "), wrong: !wrong.every(isPeer) || disagreeing(ours) > 0 };
}

export function documentOf({ settings, environments }: Manifest, rows: readonly Row[]): Document & { wrong: boolean } {
  const experiment = EXPERIMENTS[settings.experiment];
  const { scale, timeout, seed, peers, inputs } = settings;
  const { text, wrong } = checks(rows);
  const absent = experiment.peers.filter((peer) => !peers.includes(peer));
  const departures = [
    ...(scale === "full" ? [] : ["It is smaller than the paper's protocol, which --full runs."]),
    ...(timeout === experiment.timeout.full ? [] : [`The time-out is ${timeout} s, not ${experiment.timeout.full} s.`]),
    ...experiment.departures,
    "Ours run on CaDiCaL in WebAssembly, and are timed in CPU seconds without reading or encoding. A peer's time is the wall time of its process. Time-outs are wall time.",
  ];
  const facts: Document["facts"] = [
    ["Source", [experiment.paper]],
    ["The paper ran", [experiment.protocol]],
    [
      "This run",
      [
        `At ${SCALES[scale]}: ${experiment.describe(settings)} ${timeout} s a run, seed ${seed}, ${plural(rows.length, "run")}.`,
      ],
    ],
    ["Departures", departures],
    ["Peers", [`${peers.join(", ") || "None"}.${absent.length > 0 ? ` Not run: ${absent.join(", ")}.` : ""}`]],
    ["Checks", [text]],
    ["Machine", environments],
    ...(Object.keys(inputs).length > 0 ? [["Inputs", [Object.keys(inputs).join(", ")]] as const] : []),
  ];
  return { title: experiment.title, facts, sections: experiment.sections(rows, settings), wrong };
}

/** Writes `report.html`, an SVG for each plot and a CSV for each table of ours. */
export async function publish(folder: string, document: Document): Promise<void> {
  const pictures = new Map<string, string>();
  for (const chart of document.sections.flatMap((section) => section.charts ?? [])) {
    pictures.set(chart.name, await chartSvg(chart));
    replaceFile(join(folder, `${chart.name}.svg`), pictures.get(chart.name) as string);
  }
  const tables = document.sections.flatMap((section) => section.ours ?? []);
  const cell = (text: string): string =>
    text === "-" ? "" : text.replace(/^[\d,]+$/, (digits) => digits.replaceAll(",", ""));
  for (const [i, { title, head, rows }] of tables.entries()) {
    replaceFile(
      join(folder, `summary-${i + 1}.csv`),
      csvRows([["table", ...head], ...rows.map((row) => [title, ...row.map(cell)])]),
    );
  }
  replaceFile(join(folder, "report.html"), documentHtml(document, pictures));
}

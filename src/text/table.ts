/** The default output: what is wrong, how many gates must be faulty, the groups, and whether the list is whole. */

import type { Circuit } from "../circuit/circuit.js";
import {
  type Choice,
  countOf,
  type Factor,
  flatCountOf,
  flatten,
  type Group,
  isChoice,
  sizeOf,
} from "../diagnosis/answer/group.js";
import type { DeviceRun, Outcome } from "../diagnosis/answer/outcome.js";
import type { Rows, Settings } from "../diagnosis/question/options.js";
import { shownName } from "../formats/name-lists.js";
import type { ResultWriter, TextSink } from "../formats/results/writer.js";
import { formatNumber, listed, plural, printable } from "../support/words.js";
import { columns, wrapped } from "./layout.js";
import {
  cutNotice,
  diagnoses,
  emptyAnswer,
  kindOf,
  nearestLines,
  remarksOn,
  suspectWord,
  symptomLines,
} from "./messages.js";

export interface TableOptions {
  readonly names: readonly string[];
  readonly width: number;
  /** Show every group and every gate, however many. */
  readonly whole: boolean;
}

const SHOWN = { groups: 20, gates: 24, parts: 12, rowsOfPart: 6 };

const MOST_SETS_MULTIPLIED_OUT = 24;

export const TABLE_ROWS: Rows = { unit: "groups", flatUpTo: 1 };

/** A short product reads best multiplied out, and a long one in parts, with what its rows share said once. */
export function rowsOf(group: Group): readonly Group[] {
  if (flatCountOf(group) * BigInt(sizeOf(group)) <= MOST_SETS_MULTIPLIED_OUT) return [...flatten(group)];
  return group.length === 1 && isChoice(group[0]) ? group[0].anyOf : [group];
}

export function deviceHeading({ device, vectors, failingVectors, golden }: Outcome): string {
  if (golden)
    return `${printable(device)}: ${failingVectors > 0 ? `differs from ${printable(golden.name)} on ${plural(failingVectors, golden.cycles ? "cycle" : "vector")} that ${failingVectors > 1 ? "were" : "was"} found` : `against ${printable(golden.name)}`}`;
  const failing =
    vectors === 1
      ? "the vector fails"
      : `${formatNumber(failingVectors)} of ${plural(vectors, "vector")} fail${failingVectors === 1 ? "s" : ""}`;
  return `${printable(device)}: ${failingVectors > 0 ? failing : plural(vectors, "vector")}`;
}

export class GroupPrinter {
  /** Whether anything was left out. */
  abridged = false;
  private readonly parts: Choice[] = [];

  constructor(
    private readonly options: TableOptions,
    private readonly settings: Pick<Settings, "sites">,
  ) {}

  /** The groups, then the parts that they refer to. */
  lines(groups: readonly Group[], total: number): string[] {
    const lines = this.rows(groups, total, true);
    for (let i = 0; i < this.parts.length; i++) {
      if (i === this.most(SHOWN.parts)) {
        this.abridged = true;
        return [...lines, "", `  … and ${plural(this.parts.length - i, "more part")}`];
      }
      const { anyOf } = this.parts[i];
      lines.push(
        "",
        `  Part ${i + 1} is any one of:`,
        ...this.rows(anyOf.slice(0, this.most(SHOWN.rowsOfPart)), anyOf.length, false),
      );
    }
    return lines;
  }

  most(usual: number): number {
    return this.options.whole ? Infinity : usual;
  }

  private rows(groups: readonly Group[], total: number, heading: boolean): string[] {
    const rows = groups.map((group) => [
      String(sizeOf(group)),
      formatNumber(countOf(group)),
      group.map((factor) => this.factor(factor)).join(" × "),
    ]);
    if (heading)
      rows.unshift([
        "size",
        "count",
        `${this.settings.sites === "statements" ? "statements" : "gates"} (one from each set)`,
      ]);
    const lines = columns(rows, [0, 1], "  ");
    const hang = lines[0].length - rows[0][2].length + 2;
    if (total > groups.length) lines.push(`  … and ${plural(total - groups.length, "more group")}`);
    this.abridged ||= total > groups.length;
    return lines.flatMap((line) => wrapped(line, this.options.width, hang));
  }

  private factor(factor: Factor): string {
    if (isChoice(factor)) return `[part ${this.parts.push(factor)}]`;
    const names = factor.map((gate) => shownName(this.options.names[gate]));
    this.abridged ||= names.length > this.most(SHOWN.gates) + 2;
    return `{${listed(names, this.most(SHOWN.gates))}}`;
  }
}

export function verdict(outcome: Outcome, settings: Settings): string {
  const { size, count, listed: found } = outcome;
  const least = size === null ? "" : `At least ${plural(size, suspectWord(settings))} must be faulty. `;
  if (settings.mode === "first") return `${least}One minimal diagnosis; there may be others:`;
  const bound =
    settings.maxSize !== Infinity && settings.mode !== "smallest"
      ? ` of at most ${plural(settings.maxSize, suspectWord(settings))}`
      : "";
  return `${least}${diagnoses(count ?? found, kindOf(settings))}${bound}${count === null ? " found" : ""}:`;
}

async function deviceLines(
  circuit: Circuit,
  run: DeviceRun,
  settings: Settings,
  options: TableOptions,
): Promise<string[]> {
  const printer = new GroupPrinter(options, settings);
  const shown: Group[] = [];
  let total = 0;
  for await (const found of run.groups) {
    for (const group of rowsOf(found)) if (total++ < printer.most(SHOWN.groups)) shown.push(group);
  }
  const { outcome } = run;
  const head = [
    deviceHeading(outcome),
    ...symptomLines(circuit, outcome).flatMap((line) => wrapped(`  ${line}`, options.width, 4)),
  ];
  const hint = remarksOn(outcome).map((line) => `  ${line}`);
  const empty = emptyAnswer(outcome, settings);
  if (empty) return [...head, `  ${empty}`, ...nearestLines(outcome, options.names), ...hint];
  const body =
    total === 0
      ? [outcome.best ? "  No diagnosis was proved smallest in time." : "  No diagnosis was found in time."]
      : [`  ${verdict(outcome, settings)}`, "", ...printer.lines(shown, total), ""];
  const abridged = printer.abridged ? ["  This table leaves some out: --groups shows them all."] : [];
  const complete = printer.abridged ? "The search is complete." : "The list is complete.";
  const closing =
    cutNotice(outcome, settings, options.names) ??
    (settings.mode === "first" ? "For all of them, use --all." : complete);
  return [
    ...head,
    ...body,
    ...wrapped(`  ${closing}`, outcome.best ? options.width : Infinity, 2),
    ...abridged,
    ...hint,
  ];
}

export function tableWriter(sink: TextSink, circuit: Circuit, settings: Settings, options: TableOptions): ResultWriter {
  let separator = "";
  return {
    async device(run) {
      const lines = await deviceLines(circuit, run, settings, options);
      sink.write(`${separator}${lines.join("\n")}\n`);
      separator = "\n";
    },
    end() {},
  };
}

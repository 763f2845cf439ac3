/**
 * Repairs source by a small edit at a suspect statement. Hundreds of edits are synthesised at once and tried side by side.
 * Those that pass are then made in the text, and each is read and tried again by itself.
 */

import { createTwoFilesPatch, OMIT_HEADERS } from "diff";
import { type Circuit, fanoutCone } from "../circuit/circuit.js";
import { occurrenceAt } from "../circuit/statements.js";
import type { SourceText } from "../formats/netlists/verilog/directives.js";
import { unescaped } from "../formats/netlists/verilog/tokens.js";
import { spliced } from "../formats/netlists/write/rework.js";
import { bitOf } from "../formats/observations/buses.js";
import { type Edit, Edits, type Target, targetsIn } from "../formats/rtl/edits.js";
import { assignmentsIn, isDeclaredAs, PARAMETER } from "../formats/rtl/outline.js";
import type { SourceReader } from "../formats/rtl/read.js";
import { Trials } from "../formats/rtl/trials.js";
import type { DefectCandidate } from "../locate/result.js";
import { groupBy, range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { type Status, stopReason } from "../support/watch.js";
import { plural } from "../support/words.js";
import type { Judge } from "./judges.js";
import type { RepairResult } from "./result.js";

export interface SourceTask {
  readonly design: Circuit;
  readonly judge: Judge;
  /** The most edits to give. */
  readonly limit: number;
  reader(changed?: SourceText): SourceReader;
  /** How a diff names a file, and what the file has before its text. */
  headOf(file: string): { path: string; mark: string };
}

interface Suspect {
  readonly candidate: DefectCandidate;
  readonly target: Target;
  readonly edits: Edits;
  /** The names that it can read without closing a loop, and those of them that have one bit. */
  readonly names: string[];
  readonly bits: string[];
}

interface Made extends SourceText {
  readonly site: string;
  /** The edited lines. */
  readonly lines: string;
}

const [MOST_SUSPECTS, MOST_WITH_CONDITIONS] = [40, 8];
/** In the first synthesis and in the largest: the tokens and the bits of all its edits. */
const [FIRST_BATCH, LARGEST_BATCH] = [3000, 24_000];

/** Of the edits that need a synthesis of their own. */
const MOST_ALONE = 16;

/** From `4'd9`. */
function numberIn(literal = ""): bigint | undefined {
  const [, base, digits] = /'([bdh])([\da-f]+)$/.exec(literal) ?? [];
  return digits ? BigInt({ b: "0b", d: "", h: "0x" }[base] + digits) : undefined;
}

class SourceRepair {
  readonly made: Made[] = [];
  /** Those that passed side by side, and were not tried by themselves. */
  untried = 0;
  private readonly source: SourceReader;
  /** Names of which the circuit does not tell whether reading them closes a loop. */
  private readonly mayLoop = new Set<string>();
  /** The bits of each, over all its instances. */
  private readonly widths = new Map<Target, number>();

  constructor(private readonly task: SourceTask) {
    this.source = task.reader();
  }

  async run(candidates: readonly DefectCandidate[]): Promise<void> {
    const suspects = this.suspectsOf(candidates);
    const [fixed, free] = [true, false].map((wanted) =>
      suspects.filter(({ target }) => Boolean(target.isFixed) === wanted),
    );
    const plain = ({ edits, candidate, names }: Suspect): Edit[] => [
      ...edits.plain(numberIn(candidate.needed)),
      ...edits.otherSignals(names),
    ];
    const hasOneBit = ({ target, candidate }: Suspect): boolean =>
      target.isTest === true || /^(1'|$)/.test(candidate.gave ?? "");
    const constants = fixed.flatMap(({ edits, candidate }) =>
      [...edits.plain(numberIn(candidate.needed))].slice(0, Math.max(4, MOST_ALONE / fixed.length)),
    );
    const nameOf = new Map(suspects.map(({ target, candidate }) => [target, candidate.name]));
    const rounds = [
      () => this.sideBySide(free.flatMap(plain)),
      async () => constants.slice(0, MOST_ALONE),
      () =>
        this.sideBySide(
          free
            .filter(hasOneBit)
            .slice(0, MOST_WITH_CONDITIONS)
            .flatMap(({ edits, bits }) => [...edits.conditions(bits)]),
        ),
    ];
    for (const [round, passing] of rounds.entries()) {
      const edits = (await passing()).sort((a, b) => a.size - b.size);
      for (const edit of edits) {
        if (this.made.length < this.task.limit) await this.tryAlone(edit, nameOf.get(edit.target) as string);
        else this.untried += Number(round !== 1);
      }
      if (this.made.length > 0) return;
    }
  }

  private suspectsOf(candidates: readonly DefectCandidate[]): Suspect[] {
    const { cursor, modules } = this.source;
    const { design } = this.task;
    const placeOf = ({ from }: Target): string =>
      `${cursor.tokens[from].file}:${cursor.tokens[from].line}:${cursor.tokens[from].column}`;
    const targets = new Map(
      modules.flatMap((module) =>
        Array.from(targetsIn(cursor, module, modules), (target) => [placeOf(target), target]),
      ),
    );
    const gates = groupBy(range(0, design.size), (net) => occurrenceAt(design, net)?.name);
    const netsByName = groupBy(design.netByName, ([name]) => (bitOf(name)?.bus ?? name).replace(/^.*\.|\[.*/g, ""));
    const whole = candidates.filter(
      ({ name, tfsp, tpsf, unfinished }) => targets.has(name) && (unfinished || tfsp + tpsf === 0),
    );
    return whole.slice(0, MOST_SUSPECTS).map((candidate) => {
      const target = targets.get(candidate.name) as Target;
      const { module, from } = target;
      const reach = fanoutCone(design, gates.get(candidate.name) ?? []);
      this.widths.set(target, gates.get(candidate.name)?.length ?? 0);
      const block = module.processes.find((process) => process.from <= from && from < process.to);
      const earlier = block
        ? assignmentsIn(block.body).flatMap((one) =>
            one.to <= from && one.operator === "=" ? cursor.textAt(one.target.from) : [],
          )
        : [];
      const netsOf = (name: string): number[] => netsByName.get(unescaped(name))?.map(([, net]) => net) ?? [];
      const isReadable = (name: string): boolean =>
        (netsOf(name).length > 0 || isDeclaredAs(module, name, /^(wire|reg|logic|input)$/)) &&
        !netsOf(name).includes(design.memory?.clock?.net ?? -1) &&
        (earlier.includes(name) || !netsOf(name).some((net) => reach[net]));
      const names = [...module.declared.keys()].filter(
        (name) => isDeclaredAs(module, name, PARAMETER) || isReadable(name),
      );
      for (const name of names)
        if (!isDeclaredAs(module, name, PARAMETER) && (earlier.includes(name) || netsOf(name).length === 0))
          this.mayLoop.add(name);
      const bits = names.filter((name) => netsByName.get(name)?.every(([text]) => !text.endsWith("]")));
      return { candidate, target, edits: new Edits(cursor, target), names, bits };
    });
  }

  /** In batches, the likeliest statements first, until one has an edit of a single token that passes. */
  private async sideBySide(all: readonly Edit[]): Promise<Edit[]> {
    const edits = all.filter((edit) => this.isInText(edit));
    const found: Edit[] = [];
    const costOf = ({ target }: Edit): number =>
      10 + target.value.to - target.value.from + (this.widths.get(target) ?? 0);
    for (let first = 0, end = 0; first < edits.length && !found.some(({ size }) => size !== 2); first = end) {
      const most = first === 0 ? FIRST_BATCH : LARGEST_BATCH;
      for (let cost = 0; end < edits.length && cost < most; end++) cost += costOf(edits[end]);

      found.push(...(await this.batch(edits.slice(first, end))));
    }
    return found;
  }

  /** If Yosys refuses some edit, the statement on that line goes without. */
  private async batch(edits: readonly Edit[]): Promise<Edit[]> {
    const { cursor } = this.source;
    const trials = new Trials(cursor, edits);
    try {
      const circuit = await this.source.markedBy(trials.marker);
      const safe = edits.filter(
        ({ texts }) => ![...texts.values()].some((text) => text.split(/\W/).some((word) => this.mayLoop.has(word))),
      );
      // One loop would make the values of all unknown.
      if (circuit.loops && safe.length < edits.length) return safe.length > 0 ? await this.batch(safe) : [];
      const passing = await this.task.judge.passing(
        circuit,
        edits.map((edit) => trials.selects.get(edit) ?? []),
      );
      return passing.map((index) => edits[index]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const isBlamed = ({ target }: Edit): boolean => cursor.tokens[target.value.from].line === error.line;
      const parts = edits.some(isBlamed)
        ? [edits.filter((edit) => !isBlamed(edit))]
        : [...groupBy(edits, ({ target }) => target).values()];
      const found: Edit[] = [];
      for (const part of parts)
        if (part.length > 0 && part.length < edits.length) found.push(...(await this.batch(part)));
      return found;
    }
  }

  /** What a macro has made cannot be edited where it is used. */
  private isInText({ texts }: Edit): boolean {
    const { cursor, files } = this.source;
    return [...texts.keys()].every((at) => {
      const { file, start, end, text } = cursor.tokens[at];
      return files.get(file)?.slice(start, end) === text;
    });
  }

  private async tryAlone(edit: Edit, site: string): Promise<void> {
    const { cursor, files } = this.source;
    const { file, line } = cursor.tokens[Math.min(...edit.texts.keys())];
    const before = files.get(file) as string;
    const splices = Array.from(edit.texts, ([at, text]) => {
      const { start, end } = cursor.tokens[at];
      // A term goes with the spaces before it, or at the beginning with those after it.
      const isFirst =
        !/[ \t]/.test(before[cursor.tokens[Math.min(...edit.texts.keys())].start - 1]) ||
        Math.min(...edit.texts.keys()) === edit.target.value.from;
      const isTerm = text === "" && edit.texts.size > 1;
      return {
        start: isTerm && !isFirst ? cursor.tokens[at - 1].end : start,
        end: isTerm && isFirst && edit.texts.get(at + 1) !== undefined ? cursor.tokens[at + 1].start : end,
        text: text[0] === "\\" ? `${text} ` : text,
      };
    });
    const text = spliced(before, splices);
    if (!this.isInText(edit) || this.made.some((made) => made.text === text)) return;
    try {
      const design = await this.task.reader({ file, text }).markedBy(() => {});
      const lines = text.split(/\r?\n/)[line - 1].trim();
      if ((await this.task.judge.passing(design, [[]])).length > 0) this.made.push({ file, text, site, lines });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}

export async function repairSource(task: SourceTask): Promise<RepairResult> {
  const { design, judge } = task;
  const nothing = { proved: false, sites: [], added: 0, removed: 0, others: [], change: [] };
  const repair = new SourceRepair(task);
  let status: Status = "complete";
  try {
    const located = await judge.suspects(design);
    if (!located) return { status, ...nothing, proved: judge.proves, notes: [], text: "" };
    status = located.status;
    if (status === "complete") await repair.run(located.defects[0]?.candidates ?? []);
  } catch (error) {
    status = stopReason(error);
  }
  const [best, ...others] = repair.made;
  if (!best) return { status, ...nothing, notes: [], text: null };
  const { file } = best;
  const { path, mark } = task.headOf(file);
  const name = path.includes(" ") ? `${path}\t` : path;
  const hunks = createTwoFilesPatch(
    file,
    file,
    mark + design.design?.files.get(file),
    mark + best.text,
    undefined,
    undefined,
    {
      context: 3,
      headerOptions: OMIT_HEADERS,
    },
  );
  const change = hunks
    .split("\n")
    .filter((line) => /^[-+]/.test(line))
    .map((line) => line.trimEnd());
  const [added, removed] = ["+", "-"].map((sign) => change.filter((line) => line[0] === sign).length);
  const { untried } = repair;
  return {
    status,
    proved: judge.proves,
    sites: [best.site],
    added,
    removed,
    others: others.map(({ site, lines }) => ({ site, text: lines })),
    notes:
      untried > 0
        ? [
            `${plural(untried, "more edit seems", "more edits seem")} to serve, which a higher --limit checks and lists.`,
          ]
        : [],
    text: `--- ${name}\n+++ ${name}\n${hunks}`,
    file,
    change,
  };
}

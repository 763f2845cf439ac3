/** `repair` on source: designs with one token changed, and real bugs. */

import { readFileSync, writeFileSync } from "node:fs";
import { applyPatch } from "diff";
import type { RepairResult } from "../../src/repair/result.js";
import { sum } from "../../src/support/collections.js";
import type { Random } from "../../src/support/random.js";
import { words } from "../lib/diagnosis.js";
import { CLI, type Harness, median, seconds, type Workload } from "../lib/harness.js";
import { type Bug, bugsOf } from "./source.js";

/** For each design. */
const MUTANTS = 10;
const SECONDS = "60";
const OPERATORS = ["+ -", "& | ^", "&& ||", "== !=", "< <= > >=", "<< >>"].map(words);
const TOKEN = /\d*'[bdh]\w+|\w+|[<>=!]=|&&|\|\||<<|>>|\S/g;

const withoutComments = (text: string): string =>
  text.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, (comment) => comment.replace(/[^\n]/g, " "));

/** It shares nothing with the edits that `repair` tries. A name gives way to one that is read on some other line. */
function mutantsOf(text: string, random: Random): string[] {
  const values = /(?:\bif\s*\(.*\)|(?<![=!<>])<?=(?!=)[^;]*;)/g;
  const plain = withoutComments(text).replace(/^\s*(for|parameter|localparam|reg|input|output|`\w+)\b.*/gm, (line) =>
    line.replace(/[^\n]/g, " "),
  );
  const tokens = [...plain.matchAll(values)].flatMap(({ 0: value, index }) =>
    Array.from(value.matchAll(TOKEN), (token) => ({ word: token[0], at: index + token.index })).slice(1),
  );
  const isName = (word: string): boolean => /^[A-Za-z_]/.test(word) && !/^(if|else|begin|end)$/.test(word);
  const names = [...new Set(tokens.map(({ word }) => word).filter(isName))];
  const othersFor = (word: string): string[] => {
    if (/^\d+$/.test(word)) return [String(Number(word) + 1), String(Math.abs(Number(word) - 1))];
    if (/'.\w*[01]$/.test(word)) return [word.slice(0, -1) + (1 - Number(word.at(-1)))];
    if (/^[!~]$/.test(word)) return [""];
    if (isName(word)) return [random.pick(names), random.pick(names), `~${word}`];
    return OPERATORS.find((family) => family.includes(word)) ?? [];
  };
  return random.sample(tokens, tokens.length).flatMap(({ word, at }) => {
    const others = othersFor(word).filter((other) => other !== word);
    return others.length > 0 ? text.slice(0, at) + random.pick(others) + text.slice(at + word.length) : [];
  });
}

interface Outcome {
  readonly seconds: number;
  readonly isOneLine: boolean;
  readonly isOriginal: boolean;
}

const bare = (text: string): string => withoutComments(text).replace(/\s+/g, "");

/** Nothing if the design passes its trace as it is, or is no Verilog. */
function edited(bench: Harness, bug: Bug, text: string): Outcome | undefined {
  const inside = (name: string): string => bench.data("rtl", bug.folder, name);
  const [file, patch] = [bench.file("v", text), bench.file("patch")];
  const libraries = words(bug.others).flatMap((name) => ["--library", inside(name)]);
  const design = [inside(bug.trace), ...libraries, "--top", bug.top, "--sites", "statements", "--format", "json"];
  const run = (...args: string[]): ReturnType<Harness["time"]> =>
    bench.time([process.execPath, CLI, ...args, ...design]);
  process.env.CIRCDIAG_CACHE = `${file}.cache`;
  let timed: ReturnType<typeof run>;
  try {
    timed = run("repair", file, "-o", patch, "--limit", "1", "--timeout", SECONDS);
  } catch (error) {
    if (!String(error).includes(file)) throw error;
    return undefined;
  }
  const { sites, added, removed }: RepairResult = JSON.parse(/^\{.*/m.exec(timed.output)?.[0] ?? "");
  if (timed.output.includes("passes as it is")) return undefined;
  const fixed = sites.length > 0 ? String(applyPatch(text, readFileSync(patch, "utf8"))) : text;
  writeFileSync(file, fixed);
  if (sites.length > 0 && !run("diagnose", file).output.includes('"size":0'))
    bench.agree("the patched file passes", [false]);
  const isOriginal = bare(fixed) === bare(readFileSync(inside(bug.correct), "utf8"));
  return { seconds: timed.seconds, isOneLine: added === 1 && removed === 1, isOriginal };
}

function told(outcomes: readonly Outcome[]): string {
  const count = (key: "isOneLine" | "isOriginal"): number => sum(outcomes.map((outcome) => Number(outcome[key])));
  const times = outcomes.map((outcome) => outcome.seconds);
  return `${count("isOneLine")} of ${outcomes.length} get a one-line edit that passes, and ${count("isOriginal")} the original text; ${seconds(median(times))} at the median, ${seconds(Math.max(...times))} at worst`;
}

export const sourceEdits: Workload = async (bench) => {
  const [bugs, all]: [Bug[], Outcome[]] = [bugsOf(bench), []];
  for (const bug of new Map(bugs.map((one) => [one.correct, one])).values()) {
    const right = readFileSync(bench.data("rtl", bug.folder, bug.correct), "utf8");
    const outcomes: Outcome[] = [];
    for (const mutant of mutantsOf(right, bench.random(bug.folder))) {
      const outcome = edited(bench, bug, mutant);
      const lines = right.split("\n");
      if (outcome?.isOneLine === false)
        bench.note(
          `  missed: ${mutant
            .split("\n")
            .find((line, i) => line !== lines[i])
            ?.trim()}`,
        );
      if (outcome && outcomes.push(outcome) === MUTANTS) break;
    }
    bench.note(`${bug.folder}: ${told(outcomes)}`);
    all.push(...outcomes);
  }
  bench.target(
    `mutants: ${told(all)} (target 85%)`,
    all.filter(({ isOneLine }) => isOneLine).length >= 0.85 * all.length,
  );
  const real = bugs.flatMap(
    (bug) => edited(bench, bug, readFileSync(bench.data("rtl", bug.folder, bug.buggy), "utf8")) ?? [],
  );
  bench.note(`real bugs: ${told(real)}`);
};

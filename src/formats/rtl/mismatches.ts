/** Where a simulator and synthesis are known to read the source differently, which may be the very bug. */

import { groupBy, range } from "../../support/collections.js";
import { located, type Place } from "../../support/errors.js";
import { listed, printable } from "../../support/words.js";
import type { Cursor } from "./cursor.js";
import { countersIn, edgesOf, partsOfTarget } from "./mark-processes.js";
import {
  type Assignment,
  assignmentsIn,
  isDeclaredAs,
  type ModuleOutline,
  type Process,
  statementsIn,
} from "./outline.js";

function* unlisted(cursor: Cursor, module: ModuleOutline, process: Process): Generator<string> {
  const named = new Set(process.events.flatMap((event) => cursor.texts(event)));
  if (named.size === 0 || named.has("*") || edgesOf(cursor, process) > 0) return;
  const written = new Set([...writtenBy(cursor, process), ...countersIn(cursor, process.body)]);
  const isSignal = (name: string): boolean => module.declared.has(name) && !isDeclaredAs(module, name, /param|genvar/);
  const read = [...statementsIn(process.body)].reduce(
    (indices, inner) =>
      inner.kind === "system task" ? indices.filter((at) => at < inner.from || at >= inner.to) : indices,
    range(process.body.from, process.body.to),
  );
  const missing = new Set(
    read.map((at) => cursor.textAt(at)).filter((name) => isSignal(name) && !named.has(name) && !written.has(name)),
  );
  if (missing.size > 0)
    yield `the sensitivity list lacks ${listed([...missing].map(printable))}. A simulator misses ${missing.size > 1 ? "their" : "its"} changes, and circdiag follows them, as synthesis does`;
}

/** A simulator lets the one with the longest delay win, and synthesis the last. */
function* unevenDelays(cursor: Cursor, { body }: Process): Generator<string> {
  const waiting = assignmentsIn(body).filter(({ operator }) => operator === "<=");
  for (const [name, own] of groupBy(waiting, ({ target }) => cursor.textAt(target.from))) {
    const delayOf = ({ target, value }: Assignment): string => cursor.texts({ from: target.to, to: value.from }).join();
    if (name !== "{" && own.some((assignment) => delayOf(assignment) !== delayOf(own[0])))
      yield `${printable(name)} is assigned with different delays here. In a simulator the longest wins, and circdiag takes the last assignment, as synthesis does`;
  }
}

const writtenBy = (cursor: Cursor, { body }: Process): string[] =>
  assignmentsIn(body).flatMap(({ target }) => partsOfTarget(cursor, target).map(({ from }) => cursor.textAt(from)));

/** Each with its place. */
export function mismatchesIn(cursor: Cursor, module: ModuleOutline): string[] {
  const always = module.processes.filter(({ keyword }) => keyword.startsWith("always"));
  const warnings = always.flatMap((process) =>
    [...unlisted(cursor, module, process), ...unevenDelays(cursor, process)].map((text) =>
      located(lineOf(cursor.tokens[process.from]), text),
    ),
  );
  const clocked = always.filter((process) => edgesOf(cursor, process) > 0);
  const mentions = clocked.map((process) => new Set(cursor.texts(process.body)));
  for (const process of clocked) {
    const said = countersIn(cursor, process.body);
    for (const { target, operator, from } of assignmentsIn(process.body))
      for (const name of operator === "<="
        ? []
        : partsOfTarget(cursor, target).map((part) => cursor.textAt(part.from))) {
        const reader = clocked.find(
          (other, i) => other !== process && mentions[i].has(name) && !writtenBy(cursor, other).includes(name),
        );
        if (!reader || !module.declared.has(name) || said.size === said.add(name).size) continue;
        const text = `${printable(name)} is assigned with = on a clock's edge, and the block on line ${cursor.tokens[reader.from].line} reads it. In a simulator that is a race, and circdiag gives it the old value. Use <=`;
        warnings.push(located(lineOf(cursor.tokens[from]), text));
      }
  }
  return warnings;
}

export const lineOf = ({ file, line }: Place): Place => ({ file, line });

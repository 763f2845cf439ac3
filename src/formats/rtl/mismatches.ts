/** Where a simulator and synthesis are known to read the source differently, which may be the very bug. */

import { groupBy, range } from "../../support/collections.js";
import { InputError, located, type Place } from "../../support/errors.js";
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

/** The first test of a block with a further edge must hold after that edge. */
function* wrongPolarity(cursor: Cursor, { events, body }: Process): Generator<string> {
  const test = [...statementsIn(body)].find((inner) => inner.kind === "if");
  const [, sign, name, zero] =
    /^([!~]?)([\w$]+)(==\d*(?:'[bdh])?0)?$/.exec(test ? cursor.texts(test.condition).join("") : "") ?? [];
  const edge =
    events.length > 1 && events.map((event) => cursor.texts(event)).find(([, signal]) => signal === name)?.[0];
  if (edge && (edge === "negedge") !== (Boolean(sign) !== Boolean(zero)))
    yield `the block waits for ${edge} ${printable(name)}, but tests it for the other level. Synthesis makes no plain reset of that`;
}

const writtenBy = (cursor: Cursor, { body }: Process): string[] =>
  assignmentsIn(body).flatMap(({ target }) => partsOfTarget(cursor, target).map(({ from }) => cursor.textAt(from)));

/** Yosys would take such a name for a new wire. Throws `InputError`. */
export function refuseInnerNames(cursor: Cursor, module: ModuleOutline): void {
  const instances = new Set(module.instantiations.flatMap(({ names }) => names));
  const values = [
    ...module.assignments,
    ...[...module.declared.values()].flat().flatMap(({ value }) => value ?? []),
    ...module.processes.flatMap(({ keyword, body }) => (keyword === "initial" ? [] : assignmentsIn(body))),
  ];
  const at = values
    .flatMap(({ from, to }) => range(from, to))
    .find((some) => cursor.textAt(some + 1) === "." && instances.has(cursor.textAt(some)));
  const isInterface = (name: string): boolean => {
    const type = module.instantiations.find(({ names }) => names.includes(name))?.type;
    return cursor.tokens.some(({ text }, i) => text === "interface" && cursor.textAt(i + 1) === type);
  };
  if (at !== undefined && !isInterface(cursor.textAt(at)))
    throw new InputError(
      `synthesis cannot reach into an instance, as ${printable(cursor.texts({ from: at, to: at + 3 }).join(""))} does. Bring it out through a port`,
      cursor.tokens[at],
    );
}

/** Each with its place. */
export function mismatchesIn(cursor: Cursor, module: ModuleOutline): string[] {
  const always = module.processes.filter(({ keyword }) => keyword.startsWith("always"));
  const warnings = always.flatMap((process) =>
    [...unlisted(cursor, module, process), ...unevenDelays(cursor, process), ...wrongPolarity(cursor, process)].map(
      (text) => located(lineOf(cursor.tokens[process.from]), text),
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

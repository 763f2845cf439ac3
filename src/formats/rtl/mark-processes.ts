/** Marks in `always` blocks, functions and tasks. */

import type { Cursor } from "./cursor.js";
import type { ExpressionMarker } from "./mark-expressions.js";
import {
  type Assignment,
  isDeclaredAs,
  type ModuleOutline,
  PARAMETER,
  type Process,
  type Span,
  type Statement,
  statementsIn,
} from "./outline.js";
import { Rewriting } from "./rewriting.js";
import { INDEX_WIRE, MATCH, markOf, type Sites, widening } from "./sites.js";
import { isName } from "./tokens.js";

/** What a target writes: `a` and `b` for `{a[i], b}`, each with its selects. */
export function partsOfTarget(cursor: Cursor, target: Span): Span[] {
  if (cursor.textAt(target.from) !== "{") return target.to > target.from ? [target] : [];
  return cursor.split({ from: target.from + 1, to: target.to - 1 }).flatMap((part) => partsOfTarget(cursor, part));
}

export const edgesOf = (cursor: Cursor, { events }: Process): number =>
  events.filter(({ from }) => /^(pos|neg)edge$/.test(cursor.textAt(from))).length;

/** The variables of `for` loops, which Yosys unrolls. */
export const countersIn = (cursor: Cursor, body: Statement): Set<string> =>
  new Set(
    [...statementsIn(body)].flatMap((inner) =>
      inner.kind === "loop" ? cursor.texts(inner.head).filter((_, i, texts) => texts[i + 1] === "=") : [],
    ),
  );

/** Of a task's arguments, in their order. */
function directionsOf(cursor: Cursor, task: Process): string[] {
  const directions: string[] = [];
  for (
    let [at, direction] = [task.from, ""];
    at < task.to;
    at = cursor.textAt(at) === "[" ? cursor.after(at) : at + 1
  ) {
    const text = cursor.textAt(at);
    if (/^(input|output|inout|;)$/.test(text)) direction = text.replace(";", "");
    else if (direction && isName(cursor.tokens[at]) && /^[,;)]$/.test(cursor.textAt(at + 1)))
      directions.push(direction);
  }
  return directions;
}

/** All names that can have a negative value, and some more. */
function signedNames(cursor: Cursor, module: ModuleOutline): Set<string> {
  const names = new Set<string>();
  let isSigned = false;
  for (const text of cursor.texts(module)) {
    if (/^(signed|integer|(short|long)?int|byte|;|input|output)$/.test(text))
      isSigned = !/^(;|input|output)$/.test(text);
    else if (isSigned && /^[\\A-Za-z_]/.test(text)) names.add(text);
  }
  for (const [name, declarations] of module.declared)
    for (const { keyword, value } of declarations)
      if (
        PARAMETER.test(keyword) &&
        value &&
        cursor.texts(value).some((text) => /^(-|~|'s)/i.test(text) || names.has(text))
      )
        names.add(name);
  return names;
}

export class ProcessMarker {
  private signed?: Set<string>;
  private counters = new Set<string>();
  /** The tests of an asynchronous reset, by which Yosys knows it. */
  private readonly resets = new Set<Statement>();

  constructor(
    private readonly cursor: Cursor,
    private readonly module: ModuleOutline,
    private readonly sites: Sites,
    private readonly expressions: ExpressionMarker,
    private readonly isWanted: (span: Span) => boolean,
  ) {}

  mark(out: Rewriting, process: Process): void {
    this.counters = countersIn(this.cursor, process.body);
    let test: Statement | undefined = process.body;
    for (let edges = edgesOf(this.cursor, process); edges > 1; edges--) {
      while (test?.kind === "block") test = test.of.find(({ kind }) => kind === "if" || kind === "block");
      if (test?.kind !== "if") break;
      this.resets.add(test);
      test = test.no;
    }
    for (const statement of statementsIn(process.body)) {
      if (statement.kind === "assignment") this.assignment(out, statement, true);
      else if (statement.kind === "other") this.call(out, statement);
      else if (statement.kind === "case") this.choice(out, statement);
      else if (statement.kind === "if" && !this.resets.has(statement) && this.takes(statement.condition)) {
        out.wrap(statement.condition, "(|(", `)) ${markOf(this.sites.add("condition", statement.condition))}`);
        this.expressions.mark(out, statement.condition);
      }
    }
  }

  assignment(out: Rewriting, statement: Assignment, isProcedural: boolean): void {
    const { cursor, expressions } = this;
    const { target, operator, value } = statement;
    const isPlain = operator === "=" || operator === "<=";
    const parts = expressions.markableParts(isPlain ? value : target);
    if (parts.length === 0 || !this.isWanted(statement)) return;
    const site = this.sites.add("assignment", statement);
    const [mark, written] = [markOf(site), cursor.texts(target).join(" ")];
    if (!isPlain) {
      out.wrap(statement, "begin", `${written} = ${written} ${mark}; end`);
      expressions.mark(out, value);
      return;
    }
    for (const { span, isTest } of parts) {
      out.wrap(span, isTest ? "((|(" : "((", `${isTest ? "))" : ")"} ${mark})`);
      expressions.mark(out, span);
    }
    for (const part of isProcedural ? partsOfTarget(cursor, target) : [])
      for (const at of cursor.outer(part).filter((index) => cursor.textAt(index) === "[")) {
        const [index] = cursor.split({ from: at + 1, to: cursor.after(at) - 1 }, ["+:", "-:"]);
        const isRange = index && cursor.split(index, [":"]).length > cursor.split(index, ["?"]).length;
        if (index && this.varies(index) && !isRange)
          out.wrap(index, ...widening(cursor.texts(index), site, INDEX_WIRE));
      }
  }

  /** What goes into a task is connected to it as to an instance. */
  private call(out: Rewriting, { from, to }: Span): void {
    const { cursor, expressions } = this;
    const task = this.module.processes.find(({ keyword, name }) => keyword === "task" && name === cursor.textAt(from));
    if (!task || cursor.textAt(from + 1) !== "(") return;
    const directions = directionsOf(cursor, task);
    for (const [i, value] of cursor.split({ from: from + 2, to: to - 2 }).entries()) {
      if (directions[i] !== "input" || !this.takes(value)) continue;
      out.wrap(value, "(", `) ${markOf(this.sites.add("connection", value))}`);
      expressions.mark(out, value);
    }
  }

  /** Whether it reads a signal, and not only what is known before the circuit runs. */
  varies({ from, to }: Span): boolean {
    return this.cursor.tokens
      .slice(from, to)
      .some(
        (token) =>
          isName(token) && !this.counters.has(token.text) && !isDeclaredAs(this.module, token.text, /param|genvar/),
      );
  }

  private takes(span: Span): boolean {
    return this.expressions.isMarkable(span) && this.isWanted(span);
  }

  /**
   * A selector and its labels are worked out at the width of the widest, and with a sign only if all have one. This is an
   * expression of that type, or nothing if that cannot matter.
   */
  private contextOf(spans: readonly Span[]): string | undefined {
    const texts = spans.map((span) => this.cursor.texts(span));
    this.signed ??= signedNames(this.cursor, this.module);
    const matters = (text: string): boolean =>
      /^([-+*~]|<<<?|>>>|~\^|\^~|\$signed|'s.*|::)$/i.test(text) || this.signed?.has(text) === true;
    if (!texts.flat().some(matters)) return undefined;
    // Numbers of one type count once.
    const types = texts.map((own) =>
      own.join(" ").replace(/^(\d+ 's?[bodh]).*$/i, (all, type) => (own.length === 2 ? `${type}0` : all)),
    );
    return Array.from(new Set(types.map((text) => (/^\d+$/.test(text) ? "0" : text))), (text) => `(${text} )`).join(
      " | ",
    );
  }

  /** A `case` becomes a chain of `if`s, in which each label's match can be marked, and one that an earlier hides is kept. */
  private choice(out: Rewriting, statement: Statement & { kind: "case" }): void {
    const { cursor, sites, expressions } = this;
    const { selector, items, keyword } = statement;
    const last = items.findIndex(({ labels }) => labels.length === 0);
    const all = items.flatMap(({ labels }) => labels);
    if (!this.takes(selector) || all.length === 0 || all.some(({ from }) => cursor.textAt(from) === "inside")) return;
    const marked = (span: Span, constants: boolean): string => {
      const own = new Rewriting(cursor.tokens);
      expressions.mark(own, span, constants);
      return own.textOf(span);
    };
    const site = sites.add("condition", selector);
    sites.selectors.add(site);
    const context = this.contextOf([selector, ...all]);
    const widened = (span: Span, text: string): string =>
      context && !cursor.texts(span).some((word) => /^'.*[xz?]/i.test(word)) ? `1'b1 ? (${text} ) : ${context}` : text;

    const wildcards = { case: 0, casez: 1, casex: 2 }[keyword];
    const match = (label: Span): string =>
      `(((${widened(selector, marked(selector, true))} ) ${markOf(site)}) === (* ${MATCH} = ${wildcards} *) (${widened(label, marked(label, wildcards === 0))} )) ${[sites.add("condition", label), ...(wildcards ? expressions.constantsBehind(cursor.texts(label)) : [])].map(markOf).join(" ")}`;
    // The default may stand anywhere, so it goes by the others' failing, and stays in its place.
    const isInner = last >= 0 && last < items.length - 1;
    out.replace({ from: statement.from, to: selector.to + 1 }, "begin");
    let from = selector.to + 1;
    for (const [i, { labels, body }] of items.entries()) {
      const later = items.slice(i + 1).flatMap((item) => item.labels);
      const test =
        labels.length > 0
          ? `if (${labels.map((label) => `(${match(label)})`).join(" || ")})`
          : isInner
            ? `if (!(${later.map((label) => `(${match(label)})`).join(" || ")}))`
            : "";
      out.replace({ from, to: body.from }, `${i > 0 ? "else " : ""}${test}`);
      out.wrap(body, "begin", "end");
      from = body.to;
    }
    out.replace({ from, to: statement.to }, "end");
  }
}

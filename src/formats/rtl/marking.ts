/**
 * Marks the source before synthesis, since a plain assignment leaves no cell after it. Each value that can be wrong is
 * XORed with a wire that nothing drives, and the operator carries the site's number. Yosys makes a cell of it for each
 * instance and each turn of a loop, and `netlist.ts` turns that cell into buffers, which change nothing until they fail.
 */

import { groupBy } from "../../support/collections.js";
import type { Place } from "../../support/errors.js";
import { unescaped } from "../netlists/verilog/tokens.js";
import { PRIMITIVES } from "../netlists/verilog/top.js";
import type { Cursor } from "./cursor.js";
import { copyName, ExpressionMarker } from "./mark-expressions.js";
import { countersIn, edgesOf, ProcessMarker, partsOfTarget } from "./mark-processes.js";
import {
  assignmentsIn,
  type Instantiation,
  isDeclaredAs,
  type ModuleOutline,
  type Process,
  type Span,
  statementsIn,
} from "./outline.js";
import { Rewriting } from "./rewriting.js";
import { BLOCK, MARK_WIRES, markOf, PORT_WIRE, Sites, widening } from "./sites.js";
import { DECLARATION } from "./statements.js";
import { isName, type Token } from "./tokens.js";

export interface Marked {
  readonly text: string;
  /** For each line of the text, from 1. */
  readonly places: readonly Place[];
  readonly sites: Sites;
}

export type Marker = (module: ModuleOutline, out: Rewriting, sites: Sites) => void;

/** `isWanted` says whether to mark an expression. */
export const statementMarker =
  (cursor: Cursor, modules: readonly ModuleOutline[], isWanted: (span: Span) => boolean): Marker =>
  (module, out, sites) =>
    new ModuleMarker(cursor, modules, module, out, sites, isWanted).mark();

/** Without a marker, the source is only made fit for Yosys. */
export function marked(
  cursor: Cursor,
  modules: readonly ModuleOutline[],
  files: ReadonlyMap<string, string>,
  mark?: Marker,
): Marked {
  const [out, sites] = [new Rewriting(cursor.tokens), new Sites(cursor.tokens, files)];
  for (const module of modules) {
    // What only a simulator does has no bearing on the outputs.
    for (const { keyword, body } of module.processes)
      for (const statement of keyword === "initial" ? [] : statementsIn(body))
        if (statement.kind === "system task") out.replace(statement, ";");
    mark?.(module, out, sites);
    // Last, so that it comes first.
    if (mark) out.wrap({ from: module.body - 1, to: module.body }, "", MARK_WIRES);
  }
  return { ...out.written(), sites };
}

class ModuleMarker {
  private readonly expressions: ExpressionMarker;
  private readonly processes: ProcessMarker;

  constructor(
    private readonly cursor: Cursor,
    private readonly modules: readonly ModuleOutline[],
    private readonly module: ModuleOutline,
    private readonly out: Rewriting,
    private readonly sites: Sites,
    private readonly isWanted: (span: Span) => boolean,
  ) {
    this.expressions = new ExpressionMarker(cursor, module, sites);
    this.processes = new ProcessMarker(cursor, module, sites, this.expressions, isWanted);
  }

  mark(): void {
    const { module, out, expressions, processes } = this;

    const functions = module.processes.filter(
      (process) => process.keyword === "function" && this.runsInHardware(process),
    );
    for (const { name } of functions) expressions.copied.add(name as string);
    for (const process of functions) this.copyFunction(process);
    for (const process of module.processes) {
      if (process.keyword.startsWith("always")) this.markVariables(process);
      if (/^(always|task)/.test(process.keyword)) processes.mark(out, process);
    }
    for (const assignment of module.assignments) processes.assignment(out, assignment, false);
    for (const { keyword, value, from, to } of [...module.declared.values()].flat())
      if (value && /^(wire|tri|uwire)$/.test(keyword))
        processes.assignment(
          out,
          { kind: "assignment", target: { from, to: from + 1 }, operator: "=", value, from, to },
          false,
        );
    for (const instantiation of module.instantiations) {
      this.markConnections(instantiation);
      this.noteOverrides(instantiation);
    }
    this.markTables();
    this.markUnassigned();
  }

  /** A register with a start value that no block assigns lacks an assignment, if anything. */
  private markUnassigned(): void {
    const { cursor, module, sites, out } = this;
    const targets = [...module.assignments, ...module.processes.flatMap(({ body }) => assignmentsIn(body))];
    const assigned = new Set(targets.flatMap(({ target }) => cursor.texts(target)));
    for (const [name, declarations] of module.declared) {
      const declared = declarations.find(({ value }) => value);
      if (!declared?.value || declared.isArray || assigned.has(name) || !this.isWanted(declared)) continue;
      if (!/^(reg|output|logic|integer)$/.test(declared.keyword) || !this.expressions.isMarkable(declared.value))
        continue;
      cursor.at = Math.max(declared.to, module.body - 1);
      const { to: end } = cursor.until(";");
      const marks = [sites.add("assignment", declared), sites.add("missing", declared, name)].map(markOf).join(" ");
      out.replace({ from: declared.value.from - 1, to: declared.value.to }, "");
      out.wrap(
        { from: end, to: end + 1 },
        "",
        `always @* ${name} = (${cursor.texts(declared.value).join(" ")} ) ${marks};`,
      );
    }
  }

  /** One whose loops go by its arguments, or that calls itself, works only on constants. */
  private runsInHardware(process: Process): boolean {
    const { cursor, expressions } = this;
    const counters = countersIn(cursor, process.body);
    const isFixed = (token: Token): boolean =>
      !isName(token) || counters.has(token.text) || expressions.isParameter(token.text) || DECLARATION.test(token.text);
    const hasFixedLoops = [...statementsIn(process.body)].every(
      (inner) =>
        inner.kind !== "loop" ||
        (inner.keyword !== "while" && cursor.tokens.slice(inner.head.from, inner.head.to).every(isFixed)),
    );
    const recurs = cursor.texts(process.body).some((text, i, texts) => text === process.name && texts[i + 1] === "(");
    return hasFixedLoops && !recurs && this.isWanted(process);
  }

  private copyFunction(process: Process): void {
    const { cursor } = this;
    const copy = new Rewriting(cursor.tokens);
    this.processes.mark(copy, process);
    // Its name is its result too, which a compound assignment has written out.
    const text = copy
      .textOf(process)
      .split(" ")
      .map((word) => (word === process.name ? copyName(word) : word));
    this.out.wrap(process, "", text.join(" "));
  }

  /** Each variable of a block may lack an assignment, and a register's start value may be wrong. */
  private markVariables(process: Process): void {
    const { cursor, module, sites, out } = this;
    if (!this.isWanted(process)) return;
    const counters = countersIn(cursor, process.body);
    const parts = assignmentsIn(process.body)
      .flatMap(({ target }) => partsOfTarget(cursor, target))
      .filter(({ from }) => module.declared.has(cursor.textAt(from)) && !counters.has(cursor.textAt(from)));
    const byVariable = groupBy(parts, ({ from }) => cursor.textAt(from));
    const missing = (name: string): number => sites.add("missing", process, name);
    if (edgesOf(cursor, process) > 0) {
      const registers = new Map(
        [...byVariable.keys()].map((name) => [unescaped(name), { missing: missing(name), start: this.startOf(name) }]),
      );
      out.wrap(process, `(* ${BLOCK} = ${sites.blocks.push(registers) - 1} *)`, "");
      return;
    }
    const additions = [...byVariable].flatMap(([name, own]) => {
      if (module.declared.get(name)?.some(({ isArray }) => isArray)) return [];
      // Another block may write other bits of it.
      const isFixed = (part: Span): boolean =>
        cursor.tokens
          .slice(part.from + 1, part.to)
          .every((token) => !isName(token) || isDeclaredAs(module, token.text, /param|genvar/));
      const targets = own.some(({ from, to }) => to === from + 1)
        ? [name]
        : own.filter(isFixed).map((part) => cursor.texts(part).join(" "));
      const operator =
        assignmentsIn(process.body).find(({ target }) => target.from <= own[0].from && own[0].to <= target.to)
          ?.operator === "<="
          ? "<="
          : "=";
      const mark = targets.length > 0 ? markOf(missing(name)) : "";
      return [...new Set(targets)].map((target) => `if (1'b0 ${mark}) ${target} ${operator} 1'b0 ${mark};`);
    });
    out.wrap(process.body, "begin", `${additions.join(" ")} end`);
  }

  private startOf(name: string): number | undefined {
    const { cursor, module } = this;
    const initials = module.processes.flatMap(({ keyword, body }) =>
      keyword === "initial" ? assignmentsIn(body) : [],
    );
    const given =
      initials.findLast(({ target }) => cursor.textAt(target.from) === name) ??
      module.declared.get(name)?.find(({ value }) => value);
    return given && this.sites.add("assignment", given);
  }

  /** A mark on the way would keep Yosys from joining the drivers of a three-state bus. */
  private mayFloat(module: ModuleOutline): boolean {
    return this.cursor
      .texts(module)
      .some((text) => /^'.*[zZ]|^(buf|not)if[01]$/.test(text) && !this.cursor.texts(module).includes("casez"));
  }

  /** Where an instance is given another value, it is that value which can be wrong. */
  private noteOverrides({ type, names, overrides }: Instantiation): void {
    const { cursor, sites, expressions } = this;
    const declared = [...(this.modules.find(({ name }) => name === type)?.declared ?? [])].flatMap(([name, all]) =>
      all.flatMap((one) => (one.keyword === "parameter" ? { name, one } : [])),
    );
    for (const name of names) sites.instances.add(name);
    for (const override of overrides) {
      const { port, value } = override;
      const own = typeof port === "number" ? declared[port] : declared.find(({ name }) => name === port);
      if (!own || value.from === value.to) continue;
      const deciding = [sites.add("constant", override), ...expressions.constantsBehind(cursor.texts(value))];
      for (const name of names) sites.overrides.set(`${sites.add("constant", own.one)} ${name}`, deciding);
    }
  }

  /** An `initial` block that alone gives its variables their values, as that of a table does, might as well run always. */
  private markTables(): void {
    const { cursor, module, out, processes } = this;
    const written = ({ body }: Process): string[] =>
      assignmentsIn(body).flatMap(({ target }) => partsOfTarget(cursor, target).map(({ from }) => cursor.textAt(from)));
    for (const process of module.processes.filter(({ keyword }) => keyword === "initial")) {
      const counters = countersIn(cursor, process.body);
      const others = new Set(module.processes.flatMap((other) => (other === process ? [] : written(other))));
      const own = written(process).filter((name) => !counters.has(name));
      const isPlain = !cursor.texts(process).some((text) => /^[$#@]/.test(text) && !/^\$(un)?signed$/.test(text));
      if (own.length === 0 || !isPlain || own.some((name) => others.has(name)) || !this.isWanted(process)) continue;
      out.replace({ from: process.from, to: process.from + 1 }, "always @*");
      processes.mark(out, process);
    }
  }

  private markConnections(instantiation: Instantiation): void {
    const { cursor, module, sites, out, expressions } = this;
    const inner = this.modules.find(({ name }) => name === instantiation.type);
    const isGate = PRIMITIVES.has(instantiation.type);
    const [declarations, assignments]: string[][] = [[], []];
    for (const connection of instantiation.connections) {
      const { port, value } = connection;
      const name = typeof port === "string" ? port : (inner?.ports[port] ?? "");
      const is = (direction: RegExp): boolean => inner !== undefined && isDeclaredAs(inner, name, direction);
      if (!expressions.isMarkable(value) || !this.isWanted(value)) continue;
      if (is(/^input$/)) {
        // A fill such as '1 would take the width of the mark.
        if (/^'.$/.test(cursor.textAt(value.from))) continue;
        out.wrap(value, ...widening(cursor.texts(value), sites.add("connection", connection), PORT_WIRE));
        expressions.mark(out, value);
      } else if (isGate && port !== 0 && /if[01]$/.test(instantiation.type))
        out.wrap(value, "(", `) ${markOf(sites.add("assignment", instantiation))}`);
      else if (
        ((is(/^output$/) && !this.mayFloat(inner as ModuleOutline)) ||
          (isGate && port === 0 && !/if[01]$/.test(instantiation.type))) &&
        partsOfTarget(cursor, value).every(({ from }) => module.declared.has(cursor.textAt(from)))
      ) {
        const site = isGate ? sites.add("assignment", instantiation) : sites.add("connection", connection);
        const [wire, target] = [`circdiag$port${value.from}`, cursor.texts(value).join(" ")];
        declarations.push(`wire [$bits({${target} }) - 1:0] ${wire};`);
        assignments.push(`assign ${target} = ${wire} ${markOf(site)};`);
        out.replace(value, wire);
      }
    }
    const [begin, end] = instantiation.isAlone ? ["begin", "end"] : ["", ""];
    if (declarations.length > 0)
      out.wrap(instantiation, `${begin} ${declarations.join(" ")}`, `${assignments.join(" ")} ${end}`);
  }
}

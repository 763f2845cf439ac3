/** Parsing modules into their outlines. Of a package only the constants are looked at. */

import { addTo, range } from "../../support/collections.js";
import { unescaped } from "../netlists/verilog/tokens.js";
import type { Cursor } from "./cursor.js";
import { type Connection, type Declared, type ModuleOutline, PARAMETER, type Span, type Statement } from "./outline.js";
import { DECLARATION, parseStatement } from "./statements.js";
import { isName } from "./tokens.js";

const CLOSED_BY: Readonly<Record<string, string>> = {
  specify: "endspecify",
  property: "endproperty",
  sequence: "endsequence",
  clocking: "endclocking",
};

class ModuleParser {
  readonly module: ModuleOutline;
  private generating = 0;

  constructor(private readonly cursor: Cursor) {
    const from = cursor.at++;
    const name = cursor.textAt(cursor.at++);
    this.module = {
      name,
      from,
      to: 0,
      body: 0,
      ports: [],
      declared: new Map(),
      assignments: [],
      processes: [],
      instantiations: [],
    };
    while (cursor.accept("import")) cursor.at = cursor.until(";").to + 1;
    if (cursor.accept("#")) this.declare(cursor.brackets(), "parameter");
    if (cursor.text === "(") this.module.ports.push(...this.declare(cursor.brackets(), "port"));
    cursor.expect(";");
    const body = cursor.at;
    while (!cursor.accept("endmodule")) this.item(false);
    this.module = { ...this.module, body, to: cursor.at };
  }

  /** A list such as `input [3:0] a, b = 1`, where each name has the last keyword before it. Gives the names. */
  private declare(list: Span, byDefault: string): string[] {
    const { cursor } = this;
    let keyword = byDefault;
    return cursor.split(list).flatMap((part) => {
      if (DECLARATION.test(cursor.textAt(part.from))) keyword = cursor.textAt(part.from);
      const [left, value] = cursor.split(part, ["="]);
      const at = left && cursor.outer(left).findLast((index) => isName(cursor.tokens[index]));
      if (at === undefined) return [];
      addTo(this.module.declared, cursor.textAt(at), {
        keyword,
        isArray: cursor.textAt(at + 1) === "[",
        value,
        from: at,
        to: part.to,
      });
      return cursor.textAt(at);
    });
  }

  private item(isAlone: boolean): void {
    const { cursor } = this;
    const { text: keyword, at: from } = cursor;
    if (cursor.accept("generate", "endgenerate", ";")) return;
    if (keyword === "" || keyword === "module") throw cursor.unexpected('"endmodule"');
    if (cursor.textAt(from + 1) === ":" && keyword !== "begin") cursor.at += 2;
    else if (/^(begin|if|for|case)$/.test(keyword)) this.generated();
    else if (cursor.accept("assign")) this.assignments(from);
    else if (/^(always(_comb|_ff|_latch)?|initial|final)$/.test(keyword)) this.process();
    else if (keyword === "function" || keyword === "task") this.routine();
    else if (Object.hasOwn(CLOSED_BY, keyword))
      while (cursor.text !== "" && cursor.textAt(cursor.at++) !== CLOSED_BY[keyword]);
    else {
      const whole = cursor.until(";");
      const isDeclared = DECLARATION.test(keyword) || !this.instantiation(whole, isAlone);
      if (isDeclared && !/^(defparam|import|assert|assume|cover|\$.*)$/.test(keyword)) this.declare(whole, "reg");
      cursor.at = whole.to + 1;
    }
  }

  private generated(): void {
    const { cursor } = this;
    const keyword = cursor.textAt(cursor.at++);
    this.generating++;
    if (keyword === "begin") {
      cursor.skipLabel();
      while (!cursor.accept("end")) this.item(false);
      cursor.skipLabel();
    } else {
      const head = cursor.brackets();
      if (cursor.textAt(head.from) === "genvar") this.declare({ from: head.from, to: head.from + 2 }, "genvar");
      while (keyword === "case" && !cursor.accept("endcase")) {
        if (!cursor.accept("default")) cursor.until(":");
        cursor.accept(":");
        this.item(true);
      }
      if (keyword !== "case") this.item(true);
      if (keyword === "if" && cursor.accept("else")) this.item(true);
    }
    this.generating--;
  }

  private assignments(start: number): void {
    const { cursor } = this;
    if (cursor.text === "(") cursor.brackets();
    cursor.skipDelay();
    for (const [i, part] of cursor.split(cursor.until(";")).entries()) {
      const [target, value] = cursor.split(part, ["="]);
      const to = part.to + Number(cursor.textAt(part.to) === ";");
      if (value)
        this.module.assignments.push({
          kind: "assignment",
          target,
          operator: "=",
          value,
          from: i === 0 ? start : part.from,
          to,
        });
    }
    cursor.at++;
  }

  private process(): void {
    const { cursor } = this;
    const from = cursor.at++;
    let events: Span[] = [];
    if (cursor.accept("@"))
      events =
        cursor.text === "(" ? cursor.split(cursor.brackets(), [",", "or"]) : [{ from: cursor.at, to: ++cursor.at }];
    const body = parseStatement(cursor);
    this.module.processes.push({
      keyword: cursor.textAt(from),
      events,
      body,
      isGenerated: this.generating > 0,
      from,
      to: cursor.at,
    });
  }

  private routine(): void {
    const { cursor } = this;
    const [keyword, from] = [cursor.text, cursor.at];
    const name = cursor.outer(cursor.until(";")).findLast((at) => isName(cursor.tokens[at]));
    const [first, of]: [number, Statement[]] = [++cursor.at, []];
    while (cursor.text !== `end${keyword}`) of.push(parseStatement(cursor));
    const body = { kind: "block", of, from: first, to: cursor.at++ } as const;
    cursor.skipLabel();
    this.module.processes.push({
      keyword,
      name: cursor.textAt(name ?? from),
      events: [],
      body,
      isGenerated: this.generating > 0,
      from,
      to: cursor.at,
    });
  }

  /** Returns whether the span is one. */
  private instantiation(whole: Span, isAlone: boolean): boolean {
    const { cursor } = this;
    const type = cursor.textAt(whole.from);
    if (
      cursor.textAt(whole.to - 1) !== ")" ||
      type[0] === "$" ||
      cursor.outer(whole).some((at) => cursor.textAt(at) === "=")
    )
      return false;
    const opens = cursor.split(whole).map((instance) => cursor.outer(instance).at(-1) as number);
    // A connection to an array of instances is shared out among them.
    const connections = opens.flatMap((open) => (cursor.textAt(open - 1) === "]" ? [] : this.connectionsAt(open)));
    const hasOverrides = cursor.textAt(whole.from + 1) === "#" && cursor.textAt(whole.from + 2) === "(";
    const overrides = hasOverrides ? this.connectionsAt(whole.from + 2) : [];
    const names = opens.map((open) => unescaped(cursor.textAt(open - 1)));
    this.module.instantiations.push({
      type,
      names,
      connections,
      overrides,
      isAlone,
      from: whole.from,
      to: whole.to + 1,
    });
    return true;
  }

  private connectionsAt(open: number): Connection[] {
    const { cursor } = this;
    return cursor.split({ from: open + 1, to: cursor.after(open) - 1 }).flatMap((part, position): Connection[] => {
      if (cursor.textAt(part.from)[0] !== ".") return [{ port: position, value: part, ...part }];
      const hasValue = cursor.textAt(part.from + 2) === "(";
      // With no brackets, the port's name is the signal's too.
      const value = hasValue ? { from: part.from + 3, to: part.to - 1 } : { from: part.to, to: part.to };
      return cursor.textAt(part.from) === ".*" ? [] : [{ port: cursor.textAt(part.from + 1), value, ...part }];
    });
  }
}

/** The members of enums, and the parameters that stand outside modules, as in a package. */
function constantsIn(cursor: Cursor, { from, to }: Span, withParameters: boolean): [string, Declared][] {
  return range(from, to).flatMap((at) => {
    const isEnum = cursor.textAt(at) === "enum";
    if (!isEnum && !(withParameters && PARAMETER.test(cursor.textAt(at)))) return [];
    cursor.at = at;
    const { to: end } = cursor.until(isEnum ? "{" : ";");
    return cursor
      .split(isEnum ? { from: end + 1, to: cursor.after(end) - 1 } : { from: at, to: end })
      .flatMap((part): [string, Declared][] => {
        const [left, value = left] = cursor.split(part, ["="]);
        const name = left && cursor.outer(left).findLast((index) => isName(cursor.tokens[index]));
        return name === undefined
          ? []
          : [[cursor.textAt(name), { keyword: "localparam", isArray: false, value, from: name, to: part.to }]];
      });
  });
}

export function parseOutlines(cursor: Cursor): ModuleOutline[] {
  const [modules, packages]: [ModuleOutline[], Span[]] = [[], []];
  while (cursor.text !== "") {
    if (cursor.text === "module" || cursor.text === "macromodule") modules.push(new ModuleParser(cursor).module);
    else if (cursor.text === "package") {
      const from = cursor.at;
      while (cursor.at < cursor.tokens.length && !cursor.accept("endpackage")) cursor.at++;
      packages.push({ from, to: cursor.at });
    } else cursor.at++;
  }
  const shared = packages.flatMap((span) => constantsIn(cursor, span, true));
  for (const module of modules)
    for (const [name, declared] of [...constantsIn(cursor, module, false), ...shared])
      if (!module.declared.has(name)) module.declared.set(name, [declared]);
  return modules;
}

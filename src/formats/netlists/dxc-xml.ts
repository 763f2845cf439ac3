import { host } from "../../host/index.js";
import { InputError } from "../../support/errors.js";
import { printable } from "../../support/words.js";
import { lineCounter } from "../text.js";

/** A component's name and type, or a connection's two ends. */
export interface Pair {
  readonly first: string;
  readonly second: string;
  readonly line: number;
}

const MOST_DEPTH = 100;

const localName = ({ name }: { name: string }): string => name.slice(name.indexOf(":") + 1);

const plain = (element: string, first: string, second: string): RegExp =>
  new RegExp(
    String.raw`<${element}>\s*<${first}>([\w.]+)</${first}>\s*<${second}>([\w.]+)</${second}>\s*</${element}>\s*`,
    "y",
  );

export function readPairs(text: string, file: string): { components: Pair[]; connections: Pair[] } {
  const parser = new (host.library("saxes").SaxesParser)({ position: false });
  const [components, connections]: Pair[][] = [[], []];
  const runs = new Map([
    ["components", { pattern: plain("component", "name", "componentType"), pairs: components }],
    ["connections", { pattern: plain("connection", "c1", "c2"), pairs: connections }],
  ]);
  const lineAt = lineCounter(text);
  const path: string[] = [];
  let [first, second, content] = ["", "", ""];
  let [at, line, systems] = [0, 0, 0];
  let betweenTags = false;
  const fail = (cause: string): never => {
    throw new InputError(cause, { file, line: lineAt(at) });
  };
  const gather = (piece: string): void => {
    content += piece;
  };
  parser.on("error", (error) => fail(`the XML is malformed: ${printable(error.message)}`));
  parser.on("doctype", (declaration) => declaration.includes("<!ENTITY") && fail("XML entities are not supported"));
  parser.on("text", gather);
  parser.on("cdata", gather);
  parser.on("opentag", (tag) => {
    const name = localName(tag);
    if (path.push(name) > MOST_DEPTH) fail(`the XML is nested more than ${MOST_DEPTH} deep, which is the limit`);
    if (name === "component" || name === "connection") [first, second, line] = ["", "", lineAt(at)];
    else if (name === "system" && ++systems > 1) fail("the file describes more than one system");
    [content, betweenTags] = ["", true];
  });
  parser.on("closetag", (tag) => {
    const name = localName(tag);
    path.pop();
    betweenTags = true;
    if (name === "name" || name === "c1") first = content.trim();
    else if (name === "componentType" || name === "c2") second = content.trim();
    else if (name === "component" || name === "connection") {
      if (!first || !second)
        fail(`this ${name} needs ${name === "component" ? "a name and a componentType" : "c1 and c2"}`);
      (name === "component" ? components : connections).push({ first, second, line });
    }
  });
  const takeRun = ({ pattern, pairs }: { pattern: RegExp; pairs: Pair[] }): void => {
    while (text.charCodeAt(at) <= 32) at++;
    pattern.lastIndex = at;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      pairs.push({ first: match[1], second: match[2], line: lineAt(at) });
      at = pattern.lastIndex;
    }
  };
  while (at < text.length) {
    // One tag at a time, so that an event means that the parser stands just after it.
    const from = at;
    at = text.indexOf(">", at) + 1 || text.length;
    betweenTags = false;
    parser.write(text.slice(from, at));
    const run = betweenTags && runs.get(path[path.length - 1]);
    if (run) takeRun(run);
  }
  parser.close();
  if (components.length === 0)
    throw new InputError("this XML has no <component>: it is not a DXC system model", { file, line: 1 });
  return { components, connections };
}

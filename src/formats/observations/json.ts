import { host } from "../../host/index.js";
import { quoted } from "../../support/words.js";
import type { Collector } from "./collector.js";
import { isKnownExtra } from "./table-layout.js";
import { logicValue } from "./values.js";

const LISTS = new Set(["vectors", "observations", "devices"]);
const PARTS = new Set(["inputs", "outputs", "probes", "nets", "values"]);
const MOST_DEPTH = 8;

interface Frame {
  readonly isList: boolean;
  readonly line: number;
  /** The object whose vector this one's nets go to. */
  readonly owner?: Frame;
  /** How many vectors were unnamed when it began. */
  readonly unnamedBefore: number;
  key?: string;
  vector?: number;
  device?: string;
  run?: string;
  /** How many vectors there were when it began. */
  readonly vectorsBefore: number;
}

class JsonReader {
  private readonly stack: Frame[] = [];
  private readonly unnamed: { vector: number; line: number }[] = [];
  private readonly ignored = new Set<string>();
  private named = false;
  private vectors = 0;

  constructor(private readonly collector: Collector) {}

  read(text: string): void {
    const { collector, stack } = this;
    const { visit, printParseErrorCode } = host.library("jsonc-parser");
    visit(
      text,
      {
        onObjectBegin: (_offset, _length, line) => this.begin(false, line + 1),
        onArrayBegin: (_offset, _length, line) => this.begin(true, line + 1),
        onObjectEnd: () => this.end(),
        onArrayEnd: () => this.end(),
        onObjectProperty: (key) => {
          stack[stack.length - 1].key = key;
        },
        onLiteralValue: (value, offset, length, line) => {
          // A bus can be wider than a number is exact.
          const digits = typeof value === "number" && length > 15 ? text.slice(offset, offset + length) : "";
          this.value(/^\d+$/.test(digits) ? digits : value, line + 1);
        },
        onError: (code, _offset, _length, line, column) => {
          const cause = printParseErrorCode(code)
            .replace(/\B[A-Z]/g, " $&")
            .toLowerCase();
          throw collector.error(`the JSON is malformed: ${cause}`, line + 1, column + 1);
        },
      },
      { allowTrailingComma: true },
    );
    if (this.named && this.unnamed.length > 0)
      throw collector.error("this vector names no device, but others do", this.unnamed[0].line);
  }

  private begin(isList: boolean, line: number): void {
    const { stack, collector } = this;
    const parent = stack.at(-1);
    const key = parent?.isList ? undefined : parent?.key;
    if (stack.length >= MOST_DEPTH)
      throw collector.error(`the JSON is nested more than ${MOST_DEPTH} deep, which is the limit`, line);
    if (key !== undefined && !(isList ? LISTS : PARTS).has(key)) {
      throw collector.error(
        `${quoted(key)} holds ${isList ? "a list" : "an object"}. Expected a value, a list under "vectors", or an object under "inputs" or "outputs"`,
        line,
      );
    }
    const owner = key !== undefined && !isList ? (parent?.owner ?? parent) : undefined;
    stack.push({ isList, line, owner, unnamedBefore: this.unnamed.length, vectorsBefore: this.vectors });
  }

  private end(): void {
    const { device, unnamedBefore, run, vectorsBefore, line } = this.stack.pop() as Frame;
    for (let vector = vectorsBefore; run !== undefined && vector < this.vectors; vector++)
      this.collector.setRun(vector, run, line);
    if (device === undefined) return;
    for (const { vector } of this.unnamed.splice(unnamedBefore)) this.collector.own(vector, device);
    this.named = true;
  }

  private value(value: unknown, line: number): void {
    const { collector } = this;
    const frame = this.stack.at(-1);
    if (frame?.key === undefined) throw collector.error('expected a vector such as {"a": 0, "y": 1}', line);
    const [key, owner] = [frame.key, frame.owner ?? frame];
    const text = value === null ? "" : String(value);
    const isNet = collector.names.has(key) || (key !== "device" && collector.names.isBus(key));
    if (collector.isRun(key)) owner.run = text;
    else if (!isNet && (key === "device" || key === "name")) {
      if (text.trim() !== "") owner.device = key === "name" ? (owner.device ?? text) : text;
      else if (key === "device") throw collector.error("the device is empty here. Give it a name", line);
    } else if (
      !isNet &&
      (isKnownExtra(key) ||
        key === "version" ||
        (logicValue(text) === undefined && !collector.names.seemsBus(key, [text]))) &&
      !LISTS.has(key) &&
      !PARTS.has(key)
    ) {
      if (this.ignored.size < this.ignored.add(key).size)
        collector.warn(`ignored ${quoted(key)}, which names no net`, line);
    } else {
      const column = collector.target(key, line);
      if (owner.vector === undefined) {
        owner.vector = collector.addVector(line);
        this.vectors++;
        this.unnamed.push({ vector: owner.vector, line: owner.line });
      }
      collector.setText(owner.vector, column, text, line);
    }
  }
}

/** Blanks the comment lines at the top, and keeps every other line where it was. */
function withoutPreamble(text: string): string {
  const comment = /\s*(#|\/\/).*/y;
  let end = 0;
  while (comment.test(text)) end = comment.lastIndex;
  return text.slice(0, end).replace(/.+/g, "") + text.slice(end);
}

export const looksLikeJson = (text: string): boolean => /^\s*(\{|\[\s*[[{\]])/.test(withoutPreamble(text));

export function readJson(content: string, collector: Collector): void {
  const text = withoutPreamble(content);
  collector.checkCount(text, () => /(?:^|[[,}])\s*\{(?=[^{}[\]:]*:[^{}[\]]*\})/g);
  // JSON Lines becomes a list, with every line where it was. No single JSON value has "}" and "{" a line apart.
  const list = text.trimStart().startsWith("{") ? `[${text.replace(/\}(?=[ \t]*[\r\n]\s*\{)/g, "},")}\n]` : text;
  new JsonReader(collector).read(list);
}

/** The couplings of a SPEF file (IEEE 1481). A capacitor between two nodes says that their nets run side by side. */

import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { LongText } from "../long-text.js";
import { type LayoutNames, linesOfWords } from "./words.js";

class SpefReader {
  private readonly mapped = new Map<string, string>();
  /** By a cell's pin. A net that the netlist lacks is -1. */
  private readonly pins = new Map<string, number>();
  /** By the other node, the nets that are coupled to it. Its own net may come later. */
  private readonly coupled = new Map<string, Set<number>>();
  private delimiter = ":";
  private section = "";
  private current?: { readonly name: string; readonly line: number; readonly net: number; pins: number };

  constructor(private readonly names: LayoutNames) {}

  read(text: LongText): [number, number][] {
    for (const [words, line] of linesOfWords(text, /(^|\s)\/\/.*|\/\*.*?\*\//g)) this.take(words, line);
    if (this.current) throw this.error("this net has no *END. Is the file cut short?", this.current.line);
    const pairs = new Map<number, [number, number]>();
    for (const [node, nets] of this.coupled) {
      const other = this.netAt(node);
      for (const net of other < 0 ? [] : nets) {
        const pair: [number, number] = [Math.min(net, other), Math.max(net, other)];
        if (net !== other) pairs.set(pair[0] * this.names.circuit.size + pair[1], pair);
      }
    }
    return [...pairs.values()];
  }

  private take([first, ...rest]: readonly string[], line: number): void {
    const { names, current } = this;
    if (first === "*DIVIDER") names.divider = rest[0] ?? "/";
    else if (first === "*DELIMITER") this.delimiter = rest[0] ?? ":";
    else if (first === "*BUS_DELIMITER") names.brackets = rest.join("");
    else if (/^\*[DR]_NET$/.test(first)) {
      if (current) throw this.error("this net has no *END", current.line);
      const name = this.resolved(rest[0] ?? "", line);
      [this.current, this.section] = [{ name, line, net: names.find(name) ?? -1, pins: 0 }, first];
    } else if (first === "*END" && current) {
      names.net(current.name, current.line, current.pins > 1);
      [this.current, this.section] = [undefined, ""];
    } else if (/^\*[IP]$/.test(first) && current) {
      const node = this.resolved(rest[0] ?? "", line);
      this.pins.set(node, current.net);
      current.pins++;
      const type = rest.includes("*D") ? rest[rest.indexOf("*D") + 1] : undefined;
      if (first === "*I" && rest[1] === "O") names.instance(this.stemOf(node), type && this.resolved(type, line), line);
    } else if (/^\*[A-Z_]{2,}$/.test(first)) this.section = first;
    else if (this.section === "*NAME_MAP") this.mapped.set(first, rest[0] ?? "");
    else if (this.section === "*CAP" && current) this.capacitor([first, ...rest], current.net, line);
  }

  private capacitor(words: readonly string[], net: number, line: number): void {
    const isValue = (word = ""): boolean => /^[-+]?[\d.][\d.:e+-]*$/i.test(word);
    const isCoupling = words.length > 3 && isValue(words[3]);
    if (!/^\d+$/.test(words[0]) || !(isCoupling || isValue(words[2])))
      throw this.error("expected a capacitor: its number, one node or two, and its value", line);
    for (const word of isCoupling && net >= 0 ? words.slice(1, 3) : []) {
      const node = this.resolved(word, line);
      const key = /\d/.test(node[this.stemOf(node).length + 1] ?? "") ? this.stemOf(node) : node;
      if (this.pins.get(node) !== net) this.coupled.set(key, (this.coupled.get(key) ?? new Set<number>()).add(net));
    }
  }

  private netAt(node: string): number {
    return this.pins.get(node) ?? this.names.find(node) ?? -1;
  }

  private stemOf(node: string): string {
    const end = node.lastIndexOf(this.delimiter);
    return end > 0 && node[end - 1] !== "\\" ? node.slice(0, end) : node;
  }

  private resolved(word: string, line: number): string {
    return word.replace(/(?<!\\)\*\d+/g, (index) => {
      const name = this.mapped.get(index);
      if (name === undefined) throw this.error(`${quoted(index)} is not in the *NAME_MAP`, line);
      return name;
    });
  }

  private error(reason: string, line: number): InputError {
    return new InputError(reason, { file: this.names.file, line });
  }
}

/** Each pair of nets once. */
export const readSpef = (text: LongText, names: LayoutNames): [number, number][] => new SpefReader(names).read(text);

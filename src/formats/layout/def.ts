/** The die's outline, the cells' places and the nets' wires, from a DEF file. */

import type { Die, Spot } from "../../layout/layout.js";
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { LongText } from "../long-text.js";
import { type LayoutNames, linesOfWords } from "./words.js";

const PLACED = /^(PLACED|FIXED|COVER)$/;
const ROUTED = /^(ROUTED|FIXED|COVER|NOSHIELD|NEW)$/;
const SECTIONS =
  /^(COMPONENTS|PINS|NETS|SPECIALNETS|VIAS|BLOCKAGES|REGIONS|GROUPS|FILLS|SLOTS|STYLES|SCANCHAINS|NONDEFAULTRULES|PINPROPERTIES)$/;

class DefReader {
  private readonly die = {
    design: "",
    outline: [] as [number, number][],
    cells: new Map<string, Spot>(),
    ports: new Map<number, Spot>(),
    wires: new Map<number, Float32Array>(),
    layers: [] as string[],
  };
  private units = 0;
  private section = "";
  /** That on which the statement begins. */
  private line = 1;

  constructor(private readonly names: LayoutNames) {}

  read(text: LongText): Die {
    let [statement, isEnded]: [string[], boolean] = [[], false];
    for (const [words, line] of linesOfWords(text, /(^|\s)#.*/)) {
      if (statement.length === 0) this.line = line;
      if (statement.length === 0 && /^(END|PROPERTYDEFINITIONS)$/.test(words[0])) {
        [this.section, isEnded] = [words[0] === "END" ? "" : words[0], words[1] === "DESIGN"];
        continue;
      }
      for (const word of words) {
        if (word !== ";") statement.push(word);
        if (word !== ";") continue;
        this.take(statement);
        statement = [];
      }
    }
    if (!isEnded) throw this.error("there is no END DESIGN. Is the file cut short?");
    if (this.die.outline.length === 0) throw new InputError("there is no DIEAREA", { file: this.names.file, line: 1 });
    return this.die;
  }

  private take(words: readonly string[]): void {
    const { names, die, section } = this;
    const [first, second = ""] = words;
    const placed = words.findIndex((word, at) => PLACED.test(word) && words[at + 1] === "(");
    if (section === "" && SECTIONS.test(first)) this.section = first;
    else if (section === "") this.setting(words);
    else if (first !== "-" && /^(COMPONENTS|PINS|NETS)$/.test(section))
      throw this.error(`expected "-" and a name, found ${quoted(first ?? ";")}`);
    else if (section === "COMPONENTS") {
      const name = names.instance(second, words[2], this.line);
      if (placed >= 0) die.cells.set(name, this.spotAt(words, placed + 1, null));
    } else if (section === "PINS") {
      const net = names.find(words[words.indexOf("NET") + 1]) ?? names.find(second);
      const layer = words.includes("LAYER") ? words[words.indexOf("LAYER") + 1] : null;
      if (placed >= 0 && net !== undefined) die.ports.set(net, this.spotAt(words, placed + 1, layer));
    } else if (section === "NETS") {
      const pins = words.slice(0, words.includes("+") ? words.indexOf("+") : undefined).filter((word) => word === "(");
      const [net, wires] = [names.net(second, this.line, pins.length > 1), this.wiresIn(words)];
      if (net !== undefined && wires.length > 0) die.wires.set(net, Float32Array.from(wires));
    }
  }

  private setting(words: readonly string[]): void {
    const [first, second = ""] = words;
    if (first === "DESIGN") this.die.design = second;
    else if (first === "DIVIDERCHAR") this.names.divider = second.replaceAll('"', "");
    else if (first === "BUSBITCHARS") this.names.brackets = second.replaceAll('"', "");
    else if (first === "UNITS") this.units = this.numberIn(words[3]);
    else if (first === "DIEAREA") {
      const corners = words.flatMap((word, at) => (word === "(" ? this.spotAt(words, at, null) : []));
      const [a, b] = corners;
      const all = corners.length === 2 ? [a, { x: b.x, y: a.y }, b, { x: a.x, y: b.y }] : corners;
      this.die.outline = all.map(({ x, y }) => [x, y]);
    }
  }

  /** A path that only places a via is no wire. */
  private wiresIn(words: readonly string[]): number[] {
    const [{ layers }, wires]: [Die & { layers: string[] }, number[]] = [this.die, []];
    let [layer, last]: [number, Spot | undefined] = [-1, undefined];
    for (let at = 2; at < words.length; at++) {
      if (words[at] === "+") layer = -1;
      else if (ROUTED.test(words[at]) && (words[at] === "NEW" ? layer >= 0 : words[at - 1] === "+")) {
        if (!layers.includes(words[at + 1])) layers.push(words[at + 1]);
        [layer, last] = [layers.indexOf(words[at + 1]), undefined];
      } else if (words[at] === "(" && layer >= 0 && words[at - 1] !== "RECT") {
        const next = this.spotAt(words, at, null, last);
        if (last && words[at - 1] !== "VIRTUAL") wires.push(layer, last.x, last.y, next.x, next.y);
        last = next;
      }
    }
    return wires;
  }

  /** A star repeats the coordinate of the point before. */
  private spotAt(words: readonly string[], open: number, layer: string | null, before?: Spot): Spot {
    if (!(this.units > 0)) throw this.error("no UNITS come before this place");
    const [x, y] = (["x", "y"] as const).map((axis, i) =>
      before && words[open + 1 + i] === "*" ? before[axis] : this.numberIn(words[open + 1 + i]) / this.units,
    );
    return { x, y, layer };
  }

  private numberIn(word = ""): number {
    if (!/^-?\d+(\.\d*)?$/.test(word))
      throw this.error(`expected a number in the statement that begins here, found ${quoted(word)}`);
    return Number(word);
  }

  private error(reason: string): InputError {
    return new InputError(reason, { file: this.names.file, line: this.line });
  }
}

export const readDef = (text: LongText, names: LayoutNames): Die => new DefReader(names).read(text);

/** What the readers of SPEF and DEF share: lines drawn piece by piece, and names held against the netlist. */

import type { Circuit } from "../../circuit/circuit.js";
import { InputError, located, type Warn } from "../../support/errors.js";
import { formatNumber, listed, printable } from "../../support/words.js";
import type { LongText, Piece } from "../long-text.js";

/** Of a layout's nets and cells, this share may differ from the netlist's, as after a late change. */
const MOST_STRANGE = 0.05;

/** The words of each line that has any. */
export function* linesOfWords(
  { first, lineEnd }: LongText,
  comment: RegExp,
): Generator<[words: string[], line: number]> {
  let [rest, line] = ["", 0];
  for (let piece: Piece | undefined = first; piece; piece = piece.next?.()) {
    const lines = (rest + piece.text).split(lineEnd);
    rest = piece.next ? (lines.pop() as string) : "";
    for (const text of lines) {
      const words = text.replace(comment, "").match(/\S+/g);
      line++;
      if (words) yield [words, line];
    }
  }
}

export class LayoutNames {
  divider = "/";
  brackets = "[]";
  /** By an instance's name, its type of cell. */
  private readonly types = new Map<string, string>();
  private readonly met = new Set<number>();
  private readonly strange: string[] = [];
  private firstLine?: number;
  private count = 0;

  constructor(
    readonly circuit: Circuit,
    readonly file: string,
  ) {
    const { gateNames, gateTypes, cells } = circuit;
    for (const [net, name] of gateNames.entries()) if (name && cells?.ofNode[net]) this.types.set(name, gateTypes[net]);
    for (const { name, next } of circuit.flipFlops) if (name) this.types.set(name, gateTypes[next]);
  }

  /** As the netlist may have it: as it is, or with dots for its hierarchy. */
  spellings(text: string): string[] {
    const [open, close = ""] = this.brackets;
    const plain = text.replace(
      /\\(.)|./g,
      (char, escaped) => escaped ?? (char === open ? "[" : char === close ? "]" : char),
    );
    return [plain, plain.replaceAll(this.divider, ".")];
  }

  find(text: string): number | undefined {
    const [plain, dotted] = this.spellings(text);
    return this.circuit.netByName.get(plain) ?? this.circuit.netByName.get(dotted);
  }

  /** One that the netlist lacks counts against the layout if it joins anything. */
  net(text: string, line: number, joins: boolean): number | undefined {
    const net = this.find(text);
    if (net !== undefined) this.met.add(net);
    if (net !== undefined || joins) this.note(net === undefined ? `net ${this.spellings(text)[0]}` : undefined, line);
    return net;
  }

  /** Its name in the netlist. Fillers and their like are in none. */
  instance(text: string, type: string | undefined, line: number): string {
    const [plain, dotted] = this.spellings(text);
    const name = this.types.has(dotted) ? dotted : plain;
    const own = this.types.get(name);
    if (own && type) this.note(own === type ? undefined : `${name} as ${type}, not ${own}`, line);
    return name;
  }

  /** Throws if the layout is that of another netlist. */
  check(warn: Warn): void {
    const { circuit, strange, count, met } = this;
    const place = { file: this.file, line: this.firstLine ?? 1 };
    const { netNames, fanout, isGate } = circuit;
    const joining = [...netNames.keys()].filter(
      (net) => isGate[net] && netNames[net] && fanout.start[net + 1] > fanout.start[net],
    );
    const lacking = joining.filter((net) => !met.has(net));
    const which = `${formatNumber(strange.length)} of its ${formatNumber(count)} nets and cells are not so in ${circuit.name}: ${listed(strange.map(printable), 3)}`;
    if (strange.length > MOST_STRANGE * count)
      throw new InputError(`this layout belongs to another netlist. ${which}`, place);
    if (count === 0 || 2 * lacking.length > joining.length)
      throw new InputError(
        `this layout belongs to another netlist, or is cut short. It lacks ${formatNumber(lacking.length)} of the ${formatNumber(joining.length)} inner nets of ${circuit.name}: ${listed(
          lacking.map((net) => printable(netNames[net])),
          3,
        )}`,
        place,
      );
    if (strange.length > 0) warn(located(place, which));
  }

  private note(difference: string | undefined, line: number): void {
    this.count++;
    if (difference === undefined) return;
    this.strange.push(difference);
    this.firstLine ??= line;
  }
}

import type { Circuit } from "../../circuit/circuit.js";
import { groupBy } from "../../support/collections.js";
import { InputError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { listed, quoted } from "../../support/words.js";
import { type Bus, busOver, busRanges, hasBase, isWord, sliceOf } from "./buses.js";

/** Our own CSV guards a name such as `+5V` with an apostrophe, so that a spreadsheet does not run it. */
export const unguarded = (text: string): string => text.replace(/^'(?=[=+\-@\t\r＝＋－＠])/, "");

const folded = (name: string): string => name.normalize().toLowerCase();
const byFolded = (names: Iterable<string>): Map<string, string[]> => groupBy(names, folded);

/** Finds nets and buses by the names that users write: exactly, or else in another letter case. */
export class NetNames {
  private byFoldedName?: Map<string, string[]>;
  private ranges?: ReturnType<typeof busRanges>;
  private busesByFoldedName?: Map<string, string[]>;

  constructor(readonly circuit: Circuit) {}

  /** The names that `text` may mean. */
  matches(text: string): string[] {
    const { netByName } = this.circuit;
    if (netByName.has(text)) return [text];
    const name = unguarded(text);
    if (netByName.has(name)) return [name];
    this.byFoldedName ??= byFolded(netByName.keys());
    return this.byFoldedName.get(folded(name)) ?? [];
  }

  has(text: string): boolean {
    return this.matches(text).length > 0;
  }

  /** The buses that `text` may mean, whole or sliced. A net of that very name comes first. */
  private busMatches(text: string): string[] {
    const { circuit } = this;
    if (circuit.netByName.has(text)) return [];
    this.ranges ??= busRanges(circuit);
    if (this.ranges.size === 0 || circuit.netByName.has(unguarded(text))) return [];
    const { bus } = sliceOf(unguarded(text));
    if (this.ranges.has(bus)) return [bus];
    if (this.has(text)) return [];
    this.busesByFoldedName ??= byFolded(this.ranges.keys());
    return this.busesByFoldedName.get(folded(bus)) ?? [];
  }

  isBus(text: string): boolean {
    return this.busMatches(text).length > 0;
  }

  /** Whether the text names a net or a bus. */
  knows(text: string): boolean {
    return this.has(text) || this.isBus(text);
  }

  bus(text: string, place: Place): Bus | undefined {
    const matches = this.busMatches(text);
    if (matches.length > 1)
      throw new InputError(`${quoted(text)} could be any of the buses ${listed(matches)}: write its exact case`, place);
    const whole = this.ranges?.get(matches[0]);
    if (!whole) return undefined;
    const bus = busOver(this.circuit, matches[0], sliceOf(text).range ?? whole);
    if (typeof bus !== "string") return bus;
    throw new InputError(
      `${quoted(text)} takes in ${quoted(bus)}, but ${this.circuit.name} has no such net. Name a slice or the bits that it has`,
      place,
    );
  }

  /** Whether values under a name that we do not know seem meant for a bus, so that dropping them would mislead. */
  seemsBus(text: string, values: readonly string[]): boolean {
    if (values.length === 0 || values.filter(isWord).length * 2 < values.length) return false;
    if (sliceOf(text).range || this.numberedNet(text)) return true;
    const near = didYouMean(text, this.ranges?.keys() ?? []) !== "";
    return near && values.some((value) => hasBase(value) || /^[01x]{2,}$/i.test(value));
  }

  /** A net such as `y0` or `y_1`, which a user may take for a bit of `y`. */
  private numberedNet(text: string): string | undefined {
    const { bus } = sliceOf(text);
    const forms = ["#", "_#", "_#_", "<#>", "(#)"].map((form) => ["0", "1"].map((i) => bus + form.replace("#", i)));
    return bus === "" ? undefined : forms.find((pair) => pair.every((name) => this.has(name)))?.[0];
  }

  net(text: string, place: Place): number {
    const { circuit } = this;
    const exact = circuit.netByName.get(text);
    if (exact !== undefined) return exact;
    const matches = this.matches(text);
    if (matches.length === 1) return circuit.netByName.get(matches[0]) as number;
    if (matches.length > 1) {
      throw new InputError(`${quoted(text)} could be any of the nets ${listed(matches)}: write its exact case`, place);
    }
    throw new InputError(`${circuit.name} has no net ${quoted(text)}.${this.suggestion(text)}`, place);
  }

  suggestion(text: string): string {
    const numbered = this.numberedNet(text);
    if (numbered) return ` Only nets named as in y[0] make a bus: give ${quoted(numbered)} and the others one by one.`;
    return didYouMean(text, this.circuit.netByName.keys()) || didYouMean(sliceOf(text).bus, this.ranges?.keys() ?? []);
  }
}

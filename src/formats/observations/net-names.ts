import type { Circuit } from "../../circuit/circuit.js";
import { addTo } from "../../support/collections.js";
import { InputError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { listed, quoted } from "../../support/words.js";

/** Our own CSV guards a name such as `+5V` with an apostrophe, so that a spreadsheet does not run it. */
export const unguarded = (text: string): string => text.replace(/^'(?=[=+\-@\t\r])/, "");

const folded = (name: string): string => name.normalize().toLowerCase();

/** Finds nets by the names that users write: exactly, or else in another letter case. */
export class NetNames {
  private byFoldedName?: Map<string, string[]>;

  constructor(readonly circuit: Circuit) {}

  /** The names that `text` may mean. */
  matches(text: string): string[] {
    const { netByName } = this.circuit;
    if (netByName.has(text)) return [text];
    const name = unguarded(text);
    if (netByName.has(name)) return [name];
    if (!this.byFoldedName) {
      this.byFoldedName = new Map();
      for (const known of netByName.keys()) addTo(this.byFoldedName, folded(known), known);
    }
    return this.byFoldedName.get(folded(name)) ?? [];
  }

  has(text: string): boolean {
    return this.matches(text).length > 0;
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
    return didYouMean(text, this.circuit.netByName.keys());
  }
}

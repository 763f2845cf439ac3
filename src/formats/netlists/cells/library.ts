import { didYouMean } from "../../../support/suggest.js";
import { builtInStandardCell } from "./families.js";
import type { StandardCell } from "./standard.js";
import { builtInCell, type Cell } from "./table.js";

export const isStandard = (cell: Cell | StandardCell): cell is StandardCell => "states" in cell;

export class Library {
  private readonly given = new Map<string, () => StandardCell>();
  private readonly found = new Map<string, Cell | StandardCell | undefined>();

  /** A cell is read only if a netlist uses it. */
  add(name: string, read: () => StandardCell): void {
    if (!this.given.has(name)) this.given.set(name, read);
  }

  find(name: string): Cell | StandardCell | undefined {
    if (!this.found.has(name))
      this.found.set(name, this.given.get(name)?.() ?? builtInCell(name) ?? builtInStandardCell(name));
    return this.found.get(name);
  }

  /** What to say after a name that is not found. */
  advice(name: string, others: Iterable<string>): string {
    const way = "Give the Liberty or Verilog file that defines it with --library FILE";
    return `${didYouMean(name, [...others, ...this.given.keys()])} ${way}`;
  }
}

/** Where a netlist finds what it does not define: in the user's libraries, in their order, and then among our own cells. */
import { didYouMean } from "../../../support/suggest.js";
import { isBlackBoxModel, type Model } from "../blif-syntax.js";
import { cellOfModel, isModel } from "../verilog/model.js";
import type { Module } from "../verilog/syntax.js";
import { isBlackBox } from "../verilog/top.js";
import { builtInStandardCell } from "./families.js";
import { pinsOfCell, type StandardCell } from "./standard.js";
import { builtInCell, type Cell } from "./table.js";

export const isStandard = (cell: Cell | StandardCell): cell is StandardCell => "states" in cell;
export const portsOf = (cell: Cell | StandardCell): readonly string[] =>
  isStandard(cell) ? pinsOfCell(cell) : cell.pins;

export class Library {
  readonly modules = new Map<string, Module>();
  readonly models = new Map<string, Model>();
  private readonly cells = new Map<string, () => StandardCell>();
  private readonly found = new Map<string, Cell | StandardCell | undefined>();
  private readonly moduleOf = (name: string): Module | undefined => this.modules.get(name);

  private has(name: string): boolean {
    return this.cells.has(name) || this.modules.has(name) || this.models.has(name);
  }

  knows(name: string): boolean {
    return this.has(name) || this.find(name) !== undefined;
  }

  /** A cell is read only if a netlist uses it. */
  addCell(name: string, read: () => StandardCell): void {
    if (!this.has(name)) this.cells.set(name, read);
  }

  addModule(module: Module): void {
    if (!this.has(module.name) && !isBlackBox(module)) this.modules.set(module.name, module);
  }

  addModel(model: Model): void {
    if (!this.has(model.name) && !isBlackBoxModel(model)) this.models.set(model.name, model);
  }

  /** Nothing also for a module or a model that is a part of the design. */
  find(name: string): Cell | StandardCell | undefined {
    if (!this.found.has(name)) this.found.set(name, this.read(name));
    return this.found.get(name);
  }

  private read(name: string): Cell | StandardCell | undefined {
    if (!this.has(name)) return builtInCell(name) ?? builtInStandardCell(name);
    const module = this.modules.get(name);
    return module && isModel(module, this.moduleOf) ? cellOfModel(module, this.moduleOf) : this.cells.get(name)?.();
  }

  /** What to say after a name that is not found. */
  advice(name: string, others: Iterable<string>): string {
    const way = "Give the Liberty or Verilog file that defines it with --library FILE";
    const known = [...others, ...this.cells.keys(), ...this.modules.keys()].filter((other) => other !== name);
    return `${didYouMean(name, known)} ${way}`;
  }
}

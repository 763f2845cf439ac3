/** Atoms as users name them: in lists such as `1,4,7-9`, and in a query. */
import { existsSync } from "node:fs";
import { addTo, range } from "../../support/collections.js";
import { InputError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { plural, quoted } from "../../support/words.js";
import { readSource } from "../source.js";
import { linesOf, textOf } from "../text.js";
import { type Formula, FormulaParser } from "./formula.js";
import type { Atom, Theory } from "./theory.js";

function trueAtoms(literals: readonly number[], file: string): number[] {
  const denied = new Set(literals.filter((literal) => literal < 0));
  const both = literals.find((literal) => denied.has(-literal));
  if (both !== undefined) throw new InputError(`atom ${both} is given as both true and false`, { file });
  return literals.filter((literal) => literal > 0);
}

export class AtomNames {
  private readonly byName = new Map<string, number[]>();

  constructor(private readonly theory: Theory) {
    for (const [atom, name] of theory.names) addTo(this.byName, name, atom);
  }

  /** In DIMACS a number is an atom's number, even if another atom has it as its name, unless it is `isName`. */
  atom(word: string, place: Place, isName = false): number {
    const { isText, atoms, file } = this.theory;
    if (!isText && !isName && /^\d+$/.test(word)) {
      if (Number(word) >= 1 && Number(word) <= atoms) return Number(word);
      throw new InputError(`there is no atom ${word}: ${file} has ${plural(atoms, "atom")}`, place);
    }
    const found = this.byName.get(word) ?? [];
    if (found.length > 1)
      throw new InputError(`${quoted(word)} names the atoms ${found.join(" and ")}: give a number`, place);
    if (found.length === 0)
      throw new InputError(`${file} has no atom ${quoted(word)}.${didYouMean(word, this.byName.keys())}`, place);
    return found[0];
  }

  /** `text` is a list, `@FILE`, or as circ_solver has it, the path of a file. */
  async list(given: string | readonly Atom[], option: string, signed = false): Promise<number[]> {
    if (typeof given !== "string")
      return given.map((atom) => this.atom(String(atom), { file: option }, typeof atom === "string"));
    const isPath = !/^[\d,\s-]*$/.test(given) && !this.byName.has(given) && existsSync(given);
    if (!given.startsWith("@") && !isPath) return trueAtoms(this.items(given, { file: option }, signed), option);
    const source = await readSource(isPath ? given : given.slice(1));
    const text = source.bytes.every((byte) => byte <= 32) ? "" : textOf(source);
    const literals = [...linesOf(text)].flatMap(({ text: row, line }) =>
      this.items(row.replace(/#.*/, ""), { file: source.file, line }, signed),
    );
    return trueAtoms(literals, source.file);
  }

  query(text: string): Formula {
    const file = "--query";
    const parser = new FormulaParser(text.trim(), file, ({ text: word, kind, line, column }) =>
      this.atom(word, { file, line, column }, kind === "string"),
    );
    const formula = parser.formula();
    if (parser.token.kind !== "end") throw parser.unexpected("an operator or the end");
    return formula;
  }

  /** `signed` takes a solver's model line as it is, with false literals, `v` and the closing 0. */
  private items(text: string, place: Place, signed: boolean): number[] {
    const words = text
      .split(/[,;]/)
      .flatMap((item) => (this.byName.has(item.trim()) ? item.trim() : item.split(/\s+/)));
    return words.flatMap((word) => {
      const numeric = !this.theory.isText && !this.byName.has(word);
      if (word === "" || (signed && numeric && /^(0|v)$/.test(word))) return [];
      if (signed && numeric && /^-\d+$/.test(word)) return Number(word);
      const span = numeric ? /^(\d+)-(\d+)$/.exec(word) : null;
      if (!span) return this.atom(word, place);
      const [from, to] = [this.atom(span[1], place), this.atom(span[2], place)];
      if (from > to) throw new InputError(`the range ${word} runs backwards`, place);
      return range(from, to + 1);
    });
  }
}

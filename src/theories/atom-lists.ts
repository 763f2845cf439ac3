/** Atoms as users name them: in lists such as `1,4,7-9`, and in a query. */

import { statOf } from "../files/paths.js";
import { readSource } from "../files/read.js";
import { linesOf, textOf } from "../formats/text.js";
import { type Formula, FormulaParser } from "../formats/theories/formula.js";
import type { Atom, Theory } from "../formats/theories/theory.js";
import { addTo } from "../support/collections.js";
import { InputError, type Place } from "../support/errors.js";
import { endsStep, type Steps, withPauses } from "../support/steps.js";
import { didYouMean } from "../support/suggest.js";
import type { Watch } from "../support/watch.js";
import { plural, quoted } from "../support/words.js";

export class AtomNames {
  private readonly byName = new Map<string, number[]>();

  private constructor(
    private readonly theory: Theory,
    private readonly watch: Watch,
  ) {}

  static async of(theory: Theory, watch: Watch): Promise<AtomNames> {
    const names = new AtomNames(theory, watch);
    let count = 0;
    for (const [atom, name] of theory.names) {
      addTo(names.byName, name, atom);
      if (endsStep(count++) && watch.due) await watch.pause();
    }
    return names;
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
    if (typeof given !== "string") return withPauses(this.members(given, { file: option }), this.watch);
    const isPath = !/^[\d,\s-]*$/.test(given) && !this.byName.has(given) && statOf(given) !== undefined;
    if (!given.startsWith("@") && !isPath)
      return withPauses(this.trueAtoms([{ text: given }], option, signed), this.watch);
    const source = await readSource(isPath ? given : given.slice(1));
    const text = source.bytes.every((byte) => byte <= 32) ? "" : textOf(source).replace(/#.*/g, "");
    return withPauses(this.trueAtoms(linesOf(text), source.file, signed), this.watch);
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

  private *members(given: readonly Atom[], place: Place): Steps<number[]> {
    const atoms: number[] = [];
    for (const atom of given) if (endsStep(atoms.push(this.atom(String(atom), place, typeof atom === "string")))) yield;
    return atoms;
  }

  private *words(text: string): Generator<string> {
    for (const [item] of text.matchAll(/[^,;]+/g)) {
      if (this.byName.has(item.trim())) yield item.trim();
      else for (const [word] of item.matchAll(/\S+/g)) yield word;
    }
  }

  /** `signed` takes a solver's model line as it is, with false literals, `v` and the closing 0. */
  private *trueAtoms(lines: Iterable<{ text: string; line?: number }>, file: string, signed: boolean): Steps<number[]> {
    const atoms: number[] = [];
    const denied = new Uint8Array(this.theory.atoms + 1);
    let count = 0;
    for (const { text, line } of lines) {
      const place = { file, line };
      for (const word of this.words(text)) {
        if (endsStep(count++)) yield;
        const numeric = !this.theory.isText && !this.byName.has(word);
        const span = numeric ? /^(\d+)-(\d+)$/.exec(word) : null;
        if (span) {
          const [from, to] = [this.atom(span[1], place), this.atom(span[2], place)];
          if (from > to) throw new InputError(`the range ${word} runs backwards`, place);
          for (let atom = from; atom <= to; atom++) atoms.push(atom);
        } else if (signed && numeric && /^(0|v|-\d+)$/.test(word)) denied[-Number(word) || 0] = 1;
        else atoms.push(this.atom(word, place));
      }
    }
    const both = signed ? atoms.find((atom) => denied[atom]) : undefined;
    if (both !== undefined) throw new InputError(`atom ${both} is given as both true and false`, { file });
    return atoms;
  }
}

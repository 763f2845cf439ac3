/** The files beside a netlist: those of `--library`, and those that Verilog includes. */
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import { endingOf, type Source } from "../source.js";
import { textOf } from "../text.js";
import { modelsOf } from "./blif-syntax.js";
import { Library } from "./cells/library.js";
import { headOf } from "./foreign.js";
import { cellOfLiberty } from "./liberty/cell.js";
import { libertyCells } from "./liberty/syntax.js";
import { type Includer, Preprocessor } from "./verilog/directives.js";
import { parseModules } from "./verilog/parser.js";

/** Libraries keep their plainest models behind these. */
const PREDEFINED = ["FUNCTIONAL", "functional", "UNIT_DELAY"];

export const includeNothing: Includer = (path, from) => {
  throw new InputError(
    `${quoted(path)} cannot be included into a text in memory. Use readCircuit, or give it as a library`,
    from,
  );
};

export function libraryOf(sources: readonly Source[], include: Includer): Library {
  const library = new Library();
  const preprocessor = new Preprocessor(include, PREDEFINED);
  for (const source of sources) {
    const [{ file }, text] = [source, textOf(source)];
    const head = headOf(text);
    if (/^library\b/.test(head))
      for (const [name, parse, own] of libertyCells(text, file, include))
        library.addCell(name, () => cellOfLiberty(parse(), own));
    else if (/^(module\b|primitive\b|`|\(\*)/.test(head) || /^s?v$/.test(endingOf(file)))
      for (const part of preprocessor.run({ file, text }))
        for (const module of parseModules(part.text, part.file, true).values()) library.addModule(module);
    else if (/^\.model\b/m.test(text))
      for (const model of modelsOf(text, false).models) library.addModel({ ...model, file });
    else {
      const advice = endingOf(file) === "db" ? ". A .db is compiled: give the .lib that it was made from" : "";
      throw new InputError(`--library takes Liberty, Verilog or BLIF, and this begins like none of them${advice}`, {
        file,
        line: 1,
      });
    }
  }
  return library;
}

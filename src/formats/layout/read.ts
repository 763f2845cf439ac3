/** SPEF and DEF, told apart by their content. */

import type { Circuit } from "../../circuit/circuit.js";
import type { Layout } from "../../layout/layout.js";
import { InputError, type Warn } from "../../support/errors.js";
import { longTextOf, type OpenFile } from "../long-text.js";
import { readDef } from "./def.js";
import { readSpef } from "./spef.js";
import { LayoutNames } from "./words.js";

/** Adds one file to what is known. Throws `InputError`. */
export function withLayoutFile(layout: Layout, open: OpenFile, circuit: Circuit, warn: Warn): Layout {
  const netlist = circuit.pins?.plain ?? circuit;
  const [text, names, place] = [
    longTextOf(open, warn),
    new LayoutNames(netlist, open.file),
    { file: open.file, line: 1 },
  ];
  if (/^\s*\*SPEF\b/m.test(text.first.text)) {
    const pairs = readSpef(text, names).map((nets) => nets.map((net) => netlist.netNames[net]) as [string, string]);
    names.check(warn);
    if (pairs.length === 0)
      throw new InputError("no two nets are coupled here. Extract it with coupling capacitances", place);
    return { ...layout, neighbours: [...(layout.neighbours ?? []), ...pairs] };
  }
  if (!/^\s*DESIGN\s+\S+\s*;/m.test(text.first.text))
    throw new InputError("this is neither SPEF, which begins with *SPEF, nor DEF, which names its DESIGN", place);
  if (layout.die) throw new InputError("this is a second DEF file, and a layout has one", place);
  const die = readDef(text, names);
  names.check(warn);
  return { ...layout, die };
}

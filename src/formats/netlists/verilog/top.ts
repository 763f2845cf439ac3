/** Which module of a file is the design. */
import type { CircuitBuilder } from "../../../circuit/builder.js";
import { listed, printable, quoted } from "../../../support/words.js";
import type { Instance, Module } from "./syntax.js";

export const PRIMITIVES = new Set(["and", "nand", "or", "nor", "xor", "xnor", "not", "buf"]);

export const instancesOf = ({ items }: Module): Instance[] =>
  items.filter((item): item is Instance => item.kind === "instance" && !PRIMITIVES.has(item.type));

/** It only declares a cell's ports. */
export const isBlackBox = ({ items, fault, declarations }: Module): boolean =>
  !fault &&
  items.every(({ kind }) => kind === "supply") &&
  [...declarations.values()].some(({ direction }) => direction === "output");

/** Files often define a flip-flop that they do not use. A block that computes buses is a design. */
function isFlipFlop({ items: [item, other], declarations }: Module): boolean {
  if (other || item?.kind !== "register") return false;
  const { body } = item;
  return body.kind === "set" ? body.value.kind === "name" : ![...declarations.values()].some(({ range }) => range);
}

export function topOf(
  modules: ReadonlyMap<string, Module>,
  library: { readonly modules: ReadonlyMap<string, Module>; knows(name: string): boolean },
  wanted: string | undefined,
  builder: CircuitBuilder,
): Module {
  const used = new Set([...modules.values(), ...library.modules.values()].flatMap(instancesOf).map(({ type }) => type));
  for (const { fault, name } of modules.values())
    for (const word of fault?.words ?? []) if (word !== name) used.add(word);
  const unused = [...modules.values()].filter(({ name }) => !used.has(name));
  const blocks = unused.filter(
    (module) => !isFlipFlop(module) && !(isBlackBox(module) && library.knows(module.name)) && !module.table,
  );
  // An included file may hold a whole library.
  const own = blocks.filter(({ file }) => file === undefined);
  const designs = own.length > 0 ? own : blocks;
  const [first, second] = designs.length > 0 ? designs : unused;
  const top =
    wanted === undefined
      ? second
        ? undefined
        : (first ?? [...modules.values()][0])
      : (modules.get(wanted) ?? library.modules.get(wanted));
  if (top) return top;
  const cause = wanted === undefined ? "several modules could be the top one" : `there is no module ${quoted(wanted)}`;
  throw builder.error(
    `${cause}. Choose among ${listed(unused.map(({ name }) => printable(name)))} with --top NAME`,
    second ?? first,
  );
}

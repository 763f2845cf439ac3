/** The limits on a design of nested modules or models. */
import { type CircuitBuilder, MOST_NODES, type Position } from "../../circuit/builder.js";
import { formatNumber, printable } from "../../support/words.js";

const MOST_LEVELS = 200;

/**
 * Counts before anything is built, since a few nested parts can stand for billions of gates. `count` gives a part's
 * nets and gates, and is called once for each part in use.
 */
export function checkHierarchy<Part extends Position & { readonly name: string }>(
  builder: CircuitBuilder,
  noun: "module" | "model",
  top: Part,
  count: (part: Part, sizeOf: (inner: Part) => number) => number,
): void {
  const sizes = new Map<Part, number>();
  const path: Part[] = [];
  const sizeOf = (part: Part): number => {
    if (path.includes(part)) throw builder.error(`${noun} ${printable(part.name)} contains itself`, part);
    if (path.length > MOST_LEVELS)
      throw builder.error(`${noun}s are nested more than ${MOST_LEVELS} deep, which is the limit`, part);
    path.push(part);
    const size = sizes.get(part) ?? count(part, sizeOf);
    path.pop();
    sizes.set(part, size);
    return size;
  };
  if (sizeOf(top) > MOST_NODES)
    throw builder.error(
      `flattened, ${printable(top.name)} has more than ${formatNumber(MOST_NODES)} nets and gates, which is the limit`,
      top,
    );
}

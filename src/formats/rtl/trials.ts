/** Many edits in one synthesis: each expression becomes a choice among its edits, and marks spell the number of the chosen. */

import { groupBy, range } from "../../support/collections.js";
import type { Cursor } from "./cursor.js";
import type { Edit } from "./edits.js";
import type { Marker } from "./marking.js";
import { markOf } from "./sites.js";

export class Trials {
  /** For each edit, the names of the sites that must be 1 for it. With none, the source is as it was. */
  readonly selects = new Map<Edit, string[]>();

  constructor(
    private readonly cursor: Cursor,
    private readonly edits: readonly Edit[],
  ) {}

  readonly marker: Marker = (module, out, sites) => {
    for (const [target, edits] of groupBy(this.edits, (edit) => edit.target)) {
      if (target.module !== module) continue;
      const { value, isTest } = target;
      const bits = range(0, edits.length.toString(2).length).map((bit) =>
        sites.add("missing", value, `${value.to}.${bit}`),
      );
      const textOf = (number: number): string =>
        `${isTest ? "|" : ""}(${range(value.from, value.to)
          .map((at) => `${edits[number - 1]?.texts.get(at) ?? this.cursor.textAt(at)} `)
          .join("")})`;
      const choice = (first: number, bit: number): string => {
        if (bit < 0) return textOf(first);
        const low = choice(first, bit - 1);
        return first + 2 ** bit > edits.length
          ? low
          : `((1'b0 ${markOf(bits[bit])}) ? ${choice(first + 2 ** bit, bit - 1)} : ${low})`;
      };
      out.replace(value, choice(0, bits.length - 1));
      for (const [i, edit] of edits.entries())
        this.selects.set(
          edit,
          bits.flatMap((site, bit) => (((i + 1) >> bit) & 1 ? sites.all[site].name : [])),
        );
    }
  };
}

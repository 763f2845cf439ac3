import type { Group } from "../answer/group.js";

/** What a search is asked for. */
export interface Goal {
  readonly mode: "smallest" | "all" | "any-order" | "first";
  readonly maxSize: number;
  /** The most rows that will be used. A search may stop counting once it has more. */
  readonly limit: number;
  rowsOf(group: Group): bigint;
}

/** Whether smaller diagnoses must come before larger ones. */
export const isInOrder = ({ mode, maxSize }: Goal): boolean =>
  mode === "smallest" || mode === "all" || maxSize !== Infinity;

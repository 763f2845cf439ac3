import type { Goal } from "../question/goal.js";
import type { Group } from "./group.js";

/** Groups that are worked out only if they are needed. */
type Later = () => readonly Group[] | Promise<readonly Group[]>;

/** Ends a count that has cost more than its rows are worth. */
export class Enough extends Error {}

/** The solver effort that a count may take for each row that was asked for. */
const EFFORT_PER_ROW = 20_000;
const MOST_KEPT = 200_000;

/** The smallest diagnoses met on the way to the whole answer. They are the result if the search is cut short. */
export class PartialList {
  private readonly found = new Map<string, Later>();
  private readonly uncounted: Later[] = [];
  private rows = 0n;

  constructor(private readonly goal: Goal) {}

  /**
   * Keeps the groups that `gates` stand for; those of different `gates` must not overlap. Throws `Enough` if there
   * are more rows than the limit and `effort` has passed their budget.
   */
  async add(gates: readonly number[], effort: number, groups: Later): Promise<void> {
    const { limit, rowsOf } = this.goal;
    const key = gates.join();
    if (!this.found.has(key) && this.found.size < MOST_KEPT) {
      this.found.set(key, groups);
      this.uncounted.push(groups);
    }
    if (effort <= limit * EFFORT_PER_ROW) return;
    for (const later of this.uncounted.splice(0)) for (const group of await later()) this.rows += rowsOf(group);
    if (this.rows > limit) throw new Enough();
  }

  /** Keeps this group if there is no other. Nothing may be added afterwards. */
  ensureSome(group: Group): void {
    if (this.found.size === 0) this.found.set("", () => [group]);
  }

  async *groups(): AsyncGenerator<Group> {
    for (const groups of this.found.values()) yield* await groups();
  }
}

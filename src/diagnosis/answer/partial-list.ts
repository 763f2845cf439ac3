import type { Goal } from "../question/goal.js";
import type { Group } from "./group.js";

/** Groups that are worked out only if they are needed. */
type Later = () => readonly Group[] | Promise<readonly Group[]>;

/** Ends a count that has cost more than its rows are worth. */
export class Enough extends Error {}

/** The solver effort that a count may take for each row that was asked for, after the first. */
const EFFORT_PER_ROW = 20_000;
const MOST_KEPT = 200_000;

/** The smallest diagnoses met on the way to the whole answer. They are the result if the search is cut short. */
export class PartialList {
  private readonly found = new Map<string, Later>();
  private readonly uncounted: Later[] = [];
  private rows = 0n;
  private effort = 0;

  constructor(private readonly goal: Goal) {}

  /** Keeps the groups that `gates` stand for; those of different `gates` must not overlap. */
  add(gates: readonly number[], groups: Later): void {
    const key = gates.join();
    if (this.found.has(key) || this.found.size >= MOST_KEPT) return;
    this.found.set(key, groups);
    this.uncounted.push(groups);
  }

  /** Throws `Enough` if there are more rows than the limit, and the effort since the first has passed their budget. */
  async spend(effort: number): Promise<void> {
    const { limit, rowsOf } = this.goal;
    if (this.found.size > 0) this.effort += effort;
    if (this.effort <= (limit - 1) * EFFORT_PER_ROW) return;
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

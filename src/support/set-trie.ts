/** Sets of integers, each given in ascending order, for asking whether one lies within another set. */
export class SetTrie {
  private children?: Map<number, SetTrie>;
  private isEnd = false;

  add(set: readonly number[], from = 0): void {
    if (from === set.length) {
      this.isEnd = true;
      return;
    }
    this.children ??= new Map();
    if (!this.children.has(set[from])) this.children.set(set[from], new SetTrie());
    this.children.get(set[from])?.add(set, from + 1);
  }

  hasSubsetOf(set: readonly number[], from = 0): boolean {
    if (this.isEnd) return true;
    for (let i = from; this.children && i < set.length; i++)
      if (this.children.get(set[i])?.hasSubsetOf(set, i + 1)) return true;
    return false;
  }
}

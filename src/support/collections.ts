/** Integer containers for the hot paths. */

export const ascending = (a: number, b: number): number => a - b;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** `from`, `from + 1`, … up to but without `to`. */
export function range(from: number, to: number): number[] {
  const numbers: number[] = [];
  for (let number = from; number < to; number++) numbers.push(number);
  return numbers;
}

/** From `left` to `right`, upwards or downwards, with both. */
export const indicesFrom = (left: number, right: number): number[] =>
  range(0, Math.abs(left - right) + 1).map((step) => left + step * Math.sign(right - left));

export function compareLists(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

/** Appends `item` to the list under `key`. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The items under their keys, in the order in which those first come. */
export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** A growing list of 32-bit integers. */
export class IntList {
  data: Int32Array = new Int32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.data.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[this.length++] = value;
  }

  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }
}

/** Lists of integers in two flat arrays: list `i` is `items[start[i]]` up to `items[start[i + 1]]`. */
export interface Adjacency {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Builds `size` lists. `each` is called twice and must name the same pairs both times. */
export function adjacency(size: number, each: (link: (list: number, item: number) => void) => void): Adjacency {
  const start = new Int32Array(size + 1);
  each((list) => {
    start[list + 1]++;
  });
  for (let i = 0; i < size; i++) start[i + 1] += start[i];
  const items = new Int32Array(start[size]);
  const next = start.slice();
  each((list, item) => {
    items[next[list]++] = item;
  });
  return { start, items };
}

/** For lists of the numbers of lists: those in which each one is, in their order. */
export function reversed(lists: Adjacency): Adjacency {
  const size = lists.start.length - 1;
  const [start, items] = [new Int32Array(size + 2), new Int32Array(lists.start[size])];
  for (let at = 0; at < items.length; at++) start[lists.items[at] + 2]++;
  for (let i = 2; i < start.length; i++) start[i] += start[i - 1];
  for (let list = 0; list < size; list++)
    for (let at = lists.start[list]; at < lists.start[list + 1]; at++) items[start[lists.items[at] + 1]++] = list;
  return { start: start.subarray(0, size + 1), items };
}

export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size);
    for (let i = 0; i < size; i++) this.parent[i] = i;
  }

  find(item: number): number {
    const parent = this.parent;
    let at = item;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  join(a: number, b: number): void {
    this.parent[this.find(a)] = this.find(b);
  }
}

/**
 * Decision diagrams over levels 0, 1, …, from the root down. One store holds two kinds: a function (Bryant, 1986), where
 * a level that a path skips may have either value, and a family of sets (Minato, 1993), where it is absent.
 */

export type Node = number;

/** As a family, `NONE` has no set and `ALL` has only the empty one. */
export const NONE: Node = 0;
export const ALL: Node = 1;

/** The diagrams have outgrown their budget. */
export class TooLarge extends Error {}

const [AND, OR, MINIMAL, NOT_ABOVE, EXISTS] = [1, 2, 3, 4, 5];
const BELOW_EVERY_LEVEL = 2 ** 30;

const hash = (a: number, b: number, c: number): number => {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
};

export class Diagrams {
  /** The steps that may still be taken. Each makes at most one node. */
  steps = 0;
  /** For each node its level, its low and its high child. */
  private nodes = new Int32Array(3 << 10);
  private count = 2;
  private table = new Int32Array(1 << 11);
  /** Results that may be overwritten: an operation, its two arguments, and the node that it gave. */
  private cache = new Int32Array(4 << 10);

  constructor() {
    this.nodes[3 * NONE] = this.nodes[3 * ALL] = BELOW_EVERY_LEVEL;
  }

  level(node: Node): number {
    return this.nodes[3 * node];
  }

  low(node: Node): Node {
    return this.nodes[3 * node + 1];
  }

  high(node: Node): Node {
    return this.nodes[3 * node + 2];
  }

  /** The function that is `high` where the level is true, and otherwise `low`. Both lie below the level. */
  choice(level: number, low: Node, high: Node): Node {
    return low === high ? low : this.node(level, low, high);
  }

  and(f: Node, g: Node): Node {
    return this.join(AND, f, g);
  }

  /** `values` are by level. */
  holds(f: Node, values: Uint8Array): boolean {
    const { nodes } = this;
    let node = f;
    while (node > ALL) node = nodes[3 * node + 1 + values[nodes[3 * node]]];
    return node === ALL;
  }

  /** Where some value of the level makes both true. */
  someValue(level: number, f: Node, g: Node): Node {
    if (f === NONE || g === NONE) return NONE;
    const top = Math.min(this.level(f), this.level(g));
    if (top > level) return this.and(f, g);
    const known = this.recall(EXISTS + level, f, g);
    if (known >= 0) return known;
    const low = this.someValue(level, this.branch(f, top, 1), this.branch(g, top, 1));
    const high = this.someValue(level, this.branch(f, top, 2), this.branch(g, top, 2));
    return this.keep(EXISTS + level, f, g, top === level ? this.join(OR, low, high) : this.choice(top, low, high));
  }

  /** The family of a function's minimal models, after Rauzy (1993). */
  minimal(f: Node): Node {
    if (f <= ALL) return f;
    const known = this.recall(MINIMAL, f, 0);
    if (known >= 0) return known;
    const without = this.minimal(this.low(f));
    const within = this.notAbove(this.minimal(this.high(f)), without);
    return this.keep(MINIMAL, f, 0, this.family(this.level(f), without, within));
  }

  /** The sets of one family that contain no set of the other. */
  private notAbove(sets: Node, others: Node): Node {
    if (others === NONE || sets === NONE) return sets;
    if (others === ALL || sets === others) return NONE;
    const known = this.recall(NOT_ABOVE, sets, others);
    if (known >= 0) return known;
    const top = this.level(sets);
    if (this.level(others) < top) return this.keep(NOT_ABOVE, sets, others, this.notAbove(sets, this.low(others)));
    const isShared = this.level(others) === top;
    const lacking = isShared ? this.low(others) : others;
    const high = this.notAbove(this.notAbove(this.high(sets), isShared ? this.high(others) : NONE), lacking);
    return this.keep(NOT_ABOVE, sets, others, this.family(top, this.notAbove(this.low(sets), lacking), high));
  }

  private join(operation: number, f: Node, g: Node): Node {
    if (f > g) return this.join(operation, g, f);
    if (f <= ALL) return (f === ALL) === (operation === AND) ? g : f;
    if (f === g) return f;
    const known = this.recall(operation, f, g);
    if (known >= 0) return known;
    const top = Math.min(this.level(f), this.level(g));
    const low = this.join(operation, this.branch(f, top, 1), this.branch(g, top, 1));
    const high = this.join(operation, this.branch(f, top, 2), this.branch(g, top, 2));
    return this.keep(operation, f, g, this.choice(top, low, high));
  }

  private branch(f: Node, level: number, child: 1 | 2): Node {
    return this.nodes[3 * f] === level ? this.nodes[3 * f + child] : f;
  }

  private family(level: number, without: Node, within: Node): Node {
    return within === NONE ? without : this.node(level, without, within);
  }

  private recall(operation: number, f: Node, g: Node): Node {
    const { cache } = this;
    const at = (hash(operation, f, g) << 2) & (cache.length - 1);
    if (cache[at] === operation && cache[at + 1] === f && cache[at + 2] === g) return cache[at + 3];
    if (--this.steps < 0) throw new TooLarge();
    return -1;
  }

  private keep(operation: number, f: Node, g: Node, result: Node): Node {
    const { cache } = this;
    const at = (hash(operation, f, g) << 2) & (cache.length - 1);
    cache[at] = operation;
    cache[at + 1] = f;
    cache[at + 2] = g;
    cache[at + 3] = result;
    return result;
  }

  private node(level: number, low: Node, high: Node): Node {
    if (3 * this.count === this.nodes.length) this.grow();
    const { nodes, table } = this;
    const at = this.slotOf(level, low, high);
    if (table[at] !== 0) return table[at];
    nodes[3 * this.count] = level;
    nodes[3 * this.count + 1] = low;
    nodes[3 * this.count + 2] = high;
    table[at] = this.count;
    return this.count++;
  }

  private slotOf(level: number, low: Node, high: Node): number {
    const { nodes, table } = this;
    for (let at = hash(level, low, high) & (table.length - 1); ; at = (at + 1) & (table.length - 1)) {
      const own = 3 * table[at];
      if (own === 0 || (nodes[own] === level && nodes[own + 1] === low && nodes[own + 2] === high)) return at;
    }
  }

  private grow(): void {
    const nodes = new Int32Array(2 * this.nodes.length);
    nodes.set(this.nodes);
    this.nodes = nodes;
    this.table = new Int32Array(2 * this.table.length);
    this.cache = new Int32Array(2 * this.cache.length);
    for (let node = 2; node < this.count; node++)
      this.table[this.slotOf(this.level(node), this.low(node), this.high(node))] = node;
  }
}

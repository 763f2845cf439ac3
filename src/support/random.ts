/** A seeded generator (sfc32). What a seed produces is part of the product: users publish their seeds. */
export class Random {
  private a = 0x9e3779b9;
  private b: number;
  private c: number;
  private counter = 1;

  /** `stream` separates uses of one seed, so that each instance of an experiment can be drawn alone. */
  constructor(seed: number, stream = "") {
    this.b = seed | 0;
    this.c = Math.floor(seed / 2 ** 32) | 0;
    for (let i = 0; i < stream.length; i++) this.a = Math.imul(this.a ^ stream.charCodeAt(i), 0x01000193);
    for (let i = 0; i < 15; i++) this.word();
  }

  /** 32 random bits. */
  word(): number {
    const result = (this.a + this.b + this.counter++) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result;
  }

  /** The top bit of each of the next words. It is `word` again with the state in registers. */
  bits(count: number): Uint8Array {
    const bits = new Uint8Array(count);
    let a = this.a | 0;
    let b = this.b | 0;
    let c = this.c | 0;
    let counter = this.counter | 0;
    for (let i = 0; i < count; i++) {
      const result = (((a + b) | 0) + counter) | 0;
      counter = (counter + 1) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + result) | 0;
      bits[i] = result >>> 31;
    }
    Object.assign(this, { a, b, c, counter });
    return bits;
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    return (this.word() >>> 0) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  pick<T>(items: ArrayLike<T>): T {
    return items[this.below(items.length)];
  }

  /** `count` different items, in random order. */
  sample<T>(items: Iterable<T>, count: number): T[] {
    const pool = [...items];
    for (let i = 0; i < count; i++) {
      const j = i + this.below(pool.length - i);
      [pool[i], pool[j]] = [pool[j], pool[i]];
    }
    return pool.slice(0, count);
  }
}

/**
 * The flip-flops' state in each lane as a key of `width` words, and back. A row has a bit for each lane, so both ways
 * are transpositions. With three values a lane has two bits in a row, and its key two words for every 32 flip-flops.
 */
import { int, row, setInt, values } from "./memory";
import { ternary } from "./ternary";

export let width: i32 = 0;
export let keys: usize = 0;
let tile: usize = 0;

/** Lays out the keys for so many lanes from `base`, and returns where they end. */
export function placeKeys(base: usize, lanes: i32, flipFlops: i32): usize {
  width = ((flipFlops + 31) >> 5) << (<i32>ternary);
  tile = base;
  keys = tile + 512;
  return keys + 4 * <usize>((lanes + 128) * width);
}

/** The byte of a row at which the 64 lanes around this one begin. */
export function offsetOf(lane: i32): usize {
  return (<usize>(lane >> 6)) << (ternary ? 4 : 3);
}

/** Mirrors four tiles of 32 by 32 bits on their diagonals (Warren, Hacker's Delight, 7-3). */
function transpose(): void {
  for (let step = 16, mask = 0xffff; step > 0; step >>= 1, mask ^= mask << step) {
    const masks = i32x4.splat(mask);
    for (let line = 0; line < 32; line = (line + step + 1) & ~step) {
      const low = tile + 16 * <usize>line;
      const high = low + 16 * <usize>step;
      const swap = v128.and(v128.xor(i32x4.shr_u(v128.load(low), step), v128.load(high)), masks);
      v128.store(low, v128.xor(v128.load(low), i32x4.shl(swap, step)));
      v128.store(high, v128.xor(v128.load(high), swap));
    }
  }
}

export function isSameKey(a: i32, b: i32): bool {
  for (let word = 0; word < width; word++)
    if (int(keys, a * width + word) !== int(keys, b * width + word)) return false;
  return true;
}

/** Gives lane 0 the key of these values, a byte for each flip-flop. In two values, one that is unknown is 0. */
export function setFirstKey(state: usize, count: i32): void {
  memory.fill(keys, 0, 4 * width);
  for (let i = 0; i < count; i++) {
    const value = <i32>load<u8>(state + <usize>i);
    const word = (i >> 5) << (<i32>ternary);
    if (value === 1) setInt(keys, word, int(keys, word) | (1 << i));
    if (ternary && value > 0) setInt(keys, word + 1, int(keys, word + 1) | (1 << i));
  }
}

/** Makes the keys of the first `used` lanes from the rows of the `nets`. */
export function gatherKeys(nets: usize, count: i32, used: i32): void {
  const perBlock = ternary ? 64 : 128;
  for (let first = 0, at: usize = 0; first < used; first += perBlock, at += 16)
    for (let group = 0; 32 * group < count; group++) {
      for (let i = 0; i < 32; i++)
        v128.store(
          tile + 16 * <usize>i,
          32 * group + i < count ? v128.load(row(values, int(nets, 32 * group + i)) + at) : i32x4.splat(0),
        );
      transpose();
      for (let part = 0; part < 4; part++) {
        const lane = first + 32 * (ternary ? part & 1 : part);
        const word = ternary ? 2 * group + (part >> 1) : group;
        for (let i = 0, last = min(32, used - lane); i < last; i++)
          setInt(keys, (lane + i) * width + word, int(tile, 4 * i + part));
      }
    }
}

/** Fills the rows of the `nets`, where each of the first `used` lanes gets the key of the lane in `sources`. */
export function spreadKeys(nets: usize, count: i32, sources: usize, used: i32): void {
  const perBlock = ternary ? 64 : 128;
  for (let first = 0, at: usize = 0; first < used; first += perBlock, at += 16)
    for (let group = 0; 32 * group < count; group++) {
      for (let part = 0; part < 4; part++) {
        const lane = first + 32 * (ternary ? part & 1 : part);
        const word = ternary ? 2 * group + (part >> 1) : group;
        for (let i = 0, last = min(32, used - lane); i < last; i++)
          setInt(tile, 4 * i + part, int(keys, int(sources, lane + i) * width + word));
      }
      transpose();
      for (let i = 0; i < 32 && 32 * group + i < count; i++)
        v128.store(row(values, int(nets, 32 * group + i)) + at, v128.load(tile + 16 * <usize>i));
    }
}

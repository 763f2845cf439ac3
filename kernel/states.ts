/**
 * Sets of flip-flop states, a lane for each. Between two cycles each lane's state is a key of `width` words, so that
 * equal ones can be dropped and the rest dealt out to new lanes. A lane's cost is how often a gate misbehaved on its way.
 */
import { byte, int, row, setByte, setInt, values } from "./memory";

const COSTS = 256;

let width: i32 = 0;
let keys: usize = 0;
let costs: usize = 0;
let keptCosts: usize = 0;
let table: usize = 0;
let tile: usize = 0;
let counts: usize = 0;

/** Lays out the work space for so many lanes and flip-flops from `base`, and returns where it ends. */
export function placeStates(base: usize, lanes: i32, flipFlops: i32): usize {
  width = (flipFlops + 31) >> 5;
  keys = base;
  table = keys + 4 * <usize>(lanes * width);
  tile = table + 8 * <usize>lanes;
  counts = tile + 128;
  costs = counts + 4 * COSTS;
  keptCosts = costs + <usize>lanes;
  return keptCosts + <usize>lanes;
}

/** Mirrors the 32 by 32 bits of the tile on its diagonal (Warren, Hacker's Delight, 7-3). */
function transpose(): void {
  for (let step = 16, mask = 0xffff; step > 0; step >>= 1, mask ^= mask << step) {
    for (let line = 0; line < 32; line = (line + step + 1) & ~step) {
      const swap = ((int(tile, line) >>> step) ^ int(tile, line + step)) & mask;
      setInt(tile, line, int(tile, line) ^ (swap << step));
      setInt(tile, line + step, int(tile, line + step) ^ swap);
    }
  }
}

function isSameKey(a: i32, b: i32): bool {
  for (let word = 0; word < width; word++)
    if (int(keys, a * width + word) !== int(keys, b * width + word)) return false;
  return true;
}

export function clearCosts(): void {
  memory.fill(costs, 0, keptCosts - costs);
}

/** Lists in `out` one lane for each state that the `nets` hold, among the first `used` that are not `dead`. Returns how many. */
export function distinctStates(nets: usize, count: i32, used: i32, dead: usize, out: usize): i32 {
  for (let first = 0; first < used; first += 32) {
    for (let word = 0; word < width && int(dead, first >> 5) !== -1; word++) {
      for (let i = 0; i < 32; i++)
        setInt(tile, i, 32 * word + i < count ? int(row(values, int(nets, 32 * word + i)), first >> 5) : 0);
      transpose();
      for (let i = 0; i < 32; i++) setInt(keys, (first + i) * width + word, int(tile, i));
    }
  }
  const shift = clz(2 * used - 1);
  const last = <i32>(<u32>-1 >>> shift);
  memory.fill(table, 255, 4 * (last + 1));
  let found = 0;
  for (let lane = 0; lane < used; lane++) {
    if ((int(dead, lane >> 5) >>> lane) & 1) continue;
    let hash = 0;
    for (let word = 0; word < width; word++) hash = (rotl(hash, 15) ^ int(keys, lane * width + word)) * 0x3d4d51cb;
    let slot = hash >>> shift;
    while (int(table, slot) >= 0 && !isSameKey(int(out, int(table, slot)), lane)) slot = (slot + 1) & last;
    if (int(table, slot) < 0) setInt(table, slot, found++);
    else if (byte(costs, int(out, int(table, slot))) <= byte(costs, lane)) continue;
    setInt(out, int(table, slot), lane);
  }
  return found;
}

/** Keeps `most` of the listed lanes, the cheapest, and among equals some evenly spread. */
export function thinStates(list: usize, count: i32, most: i32): void {
  memory.fill(counts, 0, 4 * COSTS);
  for (let i = 0; i < count; i++) setInt(counts, byte(costs, int(list, i)), int(counts, byte(costs, int(list, i))) + 1);
  let dearest = 0;
  let room = most;
  while (int(counts, dearest) < room) room -= int(counts, dearest++);
  for (let i = 0, kept = 0, credit = 0; i < count; i++) {
    const cost = byte(costs, int(list, i));
    if (cost === dearest) credit += room;
    if (cost > dearest || (cost === dearest && credit < int(counts, dearest))) continue;
    if (cost === dearest) credit -= int(counts, dearest);
    setInt(list, kept++, int(list, i));
  }
}

/** Gives each listed state `1 << choiceBits` lanes in the rows of `nets`. In the first of them no gate misbehaves. */
export function dealStates(nets: usize, count: i32, list: usize, states: i32, choiceBits: i32): void {
  const used = states << choiceBits;
  for (let i = 0; i < states; i++) setByte(keptCosts, i, byte(costs, int(list, i)));
  for (let lane = 0; lane < used; lane++)
    setByte(
      costs,
      lane,
      min(COSTS - 1, byte(keptCosts, lane >> choiceBits) + <i32>((lane & ((1 << choiceBits) - 1)) !== 0)),
    );
  for (let first = 0; first < used; first += 32) {
    for (let word = 0; word < width; word++) {
      for (let i = 0; i < 32; i++)
        setInt(tile, i, int(keys, int(list, min(first + i, used - 1) >> choiceBits) * width + word));
      transpose();
      for (let i = 0; i < 32 && 32 * word + i < count; i++)
        setInt(row(values, int(nets, 32 * word + i)), first >> 5, int(tile, i));
    }
  }
}

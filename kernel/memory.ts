/**
 * The kernel's view of a circuit. This folder is AssemblyScript, which `scripts/kernel.js` compiles to WebAssembly.
 *
 * A row holds one bit for each of many vectors, in 128-bit blocks. The caller lays out the memory and fills in the
 * netlist; `src/simulation/wide/simulator.ts` says what each array holds.
 */

export const OR = 2;
export const XOR = 4;

// The caller sets these, so none is a constant.
export let size: i32 = 0;
export let inputCount: i32 = 0;
export let probeCount: i32 = 0;
/** Bytes in a row. */
export let stride: usize = 0;

export let op: usize = 0;
export let live: usize = 0;
export let faninStart: usize = 0;
export let fanin: usize = 0;
export let fanoutStart: usize = 0;
export let fanout: usize = 0;
export let probeOf: usize = 0;
export let probeNets: usize = 0;
export let forceOf: usize = 0;
export let forces: usize = 0;
export let values: usize = 0;
export let readings: usize = 0;
export let lanes: usize = 0;
export let scratch: usize = 0;
export let waiting: usize = 0;
export let before: usize = 0;
export let touched: usize = 0;
export let marks: usize = 0;
export let reach: usize = 0;

export function int(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function byte(array: usize, index: i32): i32 {
  return load<u8>(array + <usize>index);
}

export function setByte(array: usize, index: i32, value: i32): void {
  store<u8>(array + <usize>index, value);
}

export function row(array: usize, index: i32): usize {
  return array + <usize>index * stride;
}

/** The lanes in which a probe was measured, what it read, and where its gate gives something else. */
export function knownRow(probe: i32): usize {
  return row(readings, 2 * probe);
}

export function readRow(probe: i32): usize {
  return row(readings, 2 * probe + 1);
}

export function wrongRow(probe: i32): usize {
  return row(values, size + probe);
}

export function countBits(from: usize, bytes: usize): i32 {
  let count: u64 = 0;
  for (let at: usize = 0; at < bytes; at += 8) count += popcnt(load<u64>(from + at));
  return <i32>count;
}

/** Faster than the built-in copy and fill on rows, which are short. */
export function copy(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
}

export function clear(to: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, i32x4.splat(0));
}

export function isClear(from: usize, bytes: usize): bool {
  for (let at: usize = 0; at < bytes; at += 16) if (v128.any_true(v128.load(from + at))) return false;
  return true;
}

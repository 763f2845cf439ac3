/**
 * The fail logs of many faults, each kept as a 64-bit hash to which every failure adds. Among a million logs, the chance that
 * two different ones share a hash is about one in thirty million.
 */

import { groupBy } from "../support/collections.js";
import type { FaultSimulator } from "./fault-simulator.js";

function mixed(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

export class Logs {
  /** 1 for a fault that has failed. */
  readonly detected: Uint8Array;
  private readonly hashes: Int32Array;

  constructor(faults: number) {
    [this.detected, this.hashes] = [new Uint8Array(faults), new Int32Array(2 * faults)];
  }

  /** The fault makes `place` fail at `time`, in a way that `bits` spells. */
  add(fault: number, time: number, place: number, bits: number): void {
    const { hashes } = this;
    this.detected[fault] = 1;
    hashes[2 * fault] += mixed(mixed(mixed(time + 0x1b873593) + place) + bits);
    hashes[2 * fault + 1] += mixed(mixed(mixed(bits + 0x27d4eb2f) + time) + place);
  }

  /** What the faults show in the simulator's lanes. Each call needs another `time`. */
  record(simulator: FaultSimulator, faults: ArrayLike<number>, time: number): void {
    const { wrong } = simulator;
    simulator.each(faults, (fault, lanes) => {
      const { data, length } = wrong;
      for (let at = 0; at < length; at += 2)
        if (data[at + 1] & lanes) this.add(fault, time, data[at], data[at + 1] & lanes);
    });
  }

  withoutLoners(faults: readonly number[]): number[] {
    const loners = new Set(this.classes(faults).flatMap((group) => (group.length === 1 ? group : [])));
    return faults.filter((fault) => !loners.has(fault));
  }

  /** The faults that have failed, in groups with one log each. */
  classes(faults: Iterable<number>): number[][] {
    const failed = [...faults].filter((fault) => this.detected[fault]);
    return [...groupBy(failed, (fault) => `${this.hashes[2 * fault]} ${this.hashes[2 * fault + 1]}`).values()];
  }
}

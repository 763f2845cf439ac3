/** For every net at once, what a fault on it would mend and break. `kernel/gains.ts` has the method. */

import type { Watch } from "../../support/watch.js";
import type { WideSimulator } from "./simulator.js";

const FIELDS = 5;
const STEPS_BETWEEN_PAUSES = 300_000;

export class Gains {
  private readonly out: number;

  /** With `onlyMending` it is much quicker, and `breaks` means nothing. */
  constructor(
    private readonly simulator: WideSimulator,
    private readonly onlyMending = false,
  ) {
    const { arena, kernel, circuit } = simulator;
    arena.place(kernel.placeGains);
    this.out = arena.reserve(4 * FIELDS * circuit.size);
  }

  /** For the simulator's present state. A net that can mend nothing may be given as breaking nothing. */
  async update(watch: Watch): Promise<void> {
    const { kernel, circuit } = this.simulator;
    kernel.propagate();
    kernel.beginGains(this.out);
    for (let stem = 0; stem < circuit.size; ) {
      stem = kernel.gains(this.out, stem, STEPS_BETWEEN_PAUSES, Number(this.onlyMending));
      if (watch.due) await watch.pause();
    }
  }

  /** The wrong bits that go if the net is inverted wherever it is `value`. */
  mends(net: number, value: number): number {
    return this.simulator.arena.ints[(this.out >> 2) + FIELDS * net + 2 * value];
  }

  /** Those that appear. */
  breaks(net: number, value: number): number {
    return this.simulator.arena.ints[(this.out >> 2) + FIELDS * net + 2 * value + 1];
  }

  /** How many fewer wrong bits there are if the net is inverted on just the vectors where that helps. */
  best(net: number): number {
    return this.simulator.arena.ints[(this.out >> 2) + FIELDS * net + 4];
  }
}

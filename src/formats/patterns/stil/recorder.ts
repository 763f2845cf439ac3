/** Sorts what the tester does into scan patterns: a load, inputs, measured outputs, at most one pulse, an unload. */

import { UNKNOWN } from "../../../circuit/circuit.js";
import { printable } from "../../../support/words.js";
import type { UnloadOrder } from "../../../tester/cycle-map.js";
import { FLOATING } from "../../../tester/patterns.js";
import { checkTableSize } from "../table.js";
import type { DeclaredChain } from "./chains.js";
import type { Waveform } from "./signals.js";
import { PatternStore } from "./store.js";
import type { At, Refuse } from "./syntax.js";

/** A pattern that is still in the chains. */
interface Open {
  readonly at: At;
  readonly label?: number;
  readonly start: number;
  hasLevels: boolean;
  /** Whether some output has been compared with 0 or 1. */
  isMeasured: boolean;
  pulsed: readonly number[];
  firstStrobe: number;
  lastStrobe: number;
  unload: number;
  order?: UnloadOrder;
}

/** One call that shifts. */
export interface Shifting {
  readonly loads: boolean;
  readonly unloads: boolean;
  readonly start: number;
  readonly order: UnloadOrder;
  /** Writes a chain's bits from this index on, if the call has any for it. */
  write(chain: number, side: "level" | "expected", row: Uint8Array, first: number): void;
}

export class Recorder {
  readonly store: PatternStore;
  private open?: Open;
  private label?: number;
  /** The values of the open pattern. */
  private row?: Uint8Array;

  constructor(
    private readonly signals: number,
    private readonly chains: readonly DeclaredChain[],
    private readonly refuse: Refuse,
  ) {
    this.store = new PatternStore(signals, chains);
  }

  labelNext(label: number): void {
    this.label = label;
  }

  shift(shifting: Shifting, at: At): void {
    const { open, store, chains } = this;
    if (shifting.unloads) {
      const row = open ? (this.row as Uint8Array) : this.blankRow(at);
      for (let chain = 0; chain < chains.length; chain++) shifting.write(chain, "expected", row, store.unloads[chain]);
      if (open) [open.unload, open.order] = [shifting.start, shifting.order];
      else if (row.some((bit) => (bit & UNKNOWN) === 0))
        this.refuse("this unload expects values, but no pattern has been loaded", at);
    }
    this.close();
    if (!shifting.loads) return;
    const row = this.start(at, shifting.start);
    for (let chain = 0; chain < chains.length; chain++) shifting.write(chain, "level", row, store.loads[chain]);
  }

  /** A load that nothing follows only serves to push the last pattern out. */
  close(): void {
    const { open, store } = this;
    this.open = undefined;
    if (!open || !(open.hasLevels || open.order)) return;
    store.add(this.row as Uint8Array, open.pulsed, open.label ?? -1, open.at);
    store.cycles.add(open);
  }

  /** One cycle outside shifting, with each signal's driving and comparing waveform. */
  cycle(drives: readonly Waveform[], compares: readonly Waveform[], cycle: number, at: At): void {
    const { signals, store } = this;
    const hasChains = this.chains.length > 0;
    const pulsed: number[] = [];
    let strobes = false;
    for (let signal = 0; signal < signals; signal++) {
      if (drives[signal].pulses > 0) pulsed.push(signal);
      strobes ||= (compares[signal].expected & UNKNOWN) === 0;
    }
    // Without loads to go by, a label or another measurement starts a pattern.
    const measuresAgain = strobes && (this.open?.label === undefined || this.open.isMeasured);
    if (!hasChains && (this.label !== undefined || measuresAgain)) this.start(at, cycle);
    const { open } = this;
    const row = this.row as Uint8Array;
    if (pulsed.length > 0 || strobes) {
      // Before the first load, the chip is only being set up.
      if (this.label !== undefined && hasChains && (strobes || open || store.count > 0))
        this.refuse(`pattern ${this.label} loads no scan chain, and sequential patterns are not supported`, at);
      if (open) this.check(open, drives, compares, pulsed, at);
    } else if (open && (open.isMeasured || open.pulsed.length > 0)) return;
    if (!open) return;
    for (let signal = 0; signal < signals; signal++) {
      const { expected } = compares[signal];
      row[signal] = drives[signal].level;
      if (expected === UNKNOWN) continue;
      if (expected !== FLOATING || row[store.expected + signal] === UNKNOWN) row[store.expected + signal] = expected;
      if (open.firstStrobe < 0) open.firstStrobe = cycle;
      open.lastStrobe = cycle;
    }
    open.hasLevels = true;
    if (pulsed.length > 0) open.pulsed = pulsed;
    open.isMeasured ||= strobes;
  }

  private check(
    open: Open,
    drives: readonly Waveform[],
    compares: readonly Waveform[],
    pulsed: readonly number[],
    at: At,
  ): void {
    const refuse = (what: string, wayOut = "Write basic scan patterns for stuck-at faults"): never =>
      this.refuse(`pattern ${this.store.count} ${what}. ${wayOut}`, at);
    let firstEdge = Infinity;
    for (const signal of pulsed) {
      if (drives[signal].pulses > 1 || open.pulsed.length > 0)
        refuse("has two clock pulses: transition and sequential patterns are not supported");
      firstEdge = Math.min(firstEdge, drives[signal].pulseTime);
    }
    for (const { expected, strobeTime, oddTime } of compares) {
      // A comparison with high impedance is not used, so its time does not matter.
      if (expected & UNKNOWN || (open.pulsed.length === 0 && (pulsed.length === 0 || strobeTime <= firstEdge)))
        continue;
      if (open.pulsed.length > 0 || strobeTime > firstEdge)
        refuse("does not measure its outputs before the clock pulse, which is not supported", "Strobe them earlier");
      const odd = Number.isNaN(strobeTime) ? oddTime : pulsed.map((signal) => drives[signal].oddTime).find(Boolean);
      refuse(
        `must measure its outputs before the clock pulse, and the time ${printable(odd ?? "")} cannot be worked out`,
        "Give it as a number, or name its Category in PatternExec",
      );
    }
    if (open.isMeasured && drives.some(({ level }, signal) => level !== this.row?.[signal]))
      refuse("changes its inputs after it has measured outputs, which is not supported");
  }

  private blankRow(at: At): Uint8Array {
    const { count, width } = this.store;
    checkTableSize(count + 1, width - this.signals, (reason) => this.refuse(reason, at));
    this.row ??= new Uint8Array(width);
    return this.row.fill(UNKNOWN);
  }

  private start(at: At, start: number): Uint8Array {
    this.close();
    const { label } = this;
    this.open = {
      at,
      label,
      start,
      hasLevels: false,
      isMeasured: false,
      pulsed: [],
      firstStrobe: -1,
      lastStrobe: -1,
      unload: -1,
      order: undefined,
    };
    this.label = undefined;
    return this.blankRow(at);
  }
}

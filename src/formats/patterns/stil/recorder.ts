import { UNKNOWN } from "../../../circuit/circuit.js";
import { checkTableSize } from "../table.js";
import type { Waveform } from "./signals.js";
import type { Refuse } from "./syntax.js";

export interface ScanPattern {
  readonly line: number;
  /** The number that the file gives it. */
  readonly label?: number;
  /** By chain, then by position, as at the pins. */
  readonly loads: readonly (Uint8Array | undefined)[];
  unloads?: readonly (Uint8Array | undefined)[];
  /** By signal. A pulsed one is at rest. */
  levels?: Uint8Array;
  expected?: Uint8Array;
  pulsed: readonly number[];
}

type At = { readonly line: number };

export class Recorder {
  readonly patterns: ScanPattern[] = [];
  /** Whether the last pattern is still in the chains. */
  private open?: ScanPattern;
  private label?: number;

  /** `width` is the number of values in a pattern. */
  constructor(
    private readonly hasChains: boolean,
    private readonly width: number,
    private readonly refuse: Refuse,
  ) {}

  labelNext(label: number): void {
    this.label = label;
  }

  shift(loads: ScanPattern["loads"], unloads: ScanPattern["loads"], at: At): void {
    if (this.open && unloads.some(Boolean)) this.open.unloads = unloads;
    else if (unloads.some((bits) => bits?.some((bit) => bit !== UNKNOWN)))
      this.refuse("this unload expects values, but no pattern has been loaded", at);
    this.close();
    if (loads.some(Boolean)) this.start(loads, at);
  }

  /** A load that nothing follows only serves to push the last pattern out. */
  close(): void {
    if (this.open && !this.open.levels && !this.open.unloads) this.patterns.pop();
    this.open = undefined;
  }

  /** One cycle outside shifting, with each signal's driving and comparing waveform. */
  cycle(drives: readonly Waveform[], compares: readonly Waveform[], at: At): void {
    const levels = Uint8Array.from(drives, ({ level }) => level);
    const pulsed = [...drives.keys()].filter((signal) => drives[signal].pulses > 0);
    const strobes = compares.filter(({ expected }) => expected !== UNKNOWN);
    // Without loads to go by, a label or another measurement starts a pattern.
    const measuresAgain = strobes.length > 0 && (this.open?.label === undefined || this.open.expected);
    if (!this.hasChains && (this.label !== undefined || measuresAgain)) this.start([], at);
    const pattern = this.open;
    if (pulsed.length + strobes.length === 0) {
      if (pattern && !pattern.expected && pattern.pulsed.length === 0) pattern.levels = levels;
      return;
    }
    if (this.label !== undefined && this.hasChains)
      this.refuse(`pattern ${this.label} loads no scan chain, and sequential patterns are not supported`, at);
    // Before the first load, the chip is only being set up.
    if (!pattern) return;
    const refuse = (what: string, wayOut = "Write basic scan patterns for stuck-at faults"): never =>
      this.refuse(`pattern ${this.patterns.length - 1} ${what}. ${wayOut}`, at);
    if (pulsed.some((signal) => drives[signal].pulses > 1 || pattern.pulsed.length > 0))
      refuse("has two clock pulses: transition and sequential patterns are not supported");
    const firstEdge = pulsed.reduce((time, signal) => Math.min(time, drives[signal].pulseTime), Infinity);
    if (
      strobes.some(({ strobeTime }) => pattern.pulsed.length > 0 || (pulsed.length > 0 && !(strobeTime <= firstEdge)))
    )
      refuse(
        "does not measure its outputs before the clock pulse, which is not supported",
        "Strobe them earlier, and give times as plain numbers",
      );
    if (pattern.expected && levels.some((level, signal) => level !== pattern.levels?.[signal]))
      refuse("changes its inputs after it has measured outputs, which is not supported");
    pattern.levels = levels;
    if (pulsed.length > 0) pattern.pulsed = pulsed;
    if (strobes.length === 0) return;
    const before = pattern.expected;
    pattern.expected = Uint8Array.from(compares, ({ expected }, signal) =>
      expected === UNKNOWN && before ? before[signal] : expected,
    );
  }

  private start(loads: ScanPattern["loads"], at: At): void {
    this.open = { line: at.line, label: this.label, loads, pulsed: [] };
    this.label = undefined;
    checkTableSize(this.patterns.push(this.open), this.width, (reason) => this.refuse(reason, at));
  }
}

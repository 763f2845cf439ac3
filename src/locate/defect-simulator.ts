/** A device's vectors on the wide simulator, with defects put in and taken out. */

import { UNKNOWN } from "../circuit/circuit.js";
import type { PinCircuit } from "../circuit/pins.js";
import { bitAt, countLanes, LANES, lowestLane, setBit } from "../simulation/simulate.js";
import { Gains } from "../simulation/wide/gains.js";
import { WideSimulator } from "../simulation/wide/simulator.js";
import { ascending } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { logOf } from "../tester/fail-log.js";
import { type Bridge, type Defect, type Mismatch, victimsOf } from "./defect.js";

/** What it does to one vector's mismatch if a site gives `value` there. */
export interface Change {
  readonly lane: number;
  /** 0, 1 or `UNKNOWN`. */
  readonly value: number;
  misses: number;
  extras: number;
  /** Misses that go only because an output becomes unknown. */
  vague: number;
}

/** A failure explained is worth a little more than a failure invented, since testers lose some. */
const costOf = ({ misses, extras }: Change): number => 3 * misses + 2 * extras;
export const helps = (change: Change): boolean => costOf(change) < 0;

const GIVES = [() => 0, () => -1];
const MOST_GATES_TRIED_TOGETHER = 6;

/** The tests that have unknown inputs, which all their logs then have. */
const openTests = new WeakSet<Device>();

function loaded(circuit: PinCircuit, device: Device, rows: readonly number[]): WideSimulator {
  const probes = Array.from(device.nets.filter((net) => net >= circuit.inputCount).sort());
  const test = rows.length === device.vectors ? logOf(device)?.expected : undefined;
  for (let ternary = test !== undefined && openTests.has(test); ; ternary = true) {
    const wide = new WideSimulator(circuit, { vectors: rows.length, probes, ternary });
    if (wide.load(device, rows) || ternary) return wide;
    if (test) openTests.add(test);
    wide[Symbol.dispose]();
  }
}

export class DefectSimulator implements Disposable {
  readonly wide: WideSimulator;
  /** The bits that fail on the tester. */
  readonly failures: number;
  readonly defects: Defect[] = [];
  /** For each probe that ever fails, in which lanes. */
  private readonly failing = new Map<number, Int32Array>();
  private readonly isProbe: ReadonlySet<number>;
  private readonly gains?: Gains;
  /** Room in the kernel for a number for each net. */
  private readonly numbers: number;
  private readonly changes = new Map<number, Change[]>();

  constructor(
    readonly circuit: PinCircuit,
    device: Device,
    rows: readonly number[],
  ) {
    const wide = loaded(circuit, device, rows);
    this.wide = wide;
    this.isProbe = new Set(wide.probes);
    this.failures = wide.wrongBits;
    for (const probe of wide.wrongProbes()) this.failing.set(probe, wide.wrongAt(probe).slice());
    if (!wide.upperHalf) this.gains = new Gains(wide, true);
    wide.arena.place(wide.kernel.placeInversions);
    this.numbers = wide.arena.reserve(4 * (circuit.size + MOST_GATES_TRIED_TOGETHER));
  }

  get mismatch(): Mismatch {
    const wrongBits = this.wide.propagate();
    let misses = 0;
    for (const [probe, failing] of this.failing) {
      const wrong = this.wide.wrongAt(probe);
      for (let word = 0; word < wrong.length; word++) misses += countLanes(wrong[word] & failing[word]);
    }
    return { misses, extras: wrongBits - misses };
  }

  /** Whether a defect here would clash with one that is in. */
  isTaken(site: number): boolean {
    return this.defects.some((defect) => victimsOf(defect).includes(site));
  }

  /** The sites that could mend some mismatch, each with a guess at how much, the most promising first. */
  async promisingSites(watch: Watch): Promise<Map<number, number>> {
    const { wide, gains, circuit } = this;
    await gains?.update(watch);
    wide.propagate();
    wide.kernel.countTraces(this.numbers, wide.kernel.scratch.value);
    const traces = wide.arena.intsAt(this.numbers, circuit.size);
    const found: [number, number][] = [];
    for (let site = circuit.inputCount; site < circuit.size; site++) {
      if (traces[site] === 0 || !circuit.isGate[site] || this.isTaken(site)) continue;
      // A site that breaks as much as it mends may yet be the best there is.
      const promise = gains
        ? gains.best(site) || Math.sign(gains.mends(site, 0) + gains.mends(site, 1)) / 2
        : traces[site];
      if (promise > 0) found.push([site, promise]);
    }
    return new Map(found.sort((a, b) => b[1] - a[1]));
  }

  /** Every vector on which it shows if the site gives a 0, or a 1. Other defects are taken to act as they do now. */
  changesAt(site: number): readonly Change[] {
    return this.remembered(site, () => [...this.changesTo(site, 0), ...this.changesTo(site, 1)]);
  }

  /** The same if the site is unknown. */
  unknownAt(site: number): readonly Change[] {
    return this.remembered(~site, () => this.changesTo(site, UNKNOWN));
  }

  /** What a bad gate does. Where its healthy value is unknown, both 0 and 1 may help, and it gives the better. */
  actsAt(site: number): readonly Change[] {
    const helpful = this.changesAt(site).filter(helps);
    if (!this.wide.upperHalf) return helpful;
    return [...new Map(helpful.sort((a, b) => costOf(b) - costOf(a)).map((change) => [change.lane, change])).values()];
  }

  add(...defects: Defect[]): void {
    for (const defect of defects) this.place(defect);
    this.defects.push(...defects);
    if (this.defects.length === 1) return;
    // A bridge follows its aggressor and a gate what is left to mend, and the others change both.
    for (const defect of this.defects) {
      if (defect.kind === "stuck-at") continue;
      this.release(defect);
      this.place(defect);
    }
    this.invertTogether(this.defects.flatMap(({ kind, site }) => (kind === "gate" ? site : [])));
    this.settleBridges();
  }

  remove(...defects: Defect[]): void {
    for (const defect of defects) {
      this.defects.splice(this.defects.indexOf(defect), 1);
      this.release(defect);
    }
    this.settleBridges();
  }

  [Symbol.dispose](): void {
    this.wide[Symbol.dispose]();
  }

  private remembered(key: number, find: () => Change[]): Change[] {
    if (!this.changes.has(key)) {
      this.wide.propagate();
      this.changes.set(key, find());
    }
    return this.changes.get(key) as Change[];
  }

  private invertTogether(gates: number[]): void {
    const { wide, numbers } = this;
    if (gates.length < 2 || gates.length > MOST_GATES_TRIED_TOGETHER || wide.upperHalf || wide.propagate() === 0)
      return;
    wide.arena.intsAt(numbers, gates.length).set(gates.sort(ascending).reverse());
    wide.kernel.bestInversions(numbers, gates.length);
    this.changes.clear();
  }

  /** A bridge's nets are forced to values that other defects change. No loop is closed, so each round settles one more. */
  private settleBridges(): void {
    const bridges = this.defects.filter((defect) => defect.kind === "bridge");
    const joined = (): string => bridges.map(({ site }) => this.wide.toggleOf(site)).join();
    for (let round = 0, before = ""; round < bridges.length && before !== joined(); round++) {
      before = joined();
      for (const bridge of bridges) {
        this.release(bridge);
        this.place(bridge);
      }
    }
  }

  private changesTo(site: number, value: number): Change[] {
    const { wide } = this;
    const gives = GIVES[value] ?? wide.lanes.map((_, word) => ((LANES * word) & wide.upperHalf ? -1 : 0));
    const stem = this.stemAfter(site);
    if (stem !== site) return this.changesThrough(stem, wide.rowUnder(site, gives, stem), value);
    const byLane: Change[] = new Array(LANES * wide.words);
    const changes: Change[] = [];
    wide.tryFault(site, gives, (probe, before) => {
      const [now, failing] = [wide.wrongAt(probe), this.failing.get(probe)];
      const output = wide.upperHalf && failing ? wide.valuesOf(wide.probes[probe]) : undefined;
      for (let word = 0; word < now.length; word++) {
        for (let rest = now[word] ^ before[word]; rest !== 0; rest &= rest - 1) {
          const lane = LANES * word + lowestLane(rest);
          if (!byLane[lane]) {
            byLane[lane] = { lane, value, misses: 0, extras: 0, vague: 0 };
            changes.push(byLane[lane]);
          }
          const step = 2 * bitAt(now, lane) - 1;
          if (!failing || !bitAt(failing, lane)) byLane[lane].extras += step;
          else {
            byLane[lane].misses += step;
            if (output) byLane[lane].vague += bitAt(output, lane) ^ bitAt(output, lane + wide.upperHalf);
          }
        }
      }
    });
    return changes;
  }

  /** All that a site does, it does through the first net after it that branches or is measured. */
  private stemAfter(site: number): number {
    const { start, items } = this.circuit.fanout;
    let net = site;
    while (start[net + 1] === start[net] + 1 && !this.isProbe.has(net) && !this.isTaken(items[start[net]]))
      net = items[start[net]];
    return net;
  }

  /** The stem's own changes, on the vectors where it would carry their values. */
  private changesThrough(stem: number, row: Int32Array, value: number): Change[] {
    const { upperHalf } = this.wide;
    const now = this.wide.valuesOf(stem).slice();
    if (row.every((bits, word) => bits === now[word])) return [];
    const carried = (lane: number): number =>
      bitAt(row, lane) === bitAt(row, lane + upperHalf) ? bitAt(row, lane) : UNKNOWN;
    const upper = upperHalf / LANES;
    const turnsUnknown = row.some(
      (bits, word) => ((bits ^ row[word ^ upper]) & ~(now[word] ^ now[word ^ upper])) !== 0,
    );
    const all = turnsUnknown ? [...this.changesAt(stem), ...this.unknownAt(stem)] : this.changesAt(stem);
    const own = all.filter((change) => carried(change.lane) === change.value);
    return own.map(({ lane, misses, extras, vague }) => ({ lane, value, misses, extras, vague }));
  }

  private release(defect: Defect): void {
    for (const site of victimsOf(defect)) this.wide.release(site);
    this.changes.clear();
  }

  private place(defect: Defect): void {
    if (defect.kind === "stuck-at") this.wide.force(defect.site, 0, -defect.value);
    else if (defect.kind === "bridge") this.placeBridge(defect);
    else this.placeGate(defect.site);
    this.changes.clear();
  }

  private placeBridge(bridge: Bridge): void {
    const { wide } = this;
    wide.propagate();
    const own = wide.valuesOf(bridge.site);
    const joined = wide
      .valuesOf(bridge.other)
      .map((bits, word) => (bridge.joint === "&" ? bits & own[word] : bridge.joint === "|" ? bits | own[word] : bits));
    for (const site of victimsOf(bridge)) wide.force(site, 0, joined);
  }

  private placeGate(site: number): void {
    const { words, upperHalf } = this.wide;
    const [acts, ones] = [new Int32Array(words), new Int32Array(words)];
    for (const { lane, value } of this.actsAt(site)) {
      for (const row of value ? [acts, ones] : [acts]) {
        setBit(row, lane);
        setBit(row, lane + upperHalf);
      }
    }
    this.wide.force(
      site,
      acts.map((bits) => ~bits),
      ones,
    );
  }
}

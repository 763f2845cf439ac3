/** The signals of a STIL file, their groups, and what each waveform character does to them. */

import { UNKNOWN } from "../../../circuit/circuit.js";
import { didYouMean } from "../../../support/suggest.js";
import { formatNumber, quoted } from "../../../support/words.js";
import { FLOATING } from "../../../tester/patterns.js";
import { type At, bare, named, type Refuse, type Statement } from "./syntax.js";
import { Times } from "./times.js";

export interface Signal extends At {
  readonly name: string;
  /** In, Out, InOut, Supply or Pseudo. */
  readonly direction: string;
}

/** Times are NaN where they cannot be worked out. */
export interface Waveform {
  /** The level that is driven, or that a pulse starts from. */
  readonly level: number;
  readonly pulses: number;
  readonly pulseTime: number;
  readonly expected: number;
  readonly strobeTime: number;
  /** The first time that cannot be, as written. */
  readonly oddTime?: string;
}

/** By signal, then by the code of a character. */
export type WaveformTable = (Waveform | undefined)[][];

const MOST_SIGNALS = 100_000;
const levels = (low: string, high: string): Map<string, number> =>
  new Map([low, high].flatMap((events, level) => events.split(" ").map((event) => [event, level] as const)));
const DRIVES = levels("D ForceDown", "U ForceUp");
const COMPARES = levels("L l CompareLow CompareLowWindow", "H h CompareHigh CompareHighWindow");
for (const event of ["T", "t", "CompareOff", "CompareOffWindow"]) COMPARES.set(event, FLOATING);

/** `01 { '0ns' D/U; }` defines two characters at once, and `choice` picks one. */
function waveformOf(events: readonly Statement[], choice: number, clock: Times): Waveform {
  const wave = { level: UNKNOWN, pulses: 0, pulseTime: NaN, expected: UNKNOWN, strobeTime: NaN };
  let [last, edges] = [UNKNOWN, 0];
  let oddTime: string | undefined;
  const times: number[] = [];
  const chosen = events.map(({ words }) => {
    const choices = words.slice(1).join("").split("/");
    return choices[choice] ?? choices[0];
  });
  // A waveform that begins with the level of the cycle before rests at the one that it returns to.
  if (chosen[0] === "P" || chosen[0] === "ForcePrior")
    wave.level = last = DRIVES.get(chosen.findLast((event) => DRIVES.has(event)) ?? "") ?? UNKNOWN;
  for (const [i, { words }] of events.entries()) {
    const event = chosen[i];
    const time = clock.of(words[0] ?? "", times);
    times.push(time);
    if (Number.isNaN(time)) oddTime ??= words[0];
    const [driven, expected] = [DRIVES.get(event), COMPARES.get(event)];
    if (expected !== undefined) [wave.expected, wave.strobeTime] = [expected, time];
    if (driven === undefined || driven === last) continue;
    if (last === UNKNOWN) wave.level = driven;
    else if (edges++ === 0) wave.pulseTime = time;
    last = driven;
  }
  return { ...wave, pulses: Math.ceil(edges / 2), oddTime };
}

export class Signals {
  readonly all: Signal[] = [];
  readonly tables = new Map<string, WaveformTable>();
  private readonly byWord = new Map<string, readonly number[]>();
  private readonly byName = new Map<string, readonly number[]>();

  constructor(
    file: readonly Statement[],
    private readonly refuse: Refuse,
  ) {
    const inside = (keyword: string): Statement[] => named(file, keyword).flatMap(({ block }) => block ?? []);
    for (const at of inside("Signals")) {
      for (const name of this.expand(at.words[0], at)) {
        if (this.byName.has(name)) refuse(`the signal ${quoted(name)} is declared twice`, at);
        this.byName.set(name, [this.all.push({ name, direction: at.words[1], line: at.line, file: at.file }) - 1]);
      }
      this.checkSize(this.all.length, at);
    }
    if (this.all.length === 0) refuse("this STIL file declares no Signals", { line: 1 });
    for (const at of inside("SignalGroups")) this.byName.set(bare(at.words[0]), this.of(at.value, at));
    for (const at of [...inside("Signals"), ...inside("SignalGroups")])
      for (const base of named(at.block, "Base"))
        refuse("vector data in hexadecimal or decimal is not supported", base);
    this.byWord.clear();
    const times = new Times(file);
    for (const at of named(inside("Timing"), "WaveformTable"))
      this.tables.set(bare(at.words[1]), this.tableOf(at, times));
  }

  /** The signals that a name or an expression such as `'"a" + "b"[0..3] - "c"'` stands for. */
  of(word = "", at: Statement): readonly number[] {
    return this.byWord.get(word) ?? (this.byWord.set(word, this.resolve(word, at)).get(word) as readonly number[]);
  }

  private resolve(word: string, at: Statement): readonly number[] {
    const known = this.byName.get(bare(word));
    if (known) return known;
    let [signals, sign]: [number[], string] = [[], "+"];
    const terms = word.replaceAll("'", "").match(/[-+()]|(?:"[^"]*"|[^\s"+()-]+){1,99}/g);
    for (const term of terms ?? this.refuse("a signal's name is missing", at)) {
      if (term === "(" && sign === "-") this.refuse("subtracting a bracket of signals is not supported", at);
      if (term === "+" || term === "-") sign = term;
      if ("+-()".includes(term)) continue;
      const some = this.expand(term, at).flatMap(
        (name) =>
          this.byName.get(name) ??
          this.refuse(`there is no signal or group ${quoted(name)}.${didYouMean(name, this.byName.keys())}`, at),
      );
      const dropped = new Set(sign === "-" ? some : []);
      if (sign === "-") signals = signals.filter((signal) => !dropped.has(signal));
      else for (const signal of some) signals.push(signal);
      this.checkSize(signals.length, at);
    }
    return signals;
  }

  private expand(word: string | undefined, at: Statement): string[] {
    const name = bare(word);
    const [, bus, left, right] = /^(.*)\[(\d+)\.\.(\d+)\]$/.exec(name) ?? [];
    if (bus === undefined) return [name];
    const [from, to] = [Number(left), Number(right)];
    const length = Math.abs(to - from) + 1;
    this.checkSize(length, at);
    return Array.from({ length }, (_, i) => `${bus}[${from + i * Math.sign(to - from)}]`);
  }

  private checkSize(signals: number, at: Statement): void {
    if (!(signals <= MOST_SIGNALS))
      this.refuse(`there are more than ${formatNumber(MOST_SIGNALS)} signals, which is the limit`, at);
  }

  private tableOf({ block }: Statement, times: Times): WaveformTable {
    const table: WaveformTable = this.all.map(() => []);
    for (const at of named(block, "InheritWaveformTable")) {
      const parent =
        this.tables.get(bare(at.words[1]).replace(/^.*\./, "")) ??
        this.refuse("there is no such WaveformTable above", at);
      for (const [signal, waves] of parent.entries()) table[signal] = waves.slice();
    }
    for (const at of named(block, "Waveforms").flatMap((waveforms) => waveforms.block ?? []))
      for (const { words, block: events = [] } of at.block ?? [])
        for (const [choice, char] of [...(words[0] ?? "")].entries()) {
          const wave = waveformOf(events, choice, times);
          for (const signal of this.of(at.words[0], at)) table[signal][char.charCodeAt(0)] = wave;
        }
    return table;
  }
}

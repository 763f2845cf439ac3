/** Against golden designs that ABC's `dc2` has resynthesised: proving equality beside its `cec`, and repairing. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { Circuit } from "../../src/circuit/circuit.js";
import { readCircuit } from "../../src/files/circuits.js";
import { wholeNetlist } from "../../src/formats/netlists/write/whole.js";
import type { RepairResult } from "../../src/repair/result.js";
import { range, sum } from "../../src/support/collections.js";
import type { Random } from "../../src/support/random.js";
import { showsAtRandom, type WrongGate, wrongGate } from "../lib/design-errors.js";
import { type Answer, ISCAS85 } from "../lib/diagnosis.js";
import { CLI, type Harness, median, Skipped, seconds, type Timed, type Workload } from "../lib/harness.js";

const CUT = ["b14", "b15", "b17", "b18"];
const [REPAIR_SECONDS, PEER_SECONDS, GIVEN_UP_SECONDS] = [20, 300, 60];
/** For each circuit and each number of errors. */
const DRAFTS = 2;
const MOST_DRAWS = 300;

class Pair {
  readonly draft: string;
  readonly golden: string;

  constructor(
    private readonly bench: Harness,
    private readonly abc: string,
    readonly name: string,
    readonly circuit: Circuit,
  ) {
    this.draft = this.written([]);
    this.golden = this.optimised(this.draft);
  }

  /** By our writer, since ABC does not read all of the published files. */
  written(errors: readonly WrongGate[]): string {
    const { netNames } = this.circuit;
    const gates = errors.map(({ gate, op, inputs }) => ({
      name: netNames[gate],
      op,
      inputs: inputs.map((net) => netNames[net]),
    }));
    const rework = { gates, changed: errors.map(({ gate }) => gate), dead: [] };
    return this.bench.file("bench", wholeNetlist(this.circuit, rework, "bench"));
  }

  optimised(path: string): string {
    const made = this.bench.file("blif");
    this.bench.time([this.abc, "-c", `read ${path}; strash; dc2; write_blif ${made}`]);
    return made;
  }

  cec(one: string, other: string): Timed & { isEqual: boolean } {
    const timed = this.bench.time([this.abc, "-c", `cec ${one} ${other}`], { timeout: PEER_SECONDS });
    return { ...timed, isEqual: timed.output.includes("Networks are equivalent") };
  }

  /** In as many different gates. */
  errors(count: number, random: Random, isWanted: (wrong: WrongGate) => boolean): WrongGate[] | undefined {
    const found = new Map<number, WrongGate>();
    for (let draws = 0; draws < MOST_DRAWS && found.size < count; draws++) {
      const wrong = wrongGate(this.circuit, random);
      if (isWanted(wrong)) found.set(wrong.gate, wrong);
    }
    return found.size === count ? [...found.values()] : undefined;
  }
}

async function* pairs(bench: Harness): AsyncGenerator<Pair> {
  const abc = bench.peer("berkeley-abc");
  if (!abc) throw new Skipped("it needs ABC");
  const unpacked = (name: string): string =>
    bench.file("bench", gunzipSync(readFileSync(bench.data("itc99-cut", `${name}_opt_C.bench.gz`))).toString());
  for (const name of [...ISCAS85, ...CUT]) {
    const path = CUT.includes(name) ? unpacked(name) : bench.data("iscas85", `${name}.bench`);
    yield new Pair(bench, abc, name, await readCircuit(path));
  }
}

export const equality: Workload = async (bench) => {
  const [theirs, ours, proved]: [number[], number[], boolean[]] = [[], [], []];
  for await (const pair of pairs(bench)) {
    const peer = pair.cec(pair.draft, pair.golden);
    const own = bench.processes<Answer>([["diagnose", pair.draft, "--golden", pair.golden]]);
    bench.note(
      `${pair.name}: cec ${seconds(peer.seconds)}${peer.isEqual ? "" : ", undecided"}, ours ${seconds(own.seconds)}`,
    );
    theirs.push(peer.seconds);
    ours.push(own.seconds);
    proved.push(own.results[0].size === 0);
  }
  bench.agree("proved equal", proved);
  bench.ratio("cec", theirs, ours);
  const slowest = Math.max(...ours.map((time, i) => (theirs[i] >= 0.5 ? time / theirs[i] : 0)));
  bench.target(`where cec needs 0.5 s, we take at most ${slowest.toFixed(2)} times as long (target 3)`, slowest <= 3);
};

interface Outcome {
  readonly name: string;
  readonly errors: number;
  readonly seconds: number;
  /** Nothing if it was given up. */
  readonly added?: number;
  readonly isEqual: boolean;
}

const isMissed = ({ added = Infinity, errors, seconds: time }: Omit<Outcome, "isEqual">): boolean =>
  added > 2 * errors || time > REPAIR_SECONDS;

function repaired(bench: Harness, pair: Pair, draft: string, errors: number): Outcome {
  const fixed = bench.file(draft.replace(/^.*\./, ""));
  const command = [process.execPath, CLI, "repair", draft, "--golden", pair.golden, "-o", fixed, "--format", "json"];
  const timed = bench.time(command, { timeout: GIVEN_UP_SECONDS });
  const outcome = { name: pair.name, errors, seconds: timed.seconds };
  const { added, proved }: Partial<RepairResult> = JSON.parse(/^\{.*/m.exec(timed.output)?.[0] ?? "{}");
  if (isMissed({ ...outcome, added }))
    bench.note(`missed: ${pair.name} with ${errors}, ${added ?? "no"} gates in ${seconds(timed.seconds)}`);
  if (timed.timedOut) return { ...outcome, isEqual: true };
  // An optimised draft is nearest to the golden design, and another to the netlist that it was made from.
  return {
    ...outcome,
    added,
    isEqual: proved === true && pair.cec(fixed, fixed.endsWith("blif") ? pair.golden : pair.draft).isEqual,
  };
}

function summarise(bench: Harness, what: string, outcomes: readonly Outcome[]): void {
  const missed = outcomes.filter(isMissed);

  const ended = outcomes.filter(({ added }) => added !== undefined);
  const share = 1 - missed.length / outcomes.length;
  bench.agree(
    `${what}: equal by cec`,
    ended.map(({ isEqual }) => isEqual),
  );
  bench.target(
    `${what}: ${outcomes.length - missed.length} of ${outcomes.length} with at most two gates an error in ${REPAIR_SECONDS} s (target 95%); at the median ${median(ended.map(({ added = 0, errors }) => added / errors)).toFixed(2)} gates an error and ${seconds(median(outcomes.map((one) => one.seconds)))}, in all ${seconds(sum(outcomes.map((one) => one.seconds)))}`,
    share >= 0.95,
  );
}

/** Every error counts only if it changes an output by itself. */
export const repairing: Workload = async (bench) => {
  const [plain, rare]: Outcome[][] = [[], []];
  for await (const pair of pairs(bench)) {
    const random = bench.random(pair.name);
    const shows = (wrong: WrongGate): boolean => showsAtRandom(pair.circuit, wrong, random);
    for (const count of [1, 2, 3])
      for (const _ of range(0, DRAFTS))
        plain.push(repaired(bench, pair, pair.written(pair.errors(count, random, shows) ?? []), count));
    const isRare = (wrong: WrongGate): boolean => !shows(wrong) && !pair.cec(pair.written([wrong]), pair.draft).isEqual;
    for (const count of [1, 2]) {
      const errors = pair.errors(count, random, isRare);
      if (errors) rare.push(repaired(bench, pair, pair.written(errors), count));
    }
  }
  summarise(bench, "one to three errors", plain);
  summarise(bench, "one or two that 1,024 random vectors miss", rare);
};

export const repairingOptimised: Workload = async (bench) => {
  const outcomes: Outcome[] = [];
  for await (const pair of pairs(bench)) {
    const random = bench.random(pair.name);
    const errors = pair.errors(12, random, (wrong) => showsAtRandom(pair.circuit, wrong, random));
    if (errors) outcomes.push(repaired(bench, pair, pair.optimised(pair.written(errors)), errors.length));
  }
  summarise(bench, "a dozen errors, and then dc2", outcomes);
};

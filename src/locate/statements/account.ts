/**
 * `locate` on source. The first defect has the statements that can mend the first failure. If none of them reproduces the
 * whole trace, the next has those that can mend what the best leaves, and so on.
 */

import { type SequentialCircuit, UNKNOWN, type Unit } from "../../circuit/circuit.js";
import { TraceEvidence } from "../../diagnosis/traces/evidence.js";
import type { TraceProblem } from "../../diagnosis/traces/problem.js";
import { traceProblem } from "../../diagnosis/traces/provider.js";
import { fittingStarts } from "../../diagnosis/traces/starts.js";
import { bitOf } from "../../formats/observations/buses.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { sum } from "../../support/collections.js";
import { Stopped, type Watch } from "../../support/watch.js";
import { listed, plural, printable } from "../../support/words.js";
import type { Device } from "../../tester/device.js";
import { sourceOf } from "../places.js";
import type { Account, DefectCandidate, Listed } from "../result.js";
import { type Fewest, fewestStatements } from "./fewest.js";
import { type Failure, Replay } from "./replay.js";
import { StatementSearch, type Suspect } from "./search.js";
import { valuesOf } from "./values.js";

const MOST_DEFECTS = 8;

const bitsIn = (failures: readonly Failure[]): number => sum(failures.map(({ nets }) => nets.length));
const wrongUnder = ({ misses, extras }: Suspect): number => misses + extras;
const isWhole = (suspect: Suspect): boolean => wrongUnder(suspect) === 0;

/** A simulator would show x there, so for a design this may well be the bug. */
function luckyNotes({ trace, symptoms, circuit }: TraceProblem): string[] {
  const last = symptoms.undecided.at(-1);
  if (last === undefined) return [];
  using simulator = new TraceSimulator(trace, 1);
  for (const row of simulator.cycles()) if (row === last) break;
  const namesOf = (nets: readonly number[]): string[] => [
    ...new Set(
      nets.flatMap((net) => {
        const name = circuit.netNames[net];
        return simulator.valueOf(net) === UNKNOWN && /^[^$]/.test(name) ? printable(bitOf(name)?.bus ?? name) : [];
      }),
    ),
  ];
  const outputs = namesOf(trace.measured.filter((net) => trace.at(last, net) !== UNKNOWN));
  const registers = namesOf(trace.flipFlops.map((i) => circuit.memory.gate[i]));
  const unset = registers.length > 0 ? ` Nothing has set ${listed(registers, 4)} by then: is a reset missing?` : "";
  return [
    `It passes only if unknown values happen to be right: ${listed(outputs, 4)} may be wrong as late as row ${trace.givenRow(last) + 1}.${unset}`,
  ];
}

/** From zeros, unless the design follows the trace for longer from another start. */
async function replayOf(problem: TraceProblem, failing: number): Promise<[Replay, Failure[]]> {
  const { trace, context } = problem;
  const zeros = new Replay(
    trace,
    trace.runs.map((run) => trace.startOf(run)),
    context,
  );
  const failures = await zeros.failures();
  if (failures[0].row >= failing) return [zeros, failures];
  zeros[Symbol.dispose]();
  const fitted = new Replay(trace, await fittingStarts(problem, failing), context);
  return [fitted, await fitted.failures()];
}

/** `before` are the failures that earlier defects leave, of `all`. */
function listedOf({ trace }: Replay, found: readonly Suspect[], before: number, all: number): Listed[] {
  const [best] = found;
  const agreement = (all - best.misses) / (all + best.extras);
  let rank = 0;
  return found.map(({ site, bits, misses, extras, misstep, isCut }, i): Listed => {
    const last = found[i - 1];
    if (!last || Math.abs(last.bits - bits) > 1e-9 || last.misses !== misses || last.extras !== extras) rank++;
    const { name, kind, ...place } = site;
    const score = Number((agreement * Math.min(1, 2 ** (best.bits - bits))).toPrecision(6));
    const counts = { score, tfsf: Math.max(0, before - misses), tfsp: misses, tpsf: extras };
    const first: Partial<DefectCandidate> = {
      ...(misstep && { firstCycle: trace.givenRow(misstep.row) + 1 }),
      ...(misstep?.occurrence.path && { instance: misstep.occurrence.path }),
      ...(misstep && valuesOf(misstep)),
      ...(isCut && { unfinished: true }),
    };
    return [{ rank, kind, name, nets: [], ...counts, ...place, ...first }];
  });
}

function withFirst(suspects: readonly Suspect[], isWanted: (suspect: Suspect) => boolean): Suspect[] {
  const first = suspects.find(isWanted);
  return first ? [first, ...suspects.filter((other) => other !== first)] : [...suspects];
}

/** Yields a better account as the search goes. After a stop it still counts what it has, for as long as `longer` allows. */
export async function* onStatements(
  { circuit, healthy }: { readonly circuit: SequentialCircuit; readonly healthy: ReadonlySet<number> },
  device: Device,
  limit: number,
  watch: Watch,
  longer: Watch,
): AsyncGenerator<Account> {
  const [source, context] = await sourceOf({ circuit, healthy }, device, watch);
  const problem = traceProblem(circuit, source, context);
  const { failing, undecided } = problem.symptoms;
  using evidence = new TraceEvidence(problem);
  const row = failing.at(0) ?? (undecided.length > 0 ? await evidence.refute([]) : undefined);
  const nothing = { defects: [], failures: 0, unexplained: 0, lowerBound: 0, isCounted: true };
  if (row === undefined) return yield { ...nothing, notes: luckyNotes(problem) };
  const [made, failures] = await replayOf(problem, row);
  using replay = made;
  const all = bitsIn(failures);
  const guessed = all > sum([...source.symptoms.wrong.values()]);
  const notes = guessed
    ? ["Some failures rest on values that are unknown. One way was taken for them: 0 where that fits."]
    : [];
  let account: Account = { defects: [], failures: all, unexplained: all, lowerBound: 1, notes, isCounted: false };
  yield account;
  const units = [...new Set(circuit.units?.values())].filter(({ gates }: Unit) => !healthy.has(gates[0]));
  const [search, chosen]: [StatementSearch, Suspect[]] = [new StatementSearch(replay, units, failures), []];
  let fewest: Fewest | undefined;
  for (let wrong = all; wrong > 0 && chosen.length < MOST_DEFECTS && !search.isSpent; ) {
    const suspects = await search.suspects(chosen, () => replay.goOnUnder(longer));
    const helping = suspects.filter((suspect) => suspect.isCut || chosen.length === 0 || wrongUnder(suspect) < wrong);
    if (helping.length === 0) break;
    const isLast = helping[0].isCut || search.isSpent || helping.some(isWhole);
    if (!isLast) fewest ??= await fewestStatements(problem, MOST_DEFECTS);
    const isAmongFewest = (suspect: Suspect): boolean =>
      fewest?.goTogether([...chosen, suspect].map(({ unit }) => unit.gates[0])) === true;
    const found = withFirst(helping, isLast ? isWhole : isAmongFewest);

    const shown = listedOf(replay, found, account.unexplained, all).slice(0, limit);
    const cut = found.filter(({ isCut }) => isCut).length;
    const note = `${plural(cut, "statement was", "statements were")} not followed to the end, for the effort that it takes, and may explain more than is counted.`;
    account = {
      ...account,
      defects: [...account.defects, { listed: shown, omitted: found.length - shown.length }],
      unexplained: found[0].misses,
      lowerBound: fewest?.lowerBound ?? 1,
      notes: [...account.notes, ...(cut > 0 ? [note] : [])],
      isCounted: true,
    };
    yield account;
    if (found[0].isCut) break;
    chosen.push(found[0]);
    wrong = wrongUnder(found[0]);
  }
  if (search.stop) throw new Stopped(search.stop);
}

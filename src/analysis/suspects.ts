import { type Circuit, gatesOf } from "../circuit/circuit.js";
import { gatesIn, unitNames } from "../circuit/units.js";
import { isUntested } from "../diagnosis/answer/outcome.js";
import { InputError } from "../support/errors.js";
import { plural } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { summaryOf, weighedOf } from "./basis.js";
import { clearedGates } from "./cleared.js";
import type { AnalysisOptions, AnalysisResult } from "./options.js";
import { marginals, roleKeys } from "./probability.js";
import { type Survey, surveys } from "./survey.js";

export interface Suspect {
  /** Under a fixed fault model, a fault such as `G16/0`. */
  readonly gate: string;
  readonly probability: number;
  /** Suspects of one class can take each other's place in every diagnosis: these observations cannot tell them apart. */
  readonly class: number;
}

export interface SuspectsResult extends AnalysisResult {
  /** Which diagnoses the probabilities are over. */
  readonly weighed: "smallest" | "minimal";
  /** The likeliest first. */
  readonly suspects: readonly Suspect[];
  /** With the option `cleared`: the gates that are in no minimal diagnosis, and those that a stop left open. */
  readonly cleared?: readonly string[];
  readonly undecided?: readonly string[];
}

const SAME_KEY = 1e-10;

/** @internal */
export function rank({ groups, weigh, names }: Survey): (Suspect & { member: number })[] {
  const byKey = [...roleKeys(groups)].sort((a, b) => a[1] - b[1] || a[0] - b[0]);
  const leaders = new Map<number, number>();
  byKey.forEach(([member, key], i) => {
    leaders.set(member, i > 0 && key - byKey[i - 1][1] < SAME_KEY ? (leaders.get(byKey[i - 1][0]) as number) : member);
  });
  const firsts = new Map<number | undefined, number>();
  for (const [member, leader] of leaders) firsts.set(leader, Math.min(member, firsts.get(leader) ?? member));
  // Rounded, so that equal probabilities are equal whatever the order in which they were summed.
  const rows = [...marginals(groups, weigh)].map(([member, exact]) => ({
    member,
    probability: Number(exact.toPrecision(12)),
    first: firsts.get(leaders.get(member)) as number,
  }));
  rows.sort((a, b) => b.probability - a.probability || a.first - b.first || a.member - b.member);
  const classes = new Map([...new Set(rows.map(({ first }) => first))].map((first, i) => [first, i + 1]));
  return rows.map(({ member, probability, first }) => ({
    member,
    gate: names[member],
    probability,
    class: classes.get(first) as number,
  }));
}

/** Gates by their probability of being faulty, over the smallest diagnoses or with `all` over the minimal ones. */
export async function* suspects(
  circuit: Circuit,
  devices: Iterable<Device>,
  options: AnalysisOptions & { readonly cleared?: boolean } = {},
): AsyncGenerator<SuspectsResult> {
  if (options.cleared && options.golden)
    throw new InputError("--cleared does not go with --golden. --all weighs every minimal diagnosis");
  for await (const survey of surveys(circuit, devices, options)) {
    const result = {
      ...summaryOf(survey),
      weighed: weighedOf(survey.settings),
      suspects: rank(survey).map(({ member: _, ...suspect }) => suspect),
    };
    if (!options.cleared) {
      yield result;
      continue;
    }
    const { status, cleared, undecided } = await clearedGates(survey);
    const names = unitNames(survey.circuit);
    const named = (gates: number[]): string[] => gates.map((gate) => names[gate]);
    const notes = [...result.notes];
    if (status !== "complete")
      notes.push(`The cleared gates are a partial list: ${plural(undecided.length, "gate")} undecided.`);
    else if (
      cleared.flatMap((gate) => gatesIn(survey.circuit, gate)).length === gatesOf(survey.circuit).length &&
      (survey.outcome.size !== 0 || isUntested(survey.outcome))
    )
      notes.push(
        "Every gate counts as cleared only for want of a diagnosis or a measurement. None is shown to be good.",
      );
    yield {
      ...result,
      ...(status !== "complete" && { status, exact: false }),
      notes,
      cleared: named(cleared),
      undecided: named(undecided),
    };
  }
}

import { expect, test } from "vitest";
import { ENGINES } from "../../src/circumscription/engines.js";
import { strategyChecker } from "../../src/experiments/interventions/evaluate.js";
import { instanceOf, randomNetwork, readNetwork } from "../../src/experiments/interventions/networks.js";
import { translate } from "../../src/experiments/interventions/translate.js";
import { Verifier } from "../../src/experiments/verifier.js";
import { parseNetwork } from "../../src/formats/networks.js";
import { openContext } from "../../src/sat/backend.js";
import { Random } from "../../src/support/random.js";
import { Watch } from "../../src/support/watch.js";
import { collect, DATA } from "../helpers/environment.js";

const parse = (text) => parseNetwork([{ file: "n.lp", bytes: Buffer.from(text) }]);
const modelsOf = async (theory, engine) =>
  collect(engine(theory, await openContext(undefined, new Watch()), { witnesses: 1 }));
const shown = (sets) => sets.map((set) => set.map(String).sort().join(" ")).sort();

/** Kleene's connectives are the minimum and the maximum of -1, 0 and 1. */
const works = ({ formulas, scenarios }, strategy) =>
  scenarios.every(({ clamps, goals }) => {
    const held = new Map([...clamps, ...strategy]);
    const values = new Map(held);
    const least = (term) => Math.min(...term.map(([name, sign]) => sign * (values.get(name) ?? 0)));
    for (const _ of formulas)
      for (const [name, terms] of formulas) if (!held.has(name)) values.set(name, Math.max(...terms.map(least)));
    return goals.every(([name, sign]) => values.get(name) === sign);
  });

test("every engine, and the check, equal a brute force on small random networks", async () => {
  const random = new Random(1);
  for (let run = 0; run < 120; run++) {
    const drawn = randomNetwork(3 + (run % 8), random);
    const network = { ...drawn, candidates: new Set([...drawn.candidates].slice(0, 5)) };
    let sets = [[]];
    for (const name of network.candidates)
      sets = sets.flatMap((set) => [set, [...set, [name, 1]], [...set, [name, -1]]]);
    const good = sets.filter((set) => works(network, set));
    const isBelow = (a, b) =>
      a.length < b.length && a.every(([name, sign]) => b.some((x) => x[0] === name && x[1] === sign));
    const expected = shown(good.filter((set) => !good.some((other) => isBelow(other, set))));
    expect(shown(sets.filter(strategyChecker(network)))).toEqual(expected);
    const { theory, interventions } = translate(network);
    for (const engine of Object.values(ENGINES)) {
      const models = await modelsOf(theory, engine);
      expect(shown(models.map((model) => [...model].map((atom) => interventions[atom - 1])))).toEqual(expected);
    }
  }
});

const LOOP = "variable(a). variable(b). formula(a,0). dnf(0,0). clause(0,a,1).\nscenario(1..2). goal(1..2,a,1).\n";

test("a loop does not support itself, and a run's check refuses a model that says so", async () => {
  const { theory, confirms } = instanceOf(parse(`${LOOP}candidate(V) :- variable(V).`));
  expect(await modelsOf(theory, ENGINES.core)).toEqual([new Set([1])]);
  using verifier = new Verifier(theory, 1, new AbortController().signal, confirms);
  await verifier.check(new Set(), [1]);
  expect(verifier.verdict).toBe("WRONG");
});

test.each([
  ["candidate(X) :- not goal(X), variable(X). % a.", ["b"]],
  ["candidate(V) :- variable(V). %* x.\n *% :- intervention(b).", ["a"]],
])("the candidates of %s", (text, names) => expect([...parse(LOOP + text).candidates]).toEqual(names));

test.each([
  ["goal(1,c,1).", "c has no variable fact"],
  ["goal(3,a,1).", "3 has no scenario fact"],
  ["goal(1,a,0).", "1 or -1"],
  ["goal(1,a,1)", "no full stop"],
  ["candidate(V) :- input(V).", "needs variable(V)"],
])("%s is refused", (text, cause) =>
  expect(() => parse(LOOP + text)).toThrow(
    expect.objectContaining({ file: "n.lp", line: 3, message: expect.stringContaining(cause) }),
  ),
);

test.skipIf(!DATA).each([
  ["toy", "toy-multi", 9],
  ["EGFR", "EGFR", 21],
  ["EGFR", "EGFR-multi", 83],
  ["TCR", "TCR", 13_016],
])(
  "%s under %s has %i strategies",
  async (name, scenario, count) => {
    const { theory, confirms } = instanceOf(
      await readNetwork([name, `${scenario}-scenario`].map((file) => `${DATA}/interventions/${file}.lp`)),
    );
    const models = await modelsOf(theory, ENGINES.core);
    // The experiment and the benchmark check all of a long list.
    const sample = models.filter((_, i) => i < 100 || i % 50 === 0);
    expect([models.length, sample.every(confirms)]).toEqual([count, true]);
  },
  60_000,
);

/** The commands on theories beside their peers. */

import { readdirSync } from "node:fs";
import { checkMin } from "../../src/circumscription/check-min.js";
import { relaxed } from "../../src/circumscription/mcs.js";
import type { Circumscription } from "../../src/circumscription/theory.js";
import { random3Cnf, randomFeatureModel, randomSplit } from "../../src/experiments/instances.js";
import { readTheory } from "../../src/files/theories.js";
import { dimacsText } from "../../src/formats/theories/write.js";
import { openContext } from "../../src/sat/backend.js";
import { Cnf } from "../../src/sat/cnf.js";
import { range, sum } from "../../src/support/collections.js";
import type { Random } from "../../src/support/random.js";
import { Watch } from "../../src/support/watch.js";
import { sameSets } from "../lib/diagnosis.js";
import { type Harness, median, type Runs, seconds, timesOf, upTo, type Workload } from "../lib/harness.js";

async function isMinimal(theory: Circumscription, atoms: readonly number[]): Promise<boolean> {
  const verdict = await checkMin(theory, new Set(atoms), await openContext(undefined, new Watch()));
  return verdict.isModel && !verdict.smaller;
}

/** Start-up aside: our time less that of the same command on a formula of two clauses. */
function afterStartUp<Result>(bench: Harness, commands: string[][]): Runs<Result> {
  const tiny = [commands[0].with(1, bench.file("cnf", "p cnf 2 2\n1 2 0\n-1 -2 0\n"))];
  const startUp = median(range(0, 5).map(() => bench.ours(tiny).seconds));
  const { seconds: total, results, each } = bench.ours<Result>(commands);
  bench.note(`start-up ${seconds(startUp)}, left out below`);
  return { seconds: total - startUp, results, each: each.map((time) => (time * (total - startUp)) / total) };
}

export const randomCnf: Workload = async (bench) => {
  const timeout = 10;
  const random = bench.random("random-cnf");
  const shares = [0.1, 0.3, 0.5];
  const sizes = range(1, 11).flatMap((hundreds) =>
    [3, 3.5, 4].flatMap((ratio) => Array(3).fill([100 * hundreds, ratio])),
  );
  const instances = sizes.map(([atoms, ratio], i) => {
    const theory = randomSplit(random3Cnf(atoms, ratio, random), shares[i % 3], shares[Math.floor(i / 9) % 3], random);
    const [minimized, varying] = [theory.minimized, theory.varying].map((list) => bench.file("txt", list.join()));
    return { theory, args: [bench.file("cnf", dimacsText(theory.cnf)), "-m", minimized, "-v", varying, "-n", "1"] };
  });
  const ours = bench.ours<{ status: string; models: number[][] }>(
    instances.map(({ args }) => ["models", ...args, "--timeout", String(timeout)]),
  );
  const solved = instances.flatMap(({ theory }, i) => ours.results[i].models.map((model) => ({ theory, model })));
  const minimal: boolean[] = [];
  for (const { theory, model } of solved) minimal.push(await isMinimal(theory, model));
  bench.agree("ours are minimal models", minimal);
  const peer = bench.peer("circ_solver");
  if (!peer) return bench.note(`ours solved ${solved.length} of ${instances.length} in ${seconds(ours.seconds)}`);
  const runs = instances.map(({ theory }) => bench.solve("circ_solver", peer, theory, upTo(1), timeout));
  const theirs = runs.map(({ models }) => models.length > 0);
  bench.agree(
    "the same verdict where both ended",
    runs.flatMap(({ timedOut }, i) =>
      timedOut || ours.results[i].status !== "complete" ? [] : [theirs[i] === ours.results[i].models.length > 0],
    ),
  );
  const theirCount = theirs.filter(Boolean).length;
  bench.target(
    `of ${instances.length}, circ_solver found a model of ${theirCount}, ours of ${solved.length}`,
    solved.length >= theirCount,
  );
  bench.ratio("circ_solver", timesOf(runs), ours.each, { total: 1 });
};

export const mcs: Workload = async (bench) => {
  const limit = 1000;
  const random = bench.random("mcs");
  // Past these sizes the peer takes minutes for one formula, so larger ones get a fixed time.
  const formulas = [20, 25, 30, 35, 40].flatMap((atoms) =>
    [5, 5.5, 6].map((ratio) => random3Cnf(atoms, ratio, random)),
  );
  const ours = afterStartUp<{ sets: number[][] }>(
    bench,
    formulas.map((cnf) => ["mcs", bench.file("cnf", dimacsText(cnf)), "--limit", String(limit)]),
  );
  const peer = bench.peer("circumscriptino");
  if (!peer) return bench.note(`ours ${seconds(ours.seconds)}`);
  const runs = formulas.map((formula) => {
    const { cnf, excuses } = relaxed({ cnf: formula, soft: range(0, formula.size), observations: [] });
    const run = bench.solve("circumscriptino", peer, { cnf, minimized: excuses, varying: [], fixed: [] }, upTo(limit));
    return { ...run, sets: run.models.map((atoms) => atoms.map((atom) => atom - formula.variables)) };
  });
  const whole = (sets: readonly (readonly (string | number)[])[]) =>
    sets.filter((set) => sets.length < limit || set.length < sets[limit - 1].length);
  bench.agree(
    "as many sets, and the same of each size that is whole",
    runs.map(
      ({ sets }, i) =>
        sets.length === ours.results[i].sets.length && sameSets(whole(sets), whole(ours.results[i].sets)),
    ),
  );
  bench.ratio("circumscriptino", timesOf(runs), ours.each, { total: 2 });
  setsInFixedTime(bench, peer, random);
};

function setsInFixedTime(bench: Harness, peer: string, random: Random): void {
  const timeout = 5;
  const counts = [50, 60, 80, 100, 150].flatMap((atoms) =>
    [4.6, 5.5].map((ratio) => {
      const formula = random3Cnf(atoms, ratio, random);
      const command = ["mcs", bench.file("cnf", dimacsText(formula)), "--limit", "0", "--timeout", String(timeout)];
      const [{ sets }] = bench.ours<{ sets: number[][] }>([command]).results;
      const { cnf, excuses } = relaxed({ cnf: formula, soft: range(0, formula.size), observations: [] });
      const theory = { cnf, minimized: excuses, varying: [], fixed: [] };
      const { models } = bench.solve("circumscriptino", peer, theory, upTo(Infinity), timeout);
      return { name: `${atoms} atoms at ${ratio}`, ours: sets.length, theirs: models.length };
    }),
  );
  bench.note(
    `sets in ${timeout} s, ours against theirs: ${counts.map(({ name, ours, theirs }) => `${name} ${ours}:${theirs}`).join(", ")}`,
  );
  const [ours, theirs] = [sum(counts.map((count) => count.ours)), sum(counts.map((count) => count.theirs))];
  const middle = median(counts.map((count) => (count.ours + 1) / (count.theirs + 1)));
  const lost = counts.filter((count) => count.ours < count.theirs).length;
  bench.target(
    `${ours} against ${theirs}; ratio: total ${(ours / theirs).toFixed(2)} (target 2), median ${middle.toFixed(2)}; lost ${lost} of ${counts.length}`,
    ours >= 2 * theirs,
  );
}

async function closureBesideClasp(bench: Harness, title: string, files: readonly string[]): Promise<void> {
  const ours = afterStartUp<{ free: number[] }>(
    bench,
    files.map((file) => ["closure", file]),
  );
  const peer = bench.peer("clasp");
  if (!peer) return bench.note(`${title}: ours ${seconds(ours.seconds)}`);
  const [times, same]: [number[], boolean[]] = [[], []];
  for (const [i, file] of files.entries()) {
    const { cnf } = await readTheory(file);
    const run = bench.solve("clasp", peer, { cnf, minimized: [], varying: [], fixed: [] }, { kind: "closure" });
    const brave = new Set(run.models.at(-1));
    times.push(run.seconds);
    same.push(sameSets([range(1, cnf.variables + 1).filter((atom) => !brave.has(atom))], [ours.results[i].free]));
  }
  bench.agree(`${title}: the same atoms as clasp`, same);
  bench.ratio("clasp", times, ours.each, { total: 1 });
}

export const closure: Workload = async (bench) => {
  const random = bench.random("closure");
  const generated = [500, 1000, 2000, 4000].flatMap((size) => [
    randomFeatureModel(size, random),
    randomFeatureModel(size, random),
    random3Cnf(size / 20, 3, random),
  ]);
  await closureBesideClasp(
    bench,
    "generated",
    generated.map((cnf) => bench.file("cnf", dimacsText(cnf))),
  );
  const published = readdirSync(bench.data("feature-models")).filter((file) => file.endsWith(".dimacs"));
  await closureBesideClasp(
    bench,
    "the five feature models",
    published.map((file) => bench.data("feature-models", file)),
  );
};

export const modumin: Workload = async (bench) => {
  const minimal: boolean[] = [];
  const [small, large] = [100_000, 1_000_000].map((clauses) => {
    const random = bench.random("modumin");
    const cnf = new Cnf();
    while (cnf.size < clauses) {
      const earlier = cnf.variables > 0 ? [-(1 + random.below(cnf.variables))] : [];
      const [a, b, c] = range(0, 3).map(() => cnf.newVariable());
      for (const clause of [
        [a, b],
        [...earlier, b, c],
        [-a, -b, c],
        [-c, a],
        [-c, b],
      ])
        cnf.add(clause);
    }
    return {
      cnf,
      ...bench.ours<{ models: number[][] }>([["models", bench.file("cnf", dimacsText(cnf)), "--engine", "modumin"]]),
    };
  });
  for (const { cnf, results } of [small, large])
    minimal.push(
      await isMinimal({ cnf, minimized: range(1, cnf.variables + 1), varying: [], fixed: [] }, results[0].models[0]),
    );
  bench.agree("minimal models", minimal);
  const ratio = large.seconds / small.seconds;
  bench.target(
    `100,000 clauses ${seconds(small.seconds)}, a million ${seconds(large.seconds)}, ratio ${ratio.toFixed(1)} (target at most 15)`,
    ratio <= 15,
  );
};

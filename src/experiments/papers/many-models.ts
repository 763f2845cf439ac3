/** The experiments that list models: Xie et al.'s enumeration, and Alviano's correction subsets. */
import { relaxed } from "../../circumscription/mcs.js";
import { groupBy, range } from "../../support/collections.js";
import { describeGrid, folderFormulas, type Grid, observations, randomFormulas, splits } from "../cases.js";
import type { Experiment, Scale, Settings } from "../experiment.js";
import { ALVIANO_TABLE_2 } from "../published.js";
import { cactus, caseOf, enumerationTable, isFinished } from "../summaries.js";

const MOST_MODELS = { quick: 200, default: 5000, full: Infinity };

function describe(settings: Settings, generated: string): string {
  const files = Object.keys(settings.inputs).length;
  const most = MOST_MODELS[settings.scale];
  return `${files > 0 ? `${files} file(s)` : generated}${most === Infinity ? "" : `; at most ${most} models a run`}.`;
}

const ENUMERATION_GRIDS: Record<Scale, Grid> = {
  quick: { atoms: [20], ratios: [4], each: 1 },
  default: { atoms: [25, 50, 100], ratios: [3.5, 4], each: 2 },
  full: { atoms: range(1, 21).map((i) => 50 * i), ratios: [3, 3.5, 4, 4.5, 5], each: 10 },
};
const OBSERVATIONS = { quick: 2, default: 5, full: 20 };
const CIRCUITS = ["c17", "adder4", "mult4"];

export const enumeration: Experiment = {
  title: "Enumerating the models of a circumscription",
  paper: "Xie et al. (2025), the end of Section 5.5",
  protocol: "circ-enum on circ and on circ-reduct, on all the paper's benchmarks, 1,800 s a run.",
  timeout: { quick: 0.5, default: 2, full: 1800 },
  peers: ["circumscriptino", "circ_solver", "circ_reduct_solver"],
  reads: "folder or generated",
  describe: (settings) =>
    describe(
      settings,
      `${OBSERVATIONS[settings.scale]} observations of ${CIRCUITS.join(", ")}, and ${describeGrid(ENUMERATION_GRIDS[settings.scale])}`,
    ),
  departures: [
    "The circuits are those that ship with circdiag. Below the full scale, formulas take only the three choices with |P| = |Z|.",
  ],
  *cases(settings, files) {
    const { scale } = settings;
    const formulas = files.size > 0 ? folderFormulas(files) : randomFormulas(ENUMERATION_GRIDS[scale], settings);
    const circuits =
      files.size > 0 ? [] : CIRCUITS.flatMap((name) => [...observations(name, name, OBSERVATIONS[scale], settings)]);
    const methods = ["circ", "circ-reduct", "core", ...settings.peers];
    for (const source of [...circuits, ...splits(formulas, settings, scale !== "full")]) {
      yield { ...source, task: { kind: "list", most: MOST_MODELS[scale], variants: true }, methods };
    }
  },
  sections: (rows) => [
    {
      heading: "Enumeration",
      note: "The paper gives no table. It reports no remarkable difference between circ-enum and aspino, and that aspino finished more random formulas.",
      ours: [...groupBy(rows, (row) => row.family)].map(([family, own]) => enumerationTable(family, own)),
      charts: [cactus("Instances enumerated to the end within a time", rows, isFinished)],
    },
  ],
};

const MCS_GRIDS: Record<Scale, Grid> = {
  quick: { atoms: [6, 8], ratios: [6], each: 2 },
  default: { atoms: [8, 10, 12, 14, 20, 40], ratios: [5, 6], each: 3 },
  full: { atoms: range(1, 21).map((i) => 5 * i), ratios: [5, 6], each: 10 },
};

export const mcs: Experiment = {
  title: "Enumerating minimal correction subsets",
  paper: "Alviano (2017), Section 4, Table 2 and Figure 1",
  protocol: "395 unsatisfiable formulas of the SAT competition's MUS track, 600 s a run.",
  timeout: { quick: 0.5, default: 2, full: 600 },
  peers: ["circumscriptino", "clasp"],
  reads: "folder or generated",
  describe: (settings) => describe(settings, describeGrid(MCS_GRIDS[settings.scale])),
  departures: [
    "The formulas are generated or given, not the competition's; a satisfiable one has one subset, the empty one.",
    "Cardinality constraints are totalizers, where circumscriptino propagates them natively. clasp stands in for hclasp.",
  ],
  *cases(settings, files) {
    for (const { labels, make } of files.size > 0
      ? folderFormulas(files)
      : randomFormulas(MCS_GRIDS[settings.scale], settings)) {
      yield {
        labels,
        task: { kind: "list", most: MOST_MODELS[settings.scale], variants: false },
        methods: ["core", ...settings.peers],
        async load() {
          const formula = await make();
          const { cnf, excuses } = relaxed({ cnf: formula, soft: range(0, formula.size), observations: [] });
          return { theory: { cnf, minimized: excuses, varying: [], fixed: [] } };
        },
      };
    }
  },
  sections(rows) {
    const finished = new Set(rows.filter(isFinished).map(caseOf));
    const sets = groupBy(rows, (row) => (finished.has(caseOf(row)) ? "some" : "none"));
    const ours = [
      enumerationTable("Set 1: the instances that some method finished", sets.get("some") ?? []),
      enumerationTable("Set 2: the others", sets.get("none") ?? []),
    ];
    return [
      {
        heading: "Correction subsets",
        ours,
        published: [ALVIANO_TABLE_2],
        charts: [cactus("Instances enumerated to the end within a time", rows, isFinished)],
      },
    ];
  },
};

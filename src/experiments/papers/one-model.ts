/** The experiments of Xie et al. that find one model under random choices of P and Z. */

import { groupBy, range } from "../../support/collections.js";
import { describeGrid, folderFormulas, type Grid, randomFormulas, splits } from "../cases.js";
import type { Experiment, Row, Scale } from "../experiment.js";
import type { Chart, Point, Section, Table } from "../page/document.js";
import { XIE_PRUNING, XIE_TABLE_2, XIE_TABLE_3, XIE_TABLES_4_TO_8 } from "../published.js";
import { byMethod, cactus, isFinished, meanSeconds, quantile, solved, splitOf } from "../summaries.js";

const RATIOS = [3, 3.5, 4, 4.5, 5];
const PAPER_GRID: Grid = { atoms: range(1, 21).map((i) => 50 * i), ratios: RATIOS, each: 10 };
const PROTOCOL = `${describeGrid(PAPER_GRID)}; |P| and |Z| at 10, 30 and 50%; 7,200 s a run.`;
const UNIFORM =
  "The formulas are uniform 3-CNF; the paper names the generator of Amendola et al., and calls its data random_3cnf.";
const PEERS = ["circumscriptino", "circ_solver", "circ_reduct_solver"];
const OURS = ["circ", "circ-reduct", "core"];

function splitTable(title: string, rows: readonly Row[], status: Row["status"]): Table {
  const counts = (row: Row): boolean => row.status === status;
  return byMethod(`${title}: instances solved, and their mean seconds`, ["|P|", "|Z|"], rows, splitOf, [
    solved(counts),
    meanSeconds(counts),
  ]);
}

const RANDOM_GRIDS: Record<Scale, Grid> = {
  quick: { atoms: [50], ratios: [3, 5], each: 1 },
  default: { atoms: [50, 100, 200, 1000], ratios: RATIOS, each: 1 },
  full: PAPER_GRID,
};

export const random: Experiment = {
  title: "Random circumscriptions",
  paper: "Xie et al. (2025), Section 5.4, Tables 2 and 3",
  protocol: PROTOCOL,
  timeout: { quick: 0.3, default: 1, full: 7200 },
  peers: PEERS,
  reads: "nothing",
  describe: ({ scale }) => `${describeGrid(RANDOM_GRIDS[scale])}; all nine choices of |P| and |Z|.`,
  departures: [UNIFORM],
  *cases(settings) {
    const methods = [...OURS, ...settings.peers];
    for (const source of splits(randomFormulas(RANDOM_GRIDS[settings.scale], settings), settings))
      yield { ...source, task: { kind: "one" }, methods };
  },
  sections: (rows) => [
    { heading: "Satisfiable", ours: [splitTable("Satisfiable", rows, "solved")], published: [XIE_TABLE_2] },
    { heading: "Unsatisfiable", ours: [splitTable("Unsatisfiable", rows, "unsatisfiable")], published: [XIE_TABLE_3] },
    { heading: "Both", charts: [cactus("Instances decided within a time", rows, isFinished)] },
  ],
};

export const industrial: Experiment = {
  title: "Circumscriptions of industrial formulas",
  paper: "Xie et al. (2025), Section 5.5, Tables 4 to 8",
  protocol:
    "Five families from the SAT competitions; |P| and |Z| at 10, 30 and 50%; the paper's means reach 6,650 s, so we take 7,200 s a run.",
  timeout: { quick: 0.5, default: 10, full: 7200 },
  peers: PEERS,
  reads: "folder",
  describe: ({ scale, inputs }) =>
    `${Object.keys(inputs).length} file(s), each subfolder a family; ${scale === "quick" ? "the three choices with |P| = |Z|" : "all nine choices of |P| and |Z|"}.`,
  departures: ["The formulas are the files that were given, listed below."],
  *cases(settings, files) {
    const methods = [...OURS, ...settings.peers];
    for (const source of splits(folderFormulas(files), settings, settings.scale === "quick"))
      yield { ...source, task: { kind: "one" }, methods };
  },
  sections: (rows) => [
    {
      heading: "Satisfiable instances",
      ours: [...groupBy(rows, (row) => row.family)].map(([family, own]) => splitTable(family, own, "solved")),
      published: XIE_TABLES_4_TO_8,
      charts: [cactus("Instances decided within a time", rows, isFinished)],
    },
  ],
};

const PRUNING_GRIDS: Record<Scale, Grid> = {
  quick: { atoms: [50, 100], ratios: [3, 4], each: 1 },
  default: { atoms: range(1, 11).map((i) => 100 * i), ratios: [3, 3.5, 4], each: 1 },
  full: PAPER_GRID,
};

const QUARTILES = [0.25, 0.5, 0.75];

/** As in the paper, a round counts only the instances that reached it. */
function pruningSections(rows: readonly Row[]): Section[] {
  const satisfiable = rows.filter((row) => row.status === "solved");
  const rounds = [...groupBy(satisfiable, splitOf).values()].map((own) => {
    const shares = own.map((row) => [1, ...(row.reducts?.split(" ") ?? []).map((left) => Number(left) / row.clauses)]);
    const most = shares.reduce((longest, { length }) => Math.max(longest, length), 0);
    return {
      p: own[0].p,
      z: own[0].z,
      lengths: shares.map(({ length }) => length - 1),
      at: range(0, most).map((round) => shares.flatMap((share) => share[round] ?? [])),
    };
  });
  const plot = (
    name: string,
    title: string,
    placed: (p?: number, z?: number) => Pick<Point, "series" | "panel">,
  ): Chart => ({
    name,
    title,
    x: "reduct round",
    y: "clauses left (%)",
    points: rounds.flatMap(({ p, z, at }) =>
      at.map((values, x) => {
        const [low, y, high] = QUARTILES.map((share) => 100 * quantile(values, share));
        return { x, y, low, high, ...placed(p, z) };
      }),
    ),
  });
  const percent = (values: readonly number[] | undefined, share: number): string =>
    values ? `${(100 * quantile(values, share)).toFixed(1)}%` : "-";
  const table: Table = {
    title: "The share left after the first reduct",
    head: ["|P|", "|Z|", "instances with a reduct", "lower quartile", "median", "upper quartile", "median rounds"],
    rows: rounds.map(({ p, z, at, lengths }) =>
      [p, z, at[1]?.length ?? 0, ...QUARTILES.map((share) => percent(at[1], share)), quantile(lengths, 0.5)].map(
        String,
      ),
    ),
  };
  const charts = [
    plot("figure1", "Figure 1: median and quartiles, by |P|", (p, z) => ({ series: `|Z| ${z}`, panel: `|P| ${p}` })),
    plot("figure2", "Figure 2: all nine choices", (p, z) => ({ series: `|P| ${p}, |Z| ${z}` })),
  ];
  return [{ heading: "Clauses left", ours: [table], published: [XIE_PRUNING], charts }];
}

export const pruning: Experiment = {
  title: "How much each reduct prunes",
  paper: "Xie et al. (2025), Section 5.4, Figures 1 and 2",
  protocol: PROTOCOL,
  timeout: { quick: 1, default: 5, full: 7200 },
  peers: [],
  reads: "nothing",
  describe: ({ scale }) => `${describeGrid(PRUNING_GRIDS[scale])}; all nine choices of |P| and |Z|.`,
  departures: [
    UNIFORM,
    "The rounds depend on which models the solver gives. As in the paper, it is not steered towards small ones here, unlike in our other commands.",
  ],
  *cases(settings) {
    for (const source of splits(randomFormulas(PRUNING_GRIDS[settings.scale], settings), settings))
      yield { ...source, task: { kind: "one", unsteered: true }, methods: ["circ-reduct"] };
  },
  sections: pruningSections,
};
